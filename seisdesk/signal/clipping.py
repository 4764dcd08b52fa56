"""Whether a record has run into the limit of its sensor or recorder."""

import numpy as np

from seisdesk.model import Floats, Trace


def is_clipped(counts: Floats, first: int, last: int) -> bool:
    """Whether samples between two reach a limit that the record keeps running into."""
    span = float(np.ptp(counts))
    if not span > 0:
        return False
    steps = np.abs(np.diff(counts))
    for side in (counts, -counts):
        near = side >= side.max() - 0.002 * span
        # A smooth or coarsely digitised peak is flat too, but is not reached in one stride.
        abrupt = steps[near[1:] != near[:-1]].max(initial=0) > 0.05 * span
        level = near[1:] & near[:-1]
        flat = np.count_nonzero(level) >= 2 or (steps[level] == 0).any()
        resolved = span > 100 * steps[steps > 0].min() or np.count_nonzero(steps) < 100
        if abrupt and flat and resolved and near[first : last + 1].any():
            return True
    return False


def loses_its_peaks(trace: Trace, span: tuple[int, int]) -> bool:
    """Two level samples at a peak may be chance, and would hardly change a size."""
    counts = trace.samples
    room = 0.002 * (counts.max() - counts.min())
    level = max((counts >= counts.max() - room).sum(), (counts <= counts.min() + room).sum())
    return bool(level > 2) and is_clipped(counts, *(round(trace.index_of(each)) for each in span))
