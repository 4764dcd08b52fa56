"""The ground or seafloor, above which no hypocentre may lie."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from seisdesk.model import Floats, Station
from seisdesk.traveltime.compiling import kernel
from seisdesk.traveltime.globe import frame


class Surface(NamedTuple):
    """The deeper of the model's seafloor and the ground interpolated between the stations."""

    points: Floats
    """The earth-centred position and the ground's depth at each station of known elevation."""
    seafloor_km: float
    """Minus infinity in a model without water."""

    @classmethod
    def through(cls, stations: Iterable[Station], seafloor_km: float | None) -> Self:
        places = {(s.latitude, s.longitude, s.elevation_m): None for s in stations}
        points = [
            (*frame(float(latitude), float(longitude))[0], -elevation_m / 1000)
            for latitude, longitude, elevation_m in places
            if elevation_m is not None
        ]
        floor_km = -math.inf if seafloor_km is None else seafloor_km
        return cls(np.array(points, dtype=float).reshape(-1, 4), floor_km)

    def depth_km(self, latitudes: ArrayLike, longitudes: ArrayLike) -> Floats:
        places = np.broadcast(latitudes, longitudes)
        depths = [surface_depth(*self, float(lat), float(lon)) for lat, lon in places]
        return np.array(depths).reshape(places.shape)


@kernel
def surface_depth(points: Floats, seafloor_km: float, latitude: float, longitude: float) -> float:
    """Weights of distance⁻⁴ let the nearest stations decide, and never overshoot any of them."""
    if len(points) == 0:
        return max(seafloor_km, 0.0)
    x, y, z = frame(latitude, longitude)[0]
    total = weights = 0.0
    for i in range(len(points)):
        squared = (points[i, 0] - x) ** 2 + (points[i, 1] - y) ** 2 + (points[i, 2] - z) ** 2
        weight = 1 / (squared * squared + 1e-24)
        total, weights = total + weight * points[i, 3], weights + weight
    return max(seafloor_km, total / weights)
