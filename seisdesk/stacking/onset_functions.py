"""How sharply the shaking rises at each instant: what the onset method stacks.

An onset function is the logarithm of the amplitude in a window after an instant over that in a
longer one before it. It needs no gain, and it is zero in noise, in a coda and in a gap alike.
It is taken in each octave of the band, and averaged: a coda loses its high frequencies first, so a
small event that is lost in the whole band still stands out in the highest octave.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from seisdesk.model import NS, Floats, Trace
from seisdesk.signal.filters import Filter
from seisdesk.signal.liveness import live_stretches

LONG_WINDOWS = 3
"""The length of the window before, in those of the window after. A longer one would reach back to
where a coda was far louder, and hide what arrives in it."""
_FEWEST_WINDOWS = 2
"""So much of it will do after a gap."""
_CEILING = 2.0
"""The function levels off here, so that a few loud stations cannot outvote the rest."""


def onset_function(
    traces: Iterable[Trace], band: Filter, window_s: float, start_ns: int, step_ns: int, size: int
) -> Floats:
    """At `size` instants `step_ns` apart, from the joint power of the channels of one sensor.

    It is NaN where too little was recorded.
    """
    bands = _octaves(band)
    power, count = np.zeros((len(bands), size + 1)), np.zeros(size + 1)
    for piece in (piece for trace in traces for piece in live_pieces(trace)):
        places = (start_ns - piece.start_ns + np.arange(size + 1) * step_ns) * (piece.rate_hz / NS)
        edges = np.clip(np.ceil(places - 1e-4), 0, len(piece.samples)).astype(int)
        for own, octave in zip(power, bands, strict=True):
            squares = np.square(octave.apply(piece).samples, dtype=float)
            own += np.append(0, np.cumsum(squares))[edges]
        count += edges
    short = max(round(window_s * NS / step_ns), 1)
    now = np.arange(size)
    later, earlier = np.minimum(now + short, size), np.maximum(now - LONG_WINDOWS * short, 0)
    after, before = count[later] - count[now], count[now] - count[earlier]
    total = np.zeros(size)
    for own, octave in zip(power, bands, strict=True):
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = (own[later] - own[now]) / after / ((own[now] - own[earlier]) / before)
            # An octave above the Nyquist frequency is empty, and fmax makes its NaN a zero.
            rise = np.fmax(np.log(ratio) / 2 - _noise_scatter(octave, window_s), 0)
        total += _CEILING * np.tanh(rise / _CEILING)
    whole = count[np.maximum(now, 1)] - count[np.maximum(now, 1) - 1]
    recorded = (after > 0) & (2 * after >= short * whole) & (before >= _FEWEST_WINDOWS * after)
    return np.where(recorded, total / len(bands), np.nan).astype(np.float32)


def _octaves(band: Filter) -> list[Filter]:
    """Equal parts of about an octave each."""
    if not (band.low_hz and band.high_hz):
        return [band]
    count = max(round(math.log2(band.high_hz / band.low_hz)), 1)
    corners_hz = np.geomspace(band.low_hz, band.high_hz, count + 1).tolist()
    return [Filter(low_hz, high_hz) for low_hz, high_hz in pairwise(corners_hz)]


def live_pieces(trace: Trace) -> Iterator[Trace]:
    """Without padding and dead stretches, whose ends would pass for onsets."""
    for first, stop in live_stretches(trace.samples):
        yield Trace(trace.channel, trace.time_of(first), trace.rate_hz, trace.samples[first:stop])


def _noise_scatter(band: Filter, window_s: float) -> float:
    """The standard deviation of the log amplitude of white noise, with 2BT degrees of freedom."""
    return 0.5 / math.sqrt(((band.high_hz or math.inf) - (band.low_hz or 0.0)) * window_s)
