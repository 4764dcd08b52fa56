"""Smoothing by summary values (Jeffreys; Arnold 1968, as used by Kakuta, 3.1b)."""

from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats
from seisdesk.signal.robust import robust_sigma

_FEWEST = 5
_REJECTED_BEYOND = 4.0
"""Robust standard deviations from the line."""


class Summary(NamedTuple):
    """The two points where the best line and the best parabola of an interval meet.

    Their values do not depend on the curvature, and their errors are uncorrelated.
    """

    x: Floats
    y: Floats
    error: Floats

    @property
    def slope(self) -> float:
        """That of the curve midway between the points."""
        return float((self.y[1] - self.y[0]) / (self.x[1] - self.x[0]))

    @property
    def slope_error(self) -> float:
        return float(np.hypot(*self.error) / (self.x[1] - self.x[0]))


def summary_values(x: Floats, y: Floats) -> Summary | None:
    """Of one interval, without its outliers. None if it has too few points, or all at one x."""
    kept = np.ones(len(x), dtype=bool)
    for _ in range(4):
        used = x[kept]
        if len(used) < _FEWEST or np.ptp(used) <= 1e-9 * np.abs(used).max():
            return None
        offset, level = x - used.mean(), y[kept].mean()
        variance = np.mean(offset[kept] ** 2)
        skew = np.mean(offset[kept] ** 3) / variance
        slope = np.mean(offset[kept] * y[kept]) / variance
        misfit = y - level - slope * offset
        scatter = np.sqrt(np.sum(misfit[kept] ** 2) / (len(used) - 2))
        kept = np.abs(misfit) <= _REJECTED_BEYOND * robust_sigma(misfit) + 1e-9
    # The zeros of the quadratic that is orthogonal to every line over these points.
    at = skew / 2 + np.array([-1, 1]) * np.sqrt(skew**2 / 4 + variance)
    error = scatter * np.sqrt((1 + at**2 / variance) / len(used))
    return Summary(used.mean() + at, level + slope * at, error)
