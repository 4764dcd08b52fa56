"""What is assumed before the picks are fitted. Every default scales with the network."""

import math
from collections.abc import Sequence
from statistics import median_low
from typing import NamedTuple

from seisdesk.model import Station
from seisdesk.model.geodesy import EARTH_RADIUS_KM
from seisdesk.traveltime import TravelTimes

from .settings import LocateSettings
from .surface import Surface, surface_depth
from .wadati import WadatiPoint


class Prior(NamedTuple):
    latitude: float
    longitude: float
    depth_km: float
    errors: tuple[float, float, float, float]
    """Standard errors, ordered as `PARAMETERS`."""
    ground_km: float
    trial_depths_km: list[float]
    pick_error_s: float
    vp_vs: float


def width_km(stations: Sequence[Station]) -> float:
    """About the greatest distance between two stations: to the furthest, and the furthest back."""
    points = [
        (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
        for lat, lon in {(math.radians(s.latitude), math.radians(s.longitude)) for s in stations}
    ]
    start = min(points)
    edge = max(points, key=lambda point: math.dist(point, start))
    return EARTH_RADIUS_KM * max(math.dist(point, edge) for point in points)


def make_prior(
    first: Station,
    width: float,
    lags: Sequence[WadatiPoint],
    times: TravelTimes,
    surface: Surface,
    settings: LocateSettings,
) -> Prior:
    """The prior under the `first` station reached, for recording stations `width` km across."""
    latitude, longitude = map(float, settings.prior_epicentre or (first.latitude, first.longitude))
    ground_km = surface_depth(*surface, latitude, longitude)
    depth_km = ground_km + min(width / 4, 15.0)
    if settings.prior_depth_km is not None:
        depth_km = max(float(settings.prior_depth_km), ground_km)
    vp, vs = times.velocities(latitude, longitude, depth_km)
    vp_vs = max(vp / vs, 1.2)

    # S-P tells how far away an event outside the network is; the prior must reach it.
    lag_s = median_low(point.s_minus_p_s for point in lags) if lags else 0.0
    size_km = min(max(width, lag_s * vp / (vp_vs - 1)), 2000.0)
    across_km = float(settings.prior_epicentre_error_km or 2 * size_km)
    down_km = float(settings.prior_depth_error_km or min(size_km / 2, 100.0))
    time_s = float(settings.prior_time_error_s or across_km / vp)

    if settings.trial_depths_km:
        trials_km = [float(depth) for depth in settings.trial_depths_km]
    else:
        deep_km = ground_km + min(0.75 * size_km, 60.0)
        if settings.prior_depth_error_km:
            # A stated prior may reach below the network's own scale, and past an interface.
            deep_km = max(deep_km, min(depth_km + down_km, 700.0))
        trials_km = [ground_km + (depth_km - ground_km) / 4, depth_km, deep_km]
        interface_km = times.main_interface_km(latitude, longitude, trials_km[0])
        if interface_km is not None and interface_km - ground_km < 2 * size_km:
            # A trial close to each side, unless one is there already.
            height_km = interface_km - ground_km
            for low, high in ((-0.5, 0.0), (0.0, 0.8)):
                if not any(low < (each - interface_km) / height_km < high for each in trials_km):
                    trials_km.append(interface_km + height_km * (low + high) / 3)
    return Prior(
        latitude,
        longitude,
        depth_km,
        (across_km, across_km, down_km, time_s),
        ground_km,
        trials_km,
        settings.pick_error_s or min(0.1, 0.02 * size_km / vp),
        vp_vs,
    )
