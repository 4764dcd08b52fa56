"""A vertical slice through a three-dimensional model."""

from itertools import product

import numpy as np

from .grid import cell_of
from .record import Floats
from .volume import Volume


def slice_vp(volume: Volume, latitudes: Floats, longitudes: Floats, depths_km: Floats) -> Floats:
    """Vp by place and depth, linear between the nodes of rock; NaN outside and above the ground."""
    positions = (*volume.frame.to_km(latitudes, longitudes), depths_km)
    (i, u), (j, v), (k, w) = map(cell_of, volume.axes_km, positions)
    sums = np.zeros((2, len(i), volume.vp.shape[2]))
    ground_km = np.full(len(i), -np.inf if volume.surface_km is None else 0.0)
    for east, north in product((0, 1), repeat=2):
        column, weight = (i + east, j + north), (u if east else 1 - u) * (v if north else 1 - v)
        rock = (volume.vs[column] > 0) * weight[:, None]
        sums += rock * volume.vp[column], rock
        if volume.surface_km is not None:
            ground_km += weight * volume.surface_km[column]
    total, share = sums[..., k] * (1 - w) + sums[..., k + 1] * w
    return total / np.where((share > 0) & (depths_km >= ground_km[:, None]), share, np.nan)
