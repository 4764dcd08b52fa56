"""The hypocentre that fits four P times exactly, and its error cloud (Tsukuda, 1.4).

Tsukuda intersects two loci in a layered earth, and solves eq. 1.10 in a uniform one. Newton's
method reaches the same point in any earth.
"""

from itertools import product

import numpy as np

from seisdesk.model import Floats

from .misfit import Misfit

_SIGNS = np.array([(0, *signs) for signs in product((0, -1, 1), repeat=3)])
"""The first time is held, and each of the others moves by 0 or ±ε. The first row moves none."""
_ITERATIONS = 30
_EXACT = 1e-3
"""The residual that counts as none, as a fraction of ε."""


def four_station(misfit: Misfit) -> tuple[tuple[str, ...], Floats]:
    """The first four stations reached by P, and 27 places, of which the first is the solution.

    A place is NaN if no point in the ground has its times. Both are empty with fewer stations.
    """
    firsts: dict[tuple[float, float], int] = {}
    for index in np.argsort(misfit.observed_s).tolist():
        _, station, wave, _ = misfit.readings[index]
        if wave == "P":
            firsts.setdefault((station.latitude, station.longitude), index)
    four = list(firsts.values())[:4]
    if len(four) < 4:
        return (), np.empty((0, 3))
    errors_s = misfit.pick_errors_s[four]
    times_s = misfit.observed_s[four] + _SIGNS * errors_s

    # There may be two solutions; the one reached from the located hypocentre is preferred.
    places = np.full((len(_SIGNS), 3), np.nan)
    for deeper in (0.0, 0.2, 1.0):
        start = misfit.located + np.array([0, 0, deeper * misfit.prior_errors[2]])
        if (unsolved := np.isnan(places[:, 0])).any():
            places[unsolved] = _solve(misfit, four, times_s[unsolved], start, errors_s.min())
    return tuple(misfit.readings[index].station.name for index in four), places


def _solve(
    misfit: Misfit, four: list[int], times_s: Floats, start: Floats, error_s: float
) -> Floats:
    places = np.tile(start, (len(times_s), 1))
    longest_km = misfit.prior_errors[0] / 10
    for _ in range(_ITERATIONS):
        travel_s, gradient = (each[:, four] for each in misfit.traced(places))
        residual = times_s - travel_s
        residual = residual[:, 1:] - residual[:, :1]
        exact = np.abs(residual).max(axis=1) < _EXACT * error_s
        if exact.all():
            break
        slopes = np.nan_to_num(gradient[:, 1:] - gradient[:, :1])
        step = (np.linalg.pinv(slopes) @ np.nan_to_num(residual)[..., None])[..., 0]
        step /= np.maximum(np.linalg.norm(step, axis=1, keepdims=True) / longest_km, 1)
        moved = places + step * ~exact[:, None]
        # Only part of the way up, since at the ground the times say nothing of depth.
        ground_km = misfit.ground_km(moved)
        highest_km = ground_km + 0.3 * np.maximum(places[:, 2] - ground_km, 0)
        moved[:, 2] = np.maximum(moved[:, 2], highest_km)
        places = moved
    return np.where(exact[:, None], places, np.nan)
