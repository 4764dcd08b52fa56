"""Velocity against depth from slowness against distance, on a sphere (Kakuta, 3.3).

Slowness is in s per km at sea level, so a ray turns where it equals r / (R v). A profile is an
array of rows of depth (km) and velocity (km/s), linear between rows, from the surface down.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats, SeisDeskError
from seisdesk.model.geodesy import EARTH_RADIUS_KM as R

from .slowness_curve import Curve

_RAYS_PER_SEGMENT = 8
_THICKEST_KM = 20.0


class LowVelocityZone(NamedTuple):
    """An assumed layer, slower by `drop_percent` than the rock just above it."""

    top_km: float
    base_km: float
    drop_percent: float


def cut(profile: Floats, top_km: float, base_km: float) -> Floats:
    """The part between two depths. Further columns are carried along."""
    ends = [
        [depth, *(np.interp(depth + nudge, profile[:, 0], each) for each in profile.T[1:])]
        for depth, nudge in ((top_km, 1e-9), (base_km, -1e-9))
    ]
    inside = profile[(profile[:, 0] > top_km) & (profile[:, 0] < base_km)]
    return np.vstack([ends[0], inside, ends[1]])


def leg(profile: Floats, slowness: Floats, depth_km: Floats | float) -> tuple[Floats, Floats]:
    """Distance (km) and time (s) of rays from the top to a depth; NaN for those that turn first.

    Each thin shell follows a power law of the radius, for which both are closed forms.
    """
    distance, time = np.zeros(len(slowness)), np.zeros(len(slowness))
    for upper, lower in pairwise(profile):
        if lower[0] <= upper[0] or upper[0] >= np.max(depth_km, initial=-R):
            continue
        pieces = int((lower[0] - upper[0]) / _THICKEST_KM + 50 * abs(lower[1] / upper[1] - 1)) + 1
        for (z1, v1), (z2, v2) in pairwise(np.linspace(upper, lower, pieces + 1)):
            u1, u2 = (R - z1) / (R * v1), (R - z2) / (R * v2)
            power = np.log(u1 / u2) / np.log((R - z1) / (R - z2)) or 1e-6
            end = u1 * ((R - np.clip(depth_km, z1, z2)) / (R - z1)) ** power
            with np.errstate(invalid="ignore"):
                angle = np.arccos(slowness / u1) - np.arccos(slowness / end)
                delay = np.sqrt(u1**2 - slowness**2) - np.sqrt(end**2 - slowness**2)
            distance += np.where(depth_km > z1, R * angle / power, 0.0)
            time += np.where(depth_km > z1, R * delay / power, 0.0)
    return distance, time


def invert(
    curve: Curve,
    surface_km: float = 0.0,
    crust: Floats | None = None,
    zone: LowVelocityZone | None = None,
) -> Floats:
    """The profile down to where the curve's last ray turns, beginning with any known `crust`.

    No ray turns in a low-velocity zone, so the curve cannot show one: without `zone` there is
    taken to be none. With it, the zone is stripped like the crust before going deeper.
    """
    profile = _continued(curve, np.empty((0, 2)) if crust is None else crust, surface_km)
    if zone is None:
        return profile
    known_km = surface_km if crust is None else crust[-1, 0]
    if not known_km < zone.top_km < profile[-1, 0]:
        raise SeisDeskError(
            f"the top of the low-velocity zone must lie between {known_km:.4g} and"
            f" {profile[-1, 0]:.4g} km, the depths that the curve gives"
        )
    lid = cut(profile, surface_km, zone.top_km)
    slow = lid[-1, 1] * (1 - zone.drop_percent / 100)
    known = np.vstack([lid, (zone.top_km, slow), (zone.base_km, slow)])
    return _continued(curve, known, surface_km)


def _continued(curve: Curve, known: Floats, surface_km: float) -> Floats:
    """`known`, and below it what the rays that pass through it give."""
    knots = np.arange(len(curve.distance_km))
    steps = np.linspace(0, knots[-1], knots[-1] * _RAYS_PER_SEGMENT + 1)
    distance = np.interp(steps, knots, curve.distance_km)
    slowness = np.interp(steps, knots, curve.slowness_s_km)
    top_km = known[-1, 0] if len(known) else surface_km
    # A ray with no distance left turns at the base of what is known: a step in velocity.
    distance = np.maximum(distance - 2 * leg(known, slowness, top_km)[0], 0.0)
    passing = np.isfinite(distance)
    distance, slowness = distance[passing], slowness[passing]
    if not distance.any():
        raise SeisDeskError(
            f"no ray of the curve turns below {top_km:g} km; strip less, or use farther stations"
        )
    radius = (R - top_km) * np.exp(-_integrals(distance, slowness) / (np.pi * R))
    depth = np.maximum.accumulate(np.maximum(R - radius, top_km))
    rows = np.column_stack([depth, (R - depth) / (R * slowness)])
    return np.vstack([known, rows[np.append(np.diff(depth) > 1e-9, True)]])


def _integrals(distance: Floats, slowness: Floats) -> Floats:
    """∫ arccosh(p / p₁) dΔ up to each ray: exact for straight segments, level before the first."""
    ratio = np.maximum(slowness / slowness[:, None], 1.0)
    angle = np.arccosh(ratio)
    primitive, fall = ratio * angle - np.sqrt(ratio**2 - 1), np.diff(ratio)
    mean = np.divide(np.diff(primitive), fall, out=angle[:, 1:].copy(), where=np.abs(fall) > 1e-9)
    return np.asarray(angle[:, 0] * distance[0] + mean @ np.diff(distance))
