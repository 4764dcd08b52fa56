"""The plane that a cloud of hypocentres lies nearest to."""

from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats


class ClusterPlane(NamedTuple):
    """It dips to the right of its strike. Points are east, north and depth in km."""

    centre: Floats
    normal: Floats

    @property
    def strike_deg(self) -> float:
        return float(np.degrees(np.arctan2(self.normal[0], self.normal[1])) - 90) % 360

    @property
    def dip_deg(self) -> float:
        return float(np.degrees(np.arccos(min(-self.normal[2], 1.0))))

    def along_and_across(self, points: Floats) -> tuple[Floats, Floats]:
        """Level distances from the centre: along the strike, and towards the dip."""
        strike = np.radians(self.strike_deg)
        east, north = (points - self.centre)[:, :2].T
        sine, cosine = np.sin(strike), np.cos(strike)
        return east * sine + north * cosine, east * cosine - north * sine

    def distances_km(self, points: Floats) -> Floats:
        return np.abs((points - self.centre) @ self.normal)


def best_plane(points: Floats) -> ClusterPlane:
    """Least absolute distances, by reweighting, so that a few strays do not tilt it."""
    weights = np.ones(len(points))
    for _ in range(20):
        centre = np.average(points, axis=0, weights=weights)
        offsets = points - centre
        normal = np.linalg.eigh(offsets.T * weights @ offsets)[1][:, 0]
        plane = ClusterPlane(centre, -normal if normal[2] > 0 else normal)
        distances = plane.distances_km(points)
        weights = 1 / np.maximum(distances, max(float(np.median(distances)), 1e-9))
    return plane
