"""b-positive (van der Elst 2021): b from the rises in magnitude between successive events."""

import numpy as np

from seisdesk.model import replace

from .b_value import BValue, b_value
from .histogram import Bins, Histogram, bin_from

_LEAST_RISE = 0.2


def b_positive(bins: Bins, width: float, mc: float, min_events: int) -> BValue | None:
    """`bins` are in order of time; `n` of the result counts rises.

    An event that is clearly larger than the one before it is seldom missed, even where the coda
    of a main shock hides small events. The rises follow the same law as the magnitudes.
    """
    rises = np.diff(bins[bins >= bin_from(mc, width)])
    found = b_value(Histogram.of(rises, width), _LEAST_RISE, min_events)
    return found and replace(found, mc=mc)
