"""P and S onsets at one station.

`rises` says roughly where the power goes up, this module which of those places are P and which S,
and `timing` exactly when. Every length is a number of samples, of periods, or a share of the time
since P, so nothing here belongs to one size of network.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seisdesk.model import NS, ChannelId, Floats, Pick, Record, Trace, wave_of
from seisdesk.model.event import AUTHOR, reading_id

from .octaves import Grid, Octaves
from .rises import STEP, peaks, ratios, rise, signal_lengths
from .timing import Timing, clearest_band, first_motion, time_onset

_CREDIBLE = 1.45
"""The least rise of an onset that nothing else vouches for."""
_EXPECTED = 0.95
"""The least rise where an onset is expected."""
_SOONEST_S = 15
"""Samples after P."""
_IMPULSIVE_SNR = 6.0


class Onset(Record, frozen=True):
    """An automatic pick with the evidence for it."""

    pick: Pick
    snr: float
    """Amplitude after the onset over that before it."""
    confidence: float = 1.0
    """From 0 to 1: how surely this is an arrival."""
    p_id: str | None = None
    """For an S of the first pass, the id of its P."""


class _Train(NamedTuple):
    """The waves of one event, from the rough place of its P."""

    first: int
    stop: int


class StationPicker:
    """Picks one sensor's components and any hydrophone. Up must be positive on the vertical."""

    def __init__(self, traces: Mapping[ChannelId, Sequence[Trace]]) -> None:
        def channels(*components: str) -> list[list[Trace]]:
            own = (traces[codes] for codes in sorted(traces) if codes.component in components)
            return list(filter(None, ([t for t in each if len(t.samples)] for each in own)))

        groups = channels("Z")[:1], channels("N", "E", ""), channels("H")[:1]
        pieces = [trace for group in groups for channel in group for trace in channel]
        self._for_p: list[Octaves] = []
        if not pieces:
            return
        self._grid = Grid(pieces)
        vertical, horizontal, pressure = (Octaves(self._grid, each) for each in groups)
        self._vertical, self._horizontal = vertical, horizontal
        self._for_p = [each for each in (vertical, pressure) if each]
        if horizontal and not self._for_p:
            self._for_p = [horizontal]
        self._for_s = horizontal or vertical
        self._three = bool(vertical and horizontal)
        self._places = np.arange(0, self._grid.size, STEP)
        self._lengths = signal_lengths(self._grid)

    def first_pass(self, start_ns: int, end_ns: int) -> list[Onset]:
        """Every credible P in a window, strongest event first, each followed by its S if any."""
        if not self._for_p:
            return []
        first, stop = self._grid.index_of(start_ns), self._grid.index_of(end_ns) + 1
        events = []
        for train in self._trains(stop):
            p = self._time_p(train.first)
            if p is None or not start_ns <= p.pick.time_ns <= end_ns:
                continue
            p_index = self._grid.index_of(p.pick.time_ns)
            s = self._find_s(p_index, max(p_index, first), min(train.stop, stop), p.pick.id)
            events.append((self._strength(train), [p, s] if s else [p]))
        return [onset for _, pair in sorted(events, key=lambda e: -e[0]) for onset in pair]

    def best_pair(self, start_ns: int, end_ns: int) -> tuple[Onset | None, Onset | None]:
        """The P and the S of the strongest event in a window."""
        found = self.first_pass(start_ns, end_ns)
        s = found[1] if len(found) > 1 and found[1].p_id else None
        return found[0] if found else None, s

    def near(
        self, phase: str, time_ns: int, within_s: float, after_ns: int | None = None
    ) -> Onset | None:
        """The onset of a P or an S that is expected at a time; an S comes `after_ns`, its P."""
        if not self._for_p:
            return None
        grid = self._grid
        centre, reach = grid.index_of(time_ns), max(round(within_s * grid.rate_hz), STEP)
        earliest = 0 if after_ns is None else max(grid.index_of(after_ns) + 1, 0)
        first, stop = max(centre - reach, earliest), min(centre + reach + 1, grid.size)
        if wave_of(phase) == "S" and after_ns is not None:
            found = self._find_s(earliest, first, stop, guided=True)
        elif wave_of(phase) == "S":
            found = self._find_s(centre - max(4 * reach, 200), first, stop, guided=True)
        else:
            rough = _likeliest(self._p_rise, centre, first, stop)
            found = None if rough is None else self._time_p(rough, earliest)
        if found and abs(found.pick.time_ns - time_ns) <= within_s * NS:
            return found
        return None

    @cached_property
    def _p_rises(self) -> list[Floats]:
        return [rise(ratios(each, self._places)) for each in self._for_p]

    @cached_property
    def _p_rise(self) -> Floats:
        return np.asarray(np.max(self._p_rises, axis=0))

    def _trains(self, stop: int) -> list[_Train]:
        """Each rise begins an event, unless it belongs to the one before it."""
        starts: list[int] = []
        for place in peaks(self._p_rise, _CREDIBLE, 5) * STEP:
            if place < stop and (not starts or self._is_new(starts[-1], int(place))):
                starts.append(int(place))
        limits = [*starts[1:], self._grid.size][: len(starts)]
        return [
            _Train(first, min(limit, self._fading(first)))
            for first, limit in zip(starts, limits, strict=True)
        ]

    def _noise(self, octaves: Octaves, index: int) -> Floats:
        return octaves.power(index - 8 * self._lengths, index - self._lengths // 2)

    def _fading(self, first: int) -> int:
        """Where an S can no longer be expected: well after the waves have sunk into the noise."""
        places = np.arange(first, self._grid.size, 4 * STEP)
        length = np.maximum((places - first) // 2, 2 * self._lengths)
        above = np.zeros(len(places))
        for octaves in filter(None, (self._for_p[0], self._horizontal)):
            level = octaves.power(places, places + length) / self._noise(octaves, first)
            above = np.maximum(above, rise(np.nan_to_num(level, nan=1.0)))
        quiet = places[above < 0.6]
        return int(2 * quiet[0] - first + 100) if len(quiet) else self._grid.size

    def _is_new(self, p: int, place: int) -> bool:
        if place > self._fading(p):
            return True
        own, earlier = self._p_rise[place // STEP], self._p_rise[p // STEP]
        if self._three:
            sideways = float(rise(ratios(self._horizontal, place))[0])
            return bool(own > max(sideways - 0.3, min(1.5 * earlier, 4)) and place - p > 40)
        return bool(own > 1.5 * earlier and place - p > 40)

    def _strength(self, train: _Train) -> float:
        places = np.arange(train.first, max(train.stop - 30, train.first + 1), STEP)
        octaves = self._for_p[0]
        level = octaves.power(places, places + 2 * self._lengths) / self._background
        return float(rise(np.nan_to_num(level, nan=1.0)).max())

    @cached_property
    def _background(self) -> Floats:
        places = self._places[::25]
        level = self._for_p[0].power(places, places + 2 * self._lengths)
        known = np.isfinite(level).sum(axis=1)
        return np.sort(level, axis=1)[np.arange(len(level)), known // 4][:, None]

    def _time_p(self, rough: int, earliest: int = 0) -> Onset | None:
        rises = [float(each[rough // STEP]) for each in self._p_rises]
        # Only the vertical gives a polarity, so the hydrophone must be clearly better.
        chosen = int(len(rises) > 1 and rises[0] < min(rises[1] - 1, 4))
        octaves = self._for_p[chosen]
        timing = _time_rise(octaves, rough, earliest)
        return timing and self._onset("P", octaves, timing, rises[chosen])

    def _find_s(
        self, p: int, first: int, stop: int, p_id: str | None = None, *, guided: bool = False
    ) -> Onset | None:
        """The place after P where the horizontals grow most, and to the most."""
        octaves = self._for_s
        places = np.arange(max(first, p + _SOONEST_S), stop - (0 if guided else _SOONEST_S), 2)
        if not octaves or len(places) == 0:
            return None
        since = places - p
        length = np.maximum(np.maximum(since // 4, 20), self._lengths // 2)
        after = octaves.power(places, places + length)
        before = octaves.power(np.maximum(places - 2 * length, p), places)
        by_octave = np.nan_to_num(after / before, nan=1.0)
        level = np.nan_to_num(after / self._noise(octaves, p), nan=1.0)
        weights = np.log(np.maximum(level.max(axis=1, keepdims=True), 1.1))
        # A slow octave is still answering to P for some periods.
        weights = weights / weights.sum() * np.minimum(since / self._lengths, 1)
        growth = (weights * np.log(by_octave)).sum(axis=0)
        score = growth + (weights * np.log(level)).sum(axis=0) / weights.sum(axis=0) * 0.7
        best = int(np.argmax(score))
        rough, risen = int(places[best]), float(rise(by_octave[:, best]))
        if risen < _EXPECTED:
            return None
        lag = rough - p
        timing = time_onset(
            octaves,
            by_octave[:, best],
            rough,
            rough - max(lag // 2, 30),
            rough + max(lag // 4, 25),
            p + max(lag // 4, 5),
        )
        return timing and self._onset("S", octaves, timing, risen, p_id)

    def _onset(
        self, phase: str, octaves: Octaves, timing: Timing, risen: float, p_id: str | None = None
    ) -> Onset:
        channel, time_ns = octaves.channels[timing.channel], self._grid.time_of(timing.index)
        error_s = float(f"{timing.error / self._grid.rate_hz:.2g}")
        upright = phase == "P" and octaves is self._vertical
        pick = Pick(
            reading_id(channel, phase, time_ns, AUTHOR),
            channel,
            phase,
            time_ns,
            error_s,
            error_s,
            first_motion(octaves, timing) if upright else None,
            "impulsive" if timing.snr >= _IMPULSIVE_SNR else "emergent",
            mode="automatic",
            author=AUTHOR,
            filter=str(timing.band),
        )
        return Onset(pick, timing.snr, 1 - math.exp(-((risen / 2) ** 2)), p_id)


def _likeliest(rises: Floats, centre: int, first: int, stop: int) -> int | None:
    """The highest rise between two samples, those far from the centre counting for less."""
    places = peaks(rises, _EXPECTED, 5) * STEP
    # A rise peaks up to a signal length ahead of its onset.
    places = places[(places >= first - 20) & (places < stop + 10)]
    if len(places) == 0:
        return None
    nearness = np.exp(-(((places - centre) / (stop - first + 40)) ** 2) * 2)
    return int(places[np.argmax(rises[places // STEP] * nearness)])


def _time_rise(octaves: Octaves, rough: int, earliest: int = 0) -> Timing | None:
    by_octave = ratios(octaves, rough)[:, 0]
    _, period = clearest_band(octaves, by_octave)
    length = round(max(4 * period, 30))
    return time_onset(octaves, by_octave, rough, rough - 6 * length, rough + length, earliest)


def snap(traces: Sequence[Trace], time_ns: int, within_s: float) -> tuple[int, float] | None:
    """The time and the standard error (s) of the onset near a time on one channel, if any."""
    traces = [each for each in traces if len(each.samples)]
    if not traces:
        return None
    grid = Grid(traces)
    octaves = Octaves(grid, [traces])
    if not octaves:
        return None
    centre, reach = grid.index_of(time_ns), round(within_s * grid.rate_hz)
    rises = rise(ratios(octaves, np.arange(0, grid.size, STEP)))
    rough = _likeliest(rises, centre, centre - reach, centre + reach + 1)
    timing = None if rough is None else _time_rise(octaves, rough)
    if timing is None or abs(timing.index - centre) > reach:
        return None
    return grid.time_of(timing.index), float(f"{timing.error / grid.rate_hz:.2g}")
