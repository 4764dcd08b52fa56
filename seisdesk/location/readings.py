"""Picks matched to their stations, and the choice of those that count."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from seisdesk.model import NS, Event, Pick, Station, StationIndex, wave_of
from seisdesk.model.time import to_ns

from .wadati import WadatiPoint


class Reading(NamedTuple):
    pick: Pick
    station: Station
    wave: str | None
    """`P` or `S`; None for a pick that is not a first arrival."""
    time_ns: int
    """The pick's time less the station's delay."""


def delay_ns(station: Station, wave: str | None) -> int:
    delay_s = station.p_delay_s if wave == "P" else station.s_delay_s
    return to_ns(delay_s) if delay_s else 0


def match(picks: Iterable[Pick], stations: StationIndex) -> list[Reading]:
    """A reading for each pick whose station is known."""
    readings = []
    for pick in picks:
        if station := stations.station(pick.channel, pick.time_ns):
            wave = wave_of(pick.phase)
            readings.append(Reading(pick, station, wave, pick.time_ns - delay_ns(station, wave)))
    return readings


def pick_error_s(reading: Reading, default_s: float) -> float:
    stated = reading.pick.uncertainty_s
    if stated is not None and 0 < stated < math.inf:
        return max(stated, 1e-6)
    return default_s if reading.wave == "P" else 2 * default_s


def shares(readings: Sequence[Reading]) -> list[float]:
    """How much each reading counts: 1, or 0 if it is not a first arrival in use.

    A station has one first arrival of each wave. A manual pick of it outranks an automatic one,
    and an earlier branch (Pn) a later one (Pg). Repeats of the same reading share one count, so
    they do not shrink the ellipse.
    """
    slots = [
        (station.network, station.station, wave) if wave and pick.used else None
        for pick, station, wave, _ in readings
    ]
    if len({*slots, None}) - 1 == len(slots) - slots.count(None):
        return [1.0 if slot else 0.0 for slot in slots]
    rivals = defaultdict(list)
    for index, slot in enumerate(slots):
        if slot:
            rivals[slot].append(index)
    counts = [0.0] * len(readings)
    for group in rivals.values():
        if len(group) > 1:
            picks = {index: readings[index].pick for index in group}
            first = min(picks.values(), key=lambda pick: (pick.mode != "manual", pick.time_ns))
            group = [i for i, p in picks.items() if (p.mode, p.phase) == (first.mode, first.phase)]
        for index in group:
            counts[index] = 1 / len(group)
    return counts


def wadati_points(readings: Iterable[Reading]) -> list[WadatiPoint]:
    """A point for each station with both waves, in order of P time."""
    times_ns: dict[str | None, dict[str, int]] = {"P": {}, "S": {}}
    for _, station, wave, time_ns in readings:
        times_ns[wave].setdefault(station.name, time_ns)
    points = [
        WadatiPoint(name, p_ns, (times_ns["S"][name] - p_ns) / NS)
        for name, p_ns in times_ns["P"].items()
        if name in times_ns["S"]
    ]
    return sorted(points, key=lambda point: point.p_time_ns)


def first_readings(event: Event, stations: StationIndex, wave: str) -> dict[str, Reading]:
    """As the locator chooses them, by the names of the stations that have coordinates."""
    readings = match(event.picks, stations)
    return {
        reading.station.name: reading
        for reading, share in zip(readings, shares(readings), strict=True)
        if share and reading.wave == wave
    }
