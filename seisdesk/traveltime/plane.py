"""A `LocalFrame`, and a map of the ground on it, for use inside kernels."""

import math

import numpy as np

from seisdesk.model import Floats
from seisdesk.model.volume import Volume

from .compiling import kernel, routine
from .globe import bearing, frame

_CENTRE, _CORNER, _SPACING, _SHAPE, _DEPTHS = 0, 2, 4, 6, 8


@kernel
def to_plane(
    centre_latitude: float, centre_longitude: float, latitude: float, longitude: float
) -> tuple[float, float]:
    """Km east and north in the frame with that centre."""
    point = frame(latitude, longitude)[0]
    distance, east, north = bearing(frame(centre_latitude, centre_longitude), point)
    return distance * east, distance * north


def ground_map(volume: Volume) -> Floats:
    """For `mapped_depth`. Empty if the volume says nothing of the ground."""
    depths_km = volume.surface_km
    if depths_km is None:
        return np.empty(0)
    if volume.ground_km is None:
        depths_km = np.where(volume.vs[:, :, 0] > 0, np.nan, depths_km)
    centre = volume.frame.latitude, volume.frame.longitude
    header = [*centre, *volume.corner_km[:2], *volume.spacing_km[:2], *depths_km.shape]
    return np.concatenate([header, depths_km.ravel()], dtype=float)


@routine
def mapped_depth(ground: Floats, latitude: float, longitude: float) -> float:
    """Bilinear, with the edges extended outwards. NaN where the map does not know."""
    if len(ground) == 0 or not math.isfinite(latitude + longitude):
        return math.nan
    x, y = to_plane(ground[_CENTRE], ground[_CENTRE + 1], latitude, longitude)
    i, east = cell((x - ground[_CORNER]) / ground[_SPACING], ground[_SHAPE])
    j, north = cell((y - ground[_CORNER + 1]) / ground[_SPACING + 1], ground[_SHAPE + 1])
    west_at = _DEPTHS + i * int(ground[_SHAPE + 1]) + j
    east_at = west_at + int(ground[_SHAPE + 1])
    western = (1 - north) * ground[west_at] + north * ground[west_at + 1]
    eastern = (1 - north) * ground[east_at] + north * ground[east_at + 1]
    return (1 - east) * western + east * eastern


@routine
def cell(position: float, count: float) -> tuple[int, float]:
    """The node before a position on an axis of `count` nodes, and the part of a step past it."""
    position = min(position, count - 1) if position > 0 else 0.0
    node = min(int(position), int(count) - 2)
    return node, position - node
