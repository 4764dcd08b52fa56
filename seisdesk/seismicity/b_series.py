"""b through time, in sliding windows that each hold the same number of events."""

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Record

from .b_positive import b_positive
from .b_value import BValue, b_value
from .histogram import Bins, Histogram, bin_from

_MOST_WINDOWS = 400


class Window(Record, frozen=True):
    """`end_ns` is the time of its last event, so that no value depends on what came later."""

    start_ns: int
    end_ns: int
    b: BValue
    positive: BValue | None


def b_series(
    times_ns: NDArray[np.int64],
    bins: Bins,
    width: float,
    mc: float,
    min_events: int,
    size: int | None = None,
) -> list[Window]:
    """Events are in order of time. Windows of `size` events overlap by three quarters."""
    complete = bins >= bin_from(mc, width)
    times_ns, bins = times_ns[complete], bins[complete]
    size = max(size or min(len(bins) // 3, max(len(bins) // 10, 200)), min_events)
    windows = []
    for stop in range(len(bins), size - 1, -max(size // 4, len(bins) // _MOST_WINDOWS)):
        own = bins[stop - size : stop]
        if b := b_value(Histogram.of(own, width), mc, min_events):
            start_ns, end_ns = times_ns[[stop - size, stop - 1]].tolist()
            windows.append(Window(start_ns, end_ns, b, b_positive(own, width, mc, min_events)))
    return windows[::-1]
