"""Normalised cross-correlation, with its peak placed between samples."""

import math
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats
from seisdesk.model.compilation import njit


class Match(NamedTuple):
    """Where a template fits best. `lag` and its standard `error` are in samples."""

    lag: float
    coefficient: float
    error: float
    rival: float
    """The largest other peak of either sign: a skipped cycle, or a reversed polarity."""


def correlate(template: Floats, search: Floats) -> Floats:
    """Pearson's coefficient of a template with each stretch of a longer record; 0 where flat.

    Rows are components, which are correlated together as one vector motion.
    """
    template, search = (np.ascontiguousarray(np.atleast_2d(x), float) for x in (template, search))
    if len(template) != len(search) or not 0 < template.shape[1] <= search.shape[1]:
        raise ValueError(f"a template of shape {template.shape} does not fit in {search.shape}")
    return _sliding(template, search)


def best_match(template: Floats, search: Floats) -> Match | None:
    """The highest peak of `correlate`; None if there is no positive one away from the ends.

    A cosine through the three highest values places it, which for an oscillating signal is far
    less biased than a parabola.
    """
    curve = correlate(template, search)
    top, rival = _peaks(curve)
    if top < 0:
        return None
    before, peak, after = curve[top - 1 : top + 2].tolist()
    turn = math.acos(min(max((before + after) / (2 * peak), -0.999), 1 - 1e-12))
    phase = math.atan((after - before) / (2 * peak * math.sin(turn)))
    coefficient = min(peak / math.cos(phase), 1.0)
    # The Cramér-Rao bound, with one independent value for each half cycle of the template.
    independent = template.shape[-1] * turn / math.pi
    error = math.sqrt((1 - coefficient**2) / independent) / (coefficient * turn)
    return Match(top + phase / turn, coefficient, error, rival)


@njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def _sliding(template: Floats, search: Floats) -> Floats:
    rows, size = template.shape
    lags = search.shape[1] - size + 1
    products, energies, own = np.zeros(lags), np.zeros(lags), 0.0
    centred = np.empty(size)
    for row in range(rows):
        mean = template[row].sum() / size
        for i in range(size):
            centred[i] = template[row, i] - mean
            own += centred[i] ** 2
        for lag in range(lags):
            stretch = search[row, lag : lag + size]
            product = total = squares = 0.0
            for i in range(size):
                # Measured from its first sample, a stretch on a large offset keeps its precision.
                value = stretch[i] - stretch[0]
                product += centred[i] * value
                total += value
                squares += value * value
            products[lag] += product
            energies[lag] += squares - total * total / size
    for lag in range(lags):
        scale = own * energies[lag]
        products[lag] = products[lag] / math.sqrt(scale) if scale > 0 else 0.0
    return products


@njit(nogil=True, cache=True)
def _peaks(curve: Floats) -> tuple[int, float]:
    """The index of the highest positive inner peak or -1, and the largest other extreme."""
    top, best, rival = -1, 0.0, 0.0
    for i in range(1, len(curve) - 1):
        if curve[i - 1] < curve[i] >= curve[i + 1] and curve[i] > best:
            top, best, rival = i, curve[i], max(rival, best)
        elif (curve[i] - curve[i - 1]) * (curve[i + 1] - curve[i]) < 0:
            rival = max(rival, abs(curve[i]))
    return top, rival
