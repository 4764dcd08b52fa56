"""The end of the coda, F: where the shaking has sunk to twice the noise before P."""

from typing import Literal, NamedTuple

import numpy as np

from seisdesk.model import Trace
from seisdesk.signal.filters import Filter

SMOOTHING = 100
"""Samples in the running rms."""

_END_RATIO = 2.0
_NEW_EVENT_RATIO = 4.0


class Coda(NamedTuple):
    """Unless it has `ended`, the time is that at which it could be followed no further."""

    time_ns: int
    outcome: Literal["ended", "noise", "interrupted", "outlasts"]


def coda_end(trace: Trace, p_ns: int, s_ns: int) -> Coda:
    """The trace must begin at least four times `SMOOTHING` before P, and go on past S."""
    # Microseisms would hide the coda of a small event on a broadband sensor.
    power = Filter(trace.rate_hz / 50, None).apply(trace).samples.astype(float) ** 2
    total = np.concatenate(([0.0], np.cumsum(power)))
    rms = np.sqrt((total[SMOOTHING:] - total[:-SMOOTHING]).clip(0) / SMOOTHING)
    p, s = (min(round(trace.index_of(each)), len(rms) - 1) for each in (p_ns, max(p_ns, s_ns)))
    # A low quantile, since an earlier event may fill much of the time before P.
    level = _END_RATIO * np.quantile(rms[SMOOTHING : p - 2 * SMOOTHING + 1], 0.2)
    first = p - SMOOTHING // 2
    peak = first + int(np.argmax(rms[first : 2 * s - p + SMOOTHING]))
    if rms[peak] <= 1.5 * level:
        return Coda(trace.time_of(peak + SMOOTHING // 2), "noise")
    start = max(peak, s)
    # The coda has ended where it stays down, not at its first lull.
    loud = np.concatenate(([0], np.cumsum(rms[start:] > level)))
    quiet = np.flatnonzero(loud[SMOOTHING:] == loud[:-SMOOTHING])
    end = start + int(quiet[0]) if len(quiet) else len(rms) - 1
    if end == start:  # P alone stood out of the noise.
        end = peak + int(np.flatnonzero(rms[peak : start + 1] > level)[-1])
    settled = max(peak, 2 * s - p)
    tail = rms[settled:end]
    if len(again := np.flatnonzero(tail > _NEW_EVENT_RATIO * np.minimum.accumulate(tail))):
        return Coda(trace.time_of(settled + int(again[0]) + SMOOTHING // 2), "interrupted")
    return Coda(trace.time_of(end + SMOOTHING // 2), "ended" if len(quiet) else "outlasts")
