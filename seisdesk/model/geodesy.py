"""Distances, azimuths and a local plane on the WGS84 ellipsoid; all work across 180°."""

import math
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .record import Floats, Record

if TYPE_CHECKING:
    from pyproj import Geod

EARTH_RADIUS_KM = 6371.0
"""Of the sphere that stands for the earth where the ellipsoid is not needed."""
KM_PER_DEGREE = math.pi * EARTH_RADIUS_KM / 180
"""Along a great circle of that sphere, as files and ObsPy convert distances."""


@cache
def _ellipsoid() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")


def _alike(*values: ArrayLike) -> list[Floats]:
    return [np.array(each, dtype=float) for each in np.broadcast_arrays(*values)]


def distance_azimuth(
    latitude: ArrayLike, longitude: ArrayLike, to_latitude: ArrayLike, to_longitude: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """Distance (km), azimuth at the first point and back azimuth at the second (0° to 360°)."""
    lon, lat, to_lon, to_lat = _alike(longitude, latitude, to_longitude, to_latitude)
    out, back, metres = _ellipsoid().inv(lon, lat, to_lon, to_lat)
    return np.asarray(metres) / 1000, np.mod(out, 360), np.mod(back, 360)


def destination(
    latitude: ArrayLike, longitude: ArrayLike, azimuth_deg: ArrayLike, distance_km: ArrayLike
) -> tuple[Floats, Floats]:
    """Latitude and longitude reached along a geodesic."""
    lon, lat, azimuth, km = _alike(longitude, latitude, azimuth_deg, distance_km)
    to_longitude, to_latitude, _ = _ellipsoid().fwd(lon, lat, azimuth, km * 1000)
    return np.asarray(to_latitude), np.asarray(to_longitude)


def displaced(
    latitude: ArrayLike, longitude: ArrayLike, east_km: ArrayLike, north_km: ArrayLike
) -> tuple[Floats, Floats]:
    """Latitude and longitude after a move in each point's own `LocalFrame`."""
    azimuth = np.degrees(np.arctan2(east_km, north_km))
    return destination(latitude, longitude, azimuth, np.hypot(east_km, north_km))


def wrapped_deg(angles_deg: ArrayLike, about_deg: float = 0.0) -> Floats:
    """The same directions or meridians, within half a turn of `about_deg`."""
    return np.asarray((np.subtract(angles_deg, about_deg) + 180) % 360 - 180 + about_deg)


def wrap_longitude(longitude: float) -> float:
    """The same meridian between -180° and 180°."""
    return longitude if -180 <= longitude <= 180 else float(wrapped_deg(longitude))


def azimuthal_gap(azimuths_deg: ArrayLike) -> float:
    """The widest sector with no station in it, in degrees."""
    ordered = sorted(each % 360 for each in np.ravel(azimuths_deg).tolist())
    if not ordered:
        return 360.0
    return float(max(b - a for a, b in pairwise([*ordered, ordered[0] + 360])))


class LocalFrame(Record, frozen=True):
    """An azimuthal equidistant plane: km east and north of its centre, true from the centre."""

    latitude: float
    longitude: float

    @classmethod
    def around(cls, latitudes: ArrayLike, longitudes: ArrayLike) -> "LocalFrame":
        """The frame at the centroid of some points."""
        lat, lon = (np.radians(each) for each in _alike(latitudes, longitudes))
        x, y = np.mean(np.cos(lat) * np.cos(lon)), np.mean(np.cos(lat) * np.sin(lon))
        latitude = np.arctan2(np.mean(np.sin(lat)), np.hypot(x, y))
        return cls(float(np.degrees(latitude)), float(np.degrees(np.arctan2(y, x))))

    def to_km(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[Floats, Floats]:
        """East and north."""
        km, azimuth, _ = distance_azimuth(self.latitude, self.longitude, latitude, longitude)
        return km * np.sin(np.radians(azimuth)), km * np.cos(np.radians(azimuth))

    def to_degrees(self, east_km: ArrayLike, north_km: ArrayLike) -> tuple[Floats, Floats]:
        """Latitude and longitude."""
        return displaced(self.latitude, self.longitude, east_km, north_km)
