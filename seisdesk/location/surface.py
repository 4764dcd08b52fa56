"""The ground or seafloor, above which no hypocentre may lie."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from seisdesk.model import Floats, Station
from seisdesk.traveltime import TravelTimes
from seisdesk.traveltime.compiling import kernel
from seisdesk.traveltime.globe import frame
from seisdesk.traveltime.plane import mapped_depth


class Surface(NamedTuple):
    """A 3-D model's own ground; else the deeper of a level seafloor and the stations' ground."""

    points: Floats
    """The earth-centred position and the ground's depth at each station of known elevation."""
    seafloor: Floats
    """The depth of a level seafloor (minus infinity without one), then the model's ground map."""

    @classmethod
    def through(cls, stations: Iterable[Station], times: TravelTimes) -> Self:
        places = {(s.latitude, s.longitude, s.elevation_m): None for s in stations}
        points = [
            (*frame(float(latitude), float(longitude))[0], -elevation_m / 1000)
            for latitude, longitude, elevation_m in places
            if elevation_m is not None
        ]
        floor_km = -math.inf if times.seafloor_km is None else times.seafloor_km
        return cls(np.array(points, dtype=float).reshape(-1, 4), np.append(floor_km, times.ground))

    def depth_km(self, latitudes: ArrayLike, longitudes: ArrayLike) -> Floats:
        places = np.broadcast(latitudes, longitudes)
        depths = [surface_depth(*self, float(lat), float(lon)) for lat, lon in places]
        return np.array(depths).reshape(places.shape)


@kernel
def surface_depth(points: Floats, seafloor: Floats, latitude: float, longitude: float) -> float:
    """Weights of distance⁻⁴ let the nearest stations decide, and never overshoot any of them."""
    seafloor_km, mapped_km = seafloor[0], mapped_depth(seafloor[1:], latitude, longitude)
    if not math.isnan(mapped_km):
        return mapped_km
    if len(points) == 0:
        return max(seafloor_km, 0.0)
    x, y, z = frame(latitude, longitude)[0]
    total = weights = 0.0
    for i in range(len(points)):
        squared = (points[i, 0] - x) ** 2 + (points[i, 1] - y) ** 2 + (points[i, 2] - z) ** 2
        weight = 1 / (squared * squared + 1e-24)
        total, weights = total + weight * points[i, 3], weights + weight
    return max(seafloor_km, total / weights)
