"""Values on a grid of latitude and longitude."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import SeisDeskError
from .record import Floats, Record

_EDGE = 1e-9
"""In the unit of the axis. Rounding must not push a place on the edge off the grid."""


class Grid(Record, frozen=True, eq=False):
    """`values[row, column]` lies at `latitudes[row]`, `longitudes[column]`; NaN is missing.

    Both axes ascend, evenly or not; across 180° the longitudes simply go on (179, 180, 181).
    `Grid.of` puts any other arrangement into this one. A grid equals only itself.
    """

    latitudes: Floats
    longitudes: Floats
    values: NDArray[np.floating]

    @classmethod
    def of(cls, latitudes: ArrayLike, longitudes: ArrayLike, values: ArrayLike) -> "Grid":
        """From axes that run either way, with longitudes that may jump by 360°."""
        lat, lon = np.asarray(latitudes, dtype=float), np.asarray(longitudes, dtype=float)
        table = np.asarray(values)
        if table.dtype.kind != "f":
            table = table.astype(float)
        if table.shape != (lat.size, lon.size) or min(table.shape) < 2:
            raise SeisDeskError("a grid needs a value at each of at least 2 × 2 nodes")
        if not (np.isfinite(lon).all() and (np.abs(lat) <= 90.001).all()):
            raise SeisDeskError("the grid's axes are not latitude and longitude in degrees")
        lon = np.unwrap(lon, period=360)
        if lat[0] > lat[-1]:
            lat, table = lat[::-1], table[::-1]
        if lon[0] > lon[-1]:
            lon, table = lon[::-1], table[:, ::-1]
        if (np.diff(lat) <= 0).any() or (np.diff(lon) <= 0).any():
            raise SeisDeskError("the grid's latitudes or longitudes are not in order")
        return cls(lat, lon, np.ascontiguousarray(table))

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest value; NaN if there is none."""
        return float(np.fmin.reduce(self.values, None)), float(np.fmax.reduce(self.values, None))

    def at(self, latitude: ArrayLike, longitude: ArrayLike, *, nearest: bool = False) -> Floats:
        """Bilinear, or the nearest node's value. NaN outside, and in a cell with a missing corner.

        Longitudes may be in any convention. A grid that girdles the earth has no seam.
        """
        lons, count = self.longitudes, len(self.longitudes)
        west = lons[0] - _EDGE
        if 0 < lons[0] + 360 - lons[-1] < 1.5 * (lons[1] - lons[0]):
            lons = np.append(lons, lons[0] + 360)
        row, up = cell_of(self.latitudes, np.asarray(latitude, dtype=float))
        column, right = cell_of(lons, (np.asarray(longitude, dtype=float) - west) % 360 + west)
        if nearest:
            up, right = np.rint(up), np.rint(right)
        beside = (column + 1) % count
        south = _between(self.values[row, column], self.values[row, beside], right)
        north = _between(self.values[row + 1, column], self.values[row + 1, beside], right)
        return _between(south, north, up)


def cell_of(axis: Floats, x: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The node below each x, and the fraction of the way to the next one (NaN outside)."""
    index = np.clip(np.searchsorted(axis, x, side="right") - 1, 0, len(axis) - 2)
    fraction = np.clip((x - axis[index]) / np.diff(axis)[index], 0, 1)
    inside = (x >= axis[0] - _EDGE) & (x <= axis[-1] + _EDGE)
    return index, np.where(inside, fraction, np.nan)


def _between(first: NDArray[np.floating], second: NDArray[np.floating], part: Floats) -> Floats:
    """A node keeps its own value even when its neighbour is missing."""
    mixed = first + (second - first) * part
    return np.where(part < 1e-9, first, np.where(part > 1 - 1e-9, second, mixed))
