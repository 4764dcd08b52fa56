"""The maximum-likelihood b-value (Aki 1965; Nakatani's thesis, eq. 11) for binned magnitudes."""

import math

import numpy as np

from seisdesk.model import Record

from .histogram import Histogram

LN10 = math.log(10)


class BValue(Record, frozen=True):
    """`error` is a standard error, and `n` the number of events at or above `mc`."""

    b: float
    error: float
    n: int
    mc: float

    def __str__(self) -> str:
        return f"{self.b:.3f} ± {self.error:.3f}"


def b_value(histogram: Histogram, mc: float, min_events: int) -> BValue | None:
    """None if there are too few events, or if they all share one bin.

    Bin numbers above Mc follow a geometric law. With mean k, its exact estimate is
    b = log10(1 + 1/k) / width (Tinti and Mulargia 1987), of which Aki's formula with a half-bin
    correction is the first approximation. The error of the mean is carried through that formula,
    which for narrow bins is Shi and Bolt's (1982) error (Nakatani, eq. 13 and 14). Weighted
    events count as (Σw)²/Σw² equal ones.
    """
    above = histogram.above(mc)
    if above.total < min_events or np.count_nonzero(above.counts) < 2:
        return None
    steps, weight = np.arange(len(above.counts)), above.weights.sum()
    mean = float(steps @ above.weights / weight)
    variance = (steps - mean) ** 2 @ above.weights / weight
    mean_error = math.sqrt(variance / (weight**2 / above.squares.sum() - 1))
    scale = LN10 * above.width
    error = mean_error / (mean * (mean + 1) * scale)
    return BValue(math.log1p(1 / mean) / scale, error, above.total, above.centre(0))
