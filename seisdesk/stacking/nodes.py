"""The trial sources of a scan: a lattice through a volume, or one layer laid on a surface."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats, SeisDeskError, Station
from seisdesk.model.geodesy import KM_PER_DEGREE, wrapped_deg
from seisdesk.model.grid import Grid

from .settings import Region

DepthOf = Callable[[Floats, Floats], Floats]
"""A depth in km below sea level at latitudes and longitudes; NaN where there is none."""
Places = tuple[Floats, Floats, Floats]
"""Latitudes, longitudes and depths."""

USUAL_NODES = 30_000
_MOST_NODES = 3_000_000
_MARGIN = 0.25
"""Round the stations, as a share of the network's width."""
_REMOTE = 3.0
"""A station this many times farther out than most does not widen the region."""


@dataclass(frozen=True, eq=False)
class Nodes:
    """`lattice_km[layer, row, column]` is the depth of a node, or NaN where there is none.

    Rows lie at `latitudes` and columns at `longitudes`, which go on across 180°. The nodes are
    numbered in the order of the lattice. A surface has one layer.
    """

    latitudes: Floats
    longitudes: Floats
    lattice_km: Floats
    edge: NDArray[np.bool_]
    """By node: whether the search ends there, so that a maximum may belong to a source beyond."""
    spacing_km: float

    def __len__(self) -> int:
        return len(self.edge)

    @property
    def on_surface(self) -> bool:
        return len(self.lattice_km) == 1

    @cached_property
    def cells(self) -> tuple[NDArray[np.intp], ...]:
        """The layer, the row and the column of each node."""
        return np.nonzero(np.isfinite(self.lattice_km))

    @cached_property
    def places(self) -> Places:
        _, row, column = self.cells
        return self.latitudes[row], self.longitudes[column], self.lattice_km[self.cells]

    def place(self, node: int) -> tuple[float, float, float]:
        latitude, longitude, depth_km = (float(each[node]) for each in self.places)
        return latitude, longitude, depth_km

    def spread(self, values: Floats) -> Floats:
        """One value for each node, laid out as the lattice."""
        lattice = np.full(self.lattice_km.shape, np.nan, np.float32)
        lattice[self.cells] = values
        return lattice

    def around(self, centre: Sequence[float], step_km: float, ground: DepthOf) -> Places:
        """A finer lattice, three steps each way from a place, in the rock that the nodes span."""
        offsets_km = step_km * np.arange(-3, 4)
        north, east = (each.ravel() / KM_PER_DEGREE for each in np.meshgrid(offsets_km, offsets_km))
        latitudes = np.clip(centre[0] + north, *self.latitudes[[0, -1]])
        longitudes = centre[1] + east / math.cos(math.radians(centre[0]))
        longitudes = np.clip(longitudes, *self.longitudes[[0, -1]])
        if self.on_surface:
            surface = Grid(self.latitudes, self.longitudes, self.lattice_km[0])
            depths_km = surface.at(latitudes, longitudes)[None]
        else:
            top_km, bottom_km = self.places[2][[0, -1]]
            depths_km = np.clip(centre[2] + offsets_km, top_km, bottom_km)[:, None]
        depths_km = np.maximum(depths_km, ground(latitudes, longitudes))
        layer, place = np.nonzero(np.isfinite(depths_km))
        return latitudes[place], longitudes[place], depths_km[layer, place]


def network_region(stations: Sequence[Station]) -> tuple[Region, float]:
    """A box round the stations with a margin, and the network's width in km."""
    latitudes, longitudes = np.array([(s.latitude, s.longitude) for s in stations]).T
    longitudes = wrapped_deg(longitudes, longitudes[0])
    shrink = math.cos(math.radians(np.median(latitudes)))
    out = np.hypot(latitudes - np.median(latitudes), (longitudes - np.median(longitudes)) * shrink)
    near = out <= _REMOTE * np.quantile(out, 0.8, method="lower")
    latitudes, longitudes = latitudes[near], longitudes[near]
    width = float(max(np.ptp(latitudes), np.ptp(longitudes) * shrink))
    if width == 0:
        raise SeisDeskError("The stations are all at one place, so a scan can locate nothing.")
    margin = _MARGIN * width
    west, east = longitudes.min() - margin / shrink, longitudes.max() + margin / shrink
    south, north = max(latitudes.min() - margin, -90), min(latitudes.max() + margin, 90)
    return (float(west), float(east), float(south), float(north)), width * KM_PER_DEGREE


def lay_nodes(
    regions: Sequence[Region],
    depths: tuple[float, float] | DepthOf,
    ground: DepthOf,
    spacing_km: float | None = None,
) -> Nodes:
    """Nodes below the `ground` in the union of some regions, between two depths or on a surface.

    The regions share one lattice, so where they overlap there is neither a twin nor an edge.
    """
    boxes = _unwrapped(regions)
    (west, _, south, _), (_, east, _, north) = boxes.min(axis=0), boxes.max(axis=0)
    km_north, km_east = KM_PER_DEGREE, KM_PER_DEGREE * math.cos(math.radians(south + north) / 2)
    extents_km = [(north - south) * km_north, (east - west) * km_east]
    areas = (boxes[:, 1] - boxes[:, 0]) * (boxes[:, 3] - boxes[:, 2]) * km_north * km_east
    room = min(float(areas.sum()), math.prod(extents_km))
    if not callable(depths):
        if not depths[0] < depths[1]:
            raise SeisDeskError("The top of the scan must lie above its bottom.")
        extents_km.append(depths[1] - depths[0])
        room *= extents_km[2]
    spacing_km = spacing_km or float(f"{(room / USUAL_NODES) ** (1 / len(extents_km)):.2g}")
    counts = [max(round(min(each / spacing_km, _MOST_NODES)), 2) + 1 for each in extents_km]
    if math.prod(counts) > _MOST_NODES:
        raise SeisDeskError(
            f"A spacing of {spacing_km:g} km gives more than {_MOST_NODES:,} nodes; widen it or"
            " scan a smaller region. Each maximum is refined between the nodes anyway."
        )
    latitudes, longitudes = np.linspace(south, north, counts[0]), np.linspace(west, east, counts[1])
    lat, lon = np.meshgrid(latitudes, longitudes, indexing="ij")
    inside = np.any([(w <= lon) & (lon <= e) & (s <= lat) & (lat <= n) for w, e, s, n in boxes], 0)
    ground_km = ground(lat, lon)
    if callable(depths):
        lattice_km = depths(lat, lon)[None]
        inside &= lattice_km[0] >= ground_km
    else:
        lattice_km = np.linspace(*depths, counts[2])[:, None, None]
    present = inside & (lattice_km >= ground_km)
    if not present.any():
        what = "the surface does not pass" if callable(depths) else "the depths do not reach"
        raise SeisDeskError(f"There is nothing to scan: {what} below the ground of the region.")
    rim = np.pad(inside, 1)
    edge = present & ~(rim[:-2, 1:-1] & rim[2:, 1:-1] & rim[1:-1, :-2] & rim[1:-1, 2:])
    if not callable(depths):
        edge[-1] = True
        # Nothing can lie beyond the ground, so a top that is near it is no edge.
        edge[0] |= depths[0] > ground_km + spacing_km
    lattice_km = np.where(present, lattice_km, np.nan)
    return Nodes(latitudes, longitudes, lattice_km, edge[present], spacing_km)


def _unwrapped(regions: Sequence[Region]) -> Floats:
    """With each east beyond its west, and all within half a turn of the first."""
    boxes = []
    for west, east, south, north in regions:
        if east - west >= 180:
            raise SeisDeskError(
                f"A scan cannot span {east - west:.0f}° of longitude, as it would round a pole."
                " Give a region less than 180° wide."
            )
        width = (east - west) % 360
        if not (0 < width < 180 and -90 <= south < north <= 90):
            raise SeisDeskError(
                f"{west:g} {east:g} {south:g} {north:g} is no region to scan: give its west, east,"
                " south and north edges in degrees, in that order."
            )
        start = west - 360 * round((west - regions[0][0]) / 360)
        boxes.append((start, start + width, south, north))
    return np.array(boxes, float)
