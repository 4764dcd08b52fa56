"""The misfit against depth: at each depth, that of the best epicentre and origin time."""

import numpy as np

from seisdesk.model import Floats

from .misfit import Misfit

_DEPTHS, _STARTS, _ITERATIONS = 121, 4, 15


def depth_profile(misfit: Misfit, samples: Floats) -> tuple[Floats, Floats]:
    """Depths round those of the samples, and the picks' χ² there; the prior's depth has no part."""
    top_km = float(misfit.ground_km(samples[::30]).min())
    low, high = min(samples[:, 2].min(), misfit.located[2]), samples[:, 2].max()
    # At a fixed depth the samples say nothing of the range worth showing.
    margin = (high - low) / 2 or float(misfit.prior_errors[2])
    depths_km = np.linspace(max(low - margin, min(top_km, low)), high + margin, _DEPTHS)

    nearest = np.abs(samples[:, 2] - depths_km[:, None]).argsort(axis=1, kind="stable")
    places = samples[nearest[:, : 10 * _STARTS : 10].ravel()]
    places[:, 2] = np.repeat(depths_km, _STARTS)
    precision = misfit.prior_errors[0] ** -2
    least, chi_squared = np.full(len(places), np.inf), np.full(len(places), np.nan)
    step, tried = np.zeros_like(places), places
    for _ in range(_ITERATIONS):
        value, pull, curvature = misfit.linearised(*misfit.traced(tried))
        offsets = (tried - misfit.prior_centre)[:, :2]
        merit = value + precision * (offsets**2).sum(axis=1)
        better = merit < least
        least[better], chi_squared[better] = merit[better], value[better]
        places[better] = tried[better]
        normal = curvature[:, :2, :2] + precision * np.eye(2)
        newton = np.linalg.solve(normal, (pull[:, :2] - precision * offsets)[..., None])[..., 0]
        step[:, :2] = np.where(better[:, None], newton, step[:, :2] / 3)
        tried = places + step
    best = least.reshape(_DEPTHS, _STARTS).argmin(axis=1)
    return depths_km, chi_squared.reshape(_DEPTHS, _STARTS)[np.arange(_DEPTHS), best]
