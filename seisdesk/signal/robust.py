"""Scatter and means that a few wild values do not move."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

MAD_TO_SIGMA = 1.4826
"""The standard deviation of a normal law over its median absolute deviation."""


def robust_sigma(deviations: ArrayLike) -> float:
    """The standard deviation about zero, from the median size."""
    return MAD_TO_SIGMA * float(np.median(np.abs(deviations)))


def robust_scatter(values: ArrayLike) -> float:
    """The standard deviation about the median."""
    return robust_sigma(np.subtract(values, np.median(np.asarray(values))))


def robust_mean(values: Sequence[float], errors: Sequence[float]) -> tuple[float, float]:
    """The mean of stations' values and its standard error, which is never below their own.

    A value far from the median, such as one from a wrong gain, counts as if it lay at two robust
    standard deviations.
    """
    middle, own = float(np.median(values)), float(np.median(errors))
    spread = max(robust_scatter(values), own)
    kept = np.clip(values, middle - 2 * spread, middle + 2 * spread)
    return float(kept.mean()), spread / math.sqrt(len(values))
