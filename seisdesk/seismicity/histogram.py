"""Magnitudes in bins: what every frequency-magnitude estimator starts from.

Bin k is centred on k × width. Estimators work in whole bins, so no comparison of floats decides
whether an event is at or above Mc.
"""

import math

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats, Record

Bins = NDArray[np.int64]

_STEPS = (1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01)
_SLACK = 1e-4
"""In bins; it covers magnitudes that have been through single precision."""


def bin_width(magnitudes: Floats, wanted: float | None = None) -> float:
    """The wanted width, or 0.1, made a whole multiple of the step that magnitudes are given in."""
    wanted = wanted or 0.1
    # A handful of magnitudes may be round numbers by chance.
    for step in _STEPS if len(magnitudes) >= 10 else ():
        steps = magnitudes / step
        if np.abs(steps - np.rint(steps)).max() < _SLACK:
            return round(step * max(round(wanted / step), 1), 6)
    return wanted


def to_bins(magnitudes: Floats, width: float) -> Bins:
    """Halves round up, as rounding to even would fill the bins unequally."""
    return np.floor(magnitudes / width + 0.5 + _SLACK).astype(np.int64)


def bin_from(magnitude: float, width: float) -> int:
    """The first bin whose centre is at or above a magnitude."""
    return math.ceil(magnitude / width - _SLACK)


class Histogram(Record, frozen=True):
    """`counts` starts at bin `first`. `weights` and `squares` sum the events' weights and their
    squares in each bin; with no weighting all three are the same.
    """

    width: float
    first: int
    counts: Floats
    weights: Floats
    squares: Floats

    @classmethod
    def of(cls, bins: Bins, width: float, weights: Floats | None = None) -> "Histogram":
        first = int(bins.min()) if len(bins) else 0
        offsets = bins - first
        counts = np.bincount(offsets).astype(float)
        if weights is None:
            return cls(width, first, counts, counts, counts)
        sums, squares = (np.bincount(offsets, each).astype(float) for each in (weights, weights**2))
        return cls(width, first, counts, sums, squares)

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    @property
    def magnitudes(self) -> Floats:
        return (self.first + np.arange(len(self.counts))) * self.width

    def centre(self, index: int) -> float:
        """The magnitude of `counts[index]`."""
        return round((self.first + index) * self.width, 6)

    def above(self, magnitude: float) -> "Histogram":
        """The bins at or above a magnitude, starting with that bin even if it is empty."""
        first = bin_from(magnitude, self.width)
        skipped = first - self.first
        counts, weights, squares = (
            each[skipped:] if skipped >= 0 else np.concatenate([np.zeros(-skipped), each])
            for each in (self.counts, self.weights, self.squares)
        )
        return Histogram(self.width, first, counts, weights, squares)


def at_or_above(counts: Floats) -> Floats:
    """Cumulative counts, from the largest magnitude down."""
    return np.cumsum(counts[::-1])[::-1]
