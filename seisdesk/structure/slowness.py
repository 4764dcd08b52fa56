"""Measuring slowness from travel times (Kakuta, 3.1)."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats, Station, VelocityModel
from seisdesk.model.geodesy import EARTH_RADIUS_KM, destination, wrapped_deg
from seisdesk.traveltime import TravelTimes
from seisdesk.traveltime.profile import rock

from .herglotz_wiechert import cut, leg
from .slowness_curve import Slownesses, spaced
from .summary_values import summary_values

_SAME_AZIMUTH_DEG = 5.0
_SEPARATION = 0.1, 0.4
"""Of a pair, over its farther distance: enough to measure, too little to span much curvature."""
_MOST_INTERVALS = 24
_CORE_SHADOW_KM = 10_500.0
_LEAST_ERROR_S = 1e-3


class Reduction(NamedTuple):
    """What a model says of each reading's ray."""

    slowness_s_km: Floats
    time_s: Floats
    extra_km: Floats
    extra_s: Floats
    """With `extra_km`, the ray's way back from the focus to the surface; NaN if it left upwards."""


def wave_profile(model: VelocityModel, wave: str, top_km: float, base_km: float) -> Floats:
    return cut(rock(model)[:, [0, 1 + "PS".index(wave)]], top_km, base_km)


def reduction(
    times: TravelTimes, wave: str, surface_km: float, distance_km: Floats, depth_km: Floats
) -> Reduction:
    """To a surface focus. A ray that leaves upwards has no turning point, and so is of no use."""
    receiver = Station("", "", latitude=0.0, longitude=0.0, elevation_m=-1000 * surface_km)
    places = destination(0.0, 0.0, 90.0, distance_km)
    rays = times.receivers([receiver], [wave]).arrivals(*places, depth_km)
    slowness = np.hypot(rays.gradient[:, 0, 0], rays.gradient[:, 0, 1])
    profile = wave_profile(times.profile, wave, surface_km, EARTH_RADIUS_KM / 2)
    turning = (rays.takeoff_deg[:, 0] < 90) & (distance_km < _CORE_SHADOW_KM)
    extra = np.where(turning, leg(profile, slowness, depth_km), np.nan)
    return Reduction(slowness, rays.time_s[:, 0], *extra)


def from_pairs(
    distance_km: Floats, azimuth_deg: Floats, time_s: Floats, extra_km: Floats, sigma_s: float
) -> list[tuple[float, float, float]]:
    """Rows of `Slownesses` from one event's stations on one azimuth (Kakuta, eq. 3.1.1).

    An error in the epicentre or the origin time cancels in such a pair.
    """
    apart = distance_km[:, None] - distance_km
    turn = np.abs(wrapped_deg(azimuth_deg[:, None] - azimuth_deg))
    least, most = (each * distance_km[:, None] for each in _SEPARATION)
    far, near = np.nonzero((turn <= _SAME_AZIMUTH_DEG) & (apart > least) & (apart < most))
    reduced, span = distance_km + extra_km, apart[far, near]
    middle, slowness = (reduced[far] + reduced[near]) / 2, (time_s[far] - time_s[near]) / span
    return list(zip(middle, slowness, 2**0.5 * max(sigma_s, _LEAST_ERROR_S) / span, strict=True))


def from_superposition(distance_km: Floats, time_s: Floats) -> Slownesses:
    """From the surface-focus times of many events: the slope between summary values."""
    rows = []
    if len(distance_km):
        count = min(int(np.sqrt(len(distance_km)) / 2) + 1, _MOST_INTERVALS)
        for near, far in pairwise(spaced(distance_km.min(), distance_km.max() + 1e-6, count + 1)):
            inside = (distance_km >= near - 1e-9) & (distance_km < far)
            if found := summary_values(distance_km[inside], time_s[inside]):
                error = max(found.slope_error, _LEAST_ERROR_S / (far - near))
                rows.append((float(found.x.mean()), found.slope, error))
    return Slownesses.of(rows)


def from_table(distance_km: Floats, time_s: Floats) -> Slownesses:
    """From a smooth surface-focus table, in which every entry counts alike."""
    known = np.isfinite(time_s)
    x, t = distance_km[known], time_s[known]
    slowness = np.diff(t) / np.diff(x)
    return Slownesses((x[1:] + x[:-1]) / 2, slowness, np.full(len(slowness), _LEAST_ERROR_S))
