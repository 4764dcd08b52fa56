"""Slowness against distance: the measurements, and a falling curve through them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats
from seisdesk.signal.robust import robust_sigma

_LEAST_S_KM = 0.051
"""No model may be as fast as 20 km/s."""
_FEWEST = 8
_REACH = 0.995


class Slownesses(NamedTuple):
    """Measurements at the distances of a surface focus, with standard errors."""

    distance_km: Floats
    slowness_s_km: Floats
    error_s_km: Floats

    @classmethod
    def of(cls, rows: Iterable[tuple[float, float, float]]) -> "Slownesses":
        return cls(*np.array(list(rows), dtype=float).reshape(-1, 3).T)


class Curve(NamedTuple):
    """Straight between its points. Distance rises, and slowness never does."""

    distance_km: Floats
    slowness_s_km: Floats

    def moved(self, index: int, distance_km: float, slowness_s_km: float) -> "Curve":
        """With one point moved, between its neighbours; it pushes others up or down as needed."""
        x, p = self.distance_km.copy(), self.slowness_s_km.copy()
        gap = 1e-4 * x[-1]
        nearest = x[index - 1] + gap if index else 0.0
        x[index] = np.clip(distance_km, nearest, np.append(x, np.inf)[index + 1] - gap)
        p[index] = max(slowness_s_km, _LEAST_S_KM)
        p[:index], p[index:] = np.maximum(p[:index], p[index]), np.minimum(p[index:], p[index])
        return Curve(x, p)


def spaced(nearest_km: float, farthest_km: float, count: int) -> Floats:
    """Distances that lie closer near the source, where slowness changes fastest."""
    return np.linspace(np.sqrt(nearest_km), np.sqrt(farthest_km), count) ** 2


def fit_curve(sets: Iterable[Slownesses], points: int) -> Curve | None:
    """The falling curve of least robust misfit; None if there is too little to fit.

    The sets come from the same picks, so each has the same total weight, however many it holds.
    """
    from scipy.optimize import nnls

    filled = [each for each in sets if len(each.distance_km)]
    if sum(len(each.distance_km) for each in filled) < _FEWEST:
        return None
    x, p, error = (np.concatenate(column) for column in zip(*filled, strict=True))
    farthest_km = float(np.quantile(x, _REACH))
    if farthest_km <= x.min():
        return None
    prior = np.concatenate([1 / s.error_s_km / np.linalg.norm(1 / s.error_s_km) for s in filled])
    # The last point sets the deepest velocity, so it must not rest on a few strays.
    knots = spaced(x.min(), farthest_km, min(points, len(x) // 3))
    # A level plus ramps of positive height can only fall.
    ramps = np.clip((knots[1:] - x[:, None]) / np.diff(knots), 0, 1)
    design, weight = np.column_stack([ramps, np.ones(len(x))]), prior
    for _ in range(5):
        heights = nnls(design * weight[:, None], p * weight, maxiter=50 * len(knots))[0]
        misfit = (p - design @ heights) / error
        weight = prior / np.hypot(1, misfit / max(2.4 * robust_sigma(misfit), 1.0))
    return Curve(knots, np.maximum(np.cumsum(heights[::-1])[::-1], _LEAST_S_KM))
