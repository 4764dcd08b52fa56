"""Many epicentres, placed in one local frame after another without a geodesic for each."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .geodesy import LocalFrame
from .record import Floats

_EQUATOR_KM = 6378.137
_ECCENTRICITY_SQUARED = 6.69437999014e-3
_NEAR_KM = 1500.0
_FEW = 2000


class PointCloud:
    """Within 1,500 km of a frame's centre, the WGS 84 chord is bent to an arc of the radius of
    curvature in its azimuth, which is good to 1 part in 10,000. The rest follow the geodesic.
    """

    def __init__(self, latitude: Floats, longitude: Floats) -> None:
        self._latitude, self._longitude = latitude, longitude

    def to_km(self, frame: LocalFrame) -> tuple[Floats, Floats]:
        """East and north, as `LocalFrame.to_km` gives them."""
        if len(self._latitude) <= _FEW:
            return frame.to_km(self._latitude, self._longitude)
        lat, lon = np.radians([frame.latitude, frame.longitude])
        centre = _geocentric(lat, lon)
        x, y, z = (own - at for own, at in zip(self._positions, centre, strict=True))
        east = y * np.cos(lon) - x * np.sin(lon)
        north = z * np.cos(lat) - (x * np.cos(lon) + y * np.sin(lon)) * np.sin(lat)
        chord2, level2 = x * x + y * y + z * z, east * east + north * north + 1e-30
        squash = 1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2
        across, along = squash**0.5, squash**1.5 / (1 - _ECCENTRICITY_SQUARED)
        curvature = (across + (along - across) * north * north / level2) / _EQUATOR_KM
        bend = chord2 * curvature * curvature
        stretch = np.sqrt(chord2 / level2) * (1 + bend * (1 / 24 + bend * 3 / 640))
        east, north = east * stretch, north * stretch
        if (far := chord2 > _NEAR_KM**2).any():
            east[far], north[far] = frame.to_km(self._latitude[far], self._longitude[far])
        return east, north

    def inherit(self, before: "PointCloud", rows: NDArray[np.intp]) -> None:
        """Take over the work done for a cloud that differs from this one only in some rows."""
        if "_positions" in vars(before):
            x, y, z = self._positions = tuple(each.copy() for each in before._positions)
            moved = np.radians(self._latitude[rows]), np.radians(self._longitude[rows])
            x[rows], y[rows], z[rows] = _geocentric(*moved)

    @cached_property
    def _positions(self) -> tuple[Floats, ...]:
        return _geocentric(np.radians(self._latitude), np.radians(self._longitude))


def _geocentric(lat: Floats, lon: Floats) -> tuple[Floats, Floats, Floats]:
    sin = np.sin(lat)
    normal = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * sin * sin)
    off_axis = normal * np.cos(lat)
    return (
        off_axis * np.cos(lon),
        off_axis * np.sin(lon),
        normal * sin * (1 - _ECCENTRICITY_SQUARED),
    )
