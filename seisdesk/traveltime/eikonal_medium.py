"""A volume made ready for the solver: its rock alone, flattened, on a grid through a station."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats, VelocityModel
from seisdesk.model.volume import Triple, Volume

from .eikonal import Integers, mean_slowness

USUAL_NODES = 500_000
"""A coarser volume is refined to about this many nodes."""
_MOST_NODES = 8_000_000
_CELL_SHAPE = np.array([1.0, 1.0, 1 / 3])
"""Velocities change fastest downwards."""
_NEAR_CELLS, _NEAR_MOST, _FINER = 5, 40, np.array([4, 4, 2])
"""The grid round a station: its reach in the widest cells and in any, and its refinement."""
_WATER_KM_S = 1.5
_PROFILE_ROWS, _PROFILE_TOLERANCE = 24, 0.003


class Lattice(NamedTuple):
    """One station's grid in the flattened earth: the station is at the node `source`."""

    station_km: Floats
    source: tuple[int, ...]
    shape: tuple[int, ...]


class Medium:
    """Flattening keeps angles, so it is as exact for a volume as for layers."""

    def __init__(self, volume: Volume, radius_km: float, nodes: int) -> None:
        self.volume, self._radius_km = volume, radius_km
        self.low_km, self.high_km = np.array([axis[[0, -1]] for axis in volume.axes_km]).T
        size_km = self.high_km - self.low_km
        usual_km = _CELL_SHAPE * np.cbrt(np.prod(size_km / _CELL_SHAPE) / nodes)
        spacing_km = np.minimum(usual_km, volume.spacing_km)
        most = min(max(2 * nodes, 2 * volume.vp.size), _MOST_NODES)
        while np.prod(size_km / spacing_km + 1) > most:
            spacing_km = spacing_km * 1.05
        self.spacing_km: Floats = spacing_km

    @cached_property
    def rock(self) -> tuple[Floats, Floats]:
        """Vp and Vs, with each column's top rock continued upwards.

        In a fluid under rock or ice S travels as P, as it does in a one-dimensional model.
        """
        volume = self.volume
        first = np.argmax(volume.vs > 0, axis=2)[..., None]
        level = np.maximum(np.arange(volume.vs.shape[2]), first)
        vp, vs = (np.take_along_axis(each, level, 2) for each in (volume.vp, volume.vs))
        vp = np.where(vs > 0, vp, np.maximum(vp, _WATER_KM_S)).astype(np.float32)
        return vp, np.where(vs > 0, vs, vp).astype(np.float32)

    @cached_property
    def profile(self) -> VelocityModel:
        """The rock's mean slowness at each depth, in as few rows as follow it closely."""
        solid = self.volume.vs > 0
        counts = solid.sum(axis=(0, 1))
        depth_km = self.volume.axes_km[2][counts > 0]
        totals = ((solid / each).sum(axis=(0, 1), dtype=float) for each in self.rock)
        vp, vs = (counts[counts > 0] / total[counts > 0] for total in totals)
        kept = sorted({0, len(depth_km) - 1})
        while len(kept) < _PROFILE_ROWS:
            misses = (np.interp(depth_km, depth_km[kept], v[kept]) / v - 1 for v in (vp, vs))
            miss = np.abs(list(misses)).max(axis=0)
            if miss.max() < _PROFILE_TOLERANCE:
                break
            kept = sorted([*kept, int(miss.argmax())])
        depths, p, s = (tuple(each[kept].tolist()) for each in (depth_km, vp, vs))
        return VelocityModel(self.volume.name, depths, p, s)

    def sampled(self, values: Floats, *axes_km: Floats | float) -> Floats:
        """Values of the volume's nodes, or columns, on other axes; the edges extend outwards."""
        for axis, positions in enumerate(axes_km):
            last = values.shape[axis] - 1
            at = (np.atleast_1d(positions) - self.low_km[axis]) / self.volume.spacing_km[axis]
            at = np.clip(at, 0, last)
            before = np.minimum(at.astype(int), last - 1)
            part = (at - before).astype(np.float32).reshape(-1, *[1] * (values.ndim - axis - 1))
            values = values.take(before, axis) * (1 - part) + values.take(before + 1, axis) * part
        return values

    def ground_km(self, east_km: float, north_km: float) -> float:
        """Minus infinity in a volume that is all rock."""
        surface = self.volume.surface_km
        return -np.inf if surface is None else self.sampled(surface, east_km, north_km).item()

    def entry(self, place_km: Triple) -> Triple:
        """Where a station's field starts: at the station, or else at the nearest rock inside.

        The grid grows upwards to hold a station on a hill above the volume.
        """
        low_km = self.low_km - (0, 0, self.high_km[2] - self.low_km[2])
        east, north, depth = np.clip(place_km, low_km, self.high_km).tolist()
        if (east, north) != place_km[:2]:
            depth = min(max(depth, self.ground_km(east, north)), float(self.high_km[2]))
        return east, north, depth

    def lattice(self, entry_km: Triple) -> Lattice:
        station, low, high = (self._flat(each) for each in (entry_km, self.low_km, self.high_km))
        before = np.ceil(np.maximum((station - low) / self.spacing_km - 1e-6, 0)).astype(int)
        after = np.ceil((high - station) / self.spacing_km - 1e-6).astype(int)
        shape = np.maximum(before + after + 1, 3)
        return Lattice(station, tuple(before.tolist()), tuple(shape.tolist()))

    def fields(self, lattice: Lattice) -> Floats:
        """The mean slowness of P and of S from a station to each node of its lattice."""
        fields = np.empty((2, *lattice.shape), np.float32)
        for field, speeds in zip(fields, self.rock, strict=True):
            known = self._near_station(speeds, lattice)
            mean, top = self._marched(speeds, lattice, self.spacing_km, known)
            # Interpolation near the seafloor needs values above it.
            below = np.arange(lattice.shape[2]) >= top
            field[:] = np.where(below, mean, np.take_along_axis(mean, top, 2))
        return fields

    def _near_station(self, speeds: Floats, lattice: Lattice) -> Floats:
        """From a finer grid, until the wave leaves it; NaN elsewhere.

        Under a station on sediments the mean slowness changes faster than the lattice can follow.
        """
        source, last = np.array(lattice.source), np.array(lattice.shape) - 1
        reach = np.ceil(_NEAR_CELLS * self.spacing_km.max() / self.spacing_km).astype(int)
        reach = np.minimum(reach, _NEAR_MOST)
        low, high = np.maximum(source - reach, 0), np.minimum(source + reach, last)
        fine = Lattice(
            lattice.station_km, tuple((source - low) * _FINER), tuple((high - low) * _FINER + 1)
        )
        mean = self._marched(speeds, fine, self.spacing_km / _FINER)[0]
        mean = mean[tuple(slice(None, None, step) for step in _FINER)]
        nodes = np.moveaxis(np.indices(mean.shape), 0, -1) + low
        times = mean * np.linalg.norm((nodes - source) * self.spacing_km, axis=-1)
        exits = (((nodes == low) & (low > 0)) | ((nodes == high) & (high < last))).any(axis=-1)
        leaves = np.fmin.reduce(times[exits], initial=np.inf)
        known = np.full(lattice.shape, np.nan, np.float32)
        known[tuple(map(slice, low, high + 1))] = np.where(times <= leaves, mean, np.nan)
        return known

    def _marched(
        self, speeds: Floats, lattice: Lattice, spacing_km: Floats, known: Floats | None = None
    ) -> tuple[Floats, Integers]:
        """The mean slowness, and the highest open level of each column."""
        east, north, flat = (
            centre + step * (np.arange(count) - source)
            for centre, source, count, step in zip(*lattice, spacing_km, strict=True)
        )
        depth, shrink = flat, np.exp(-flat / self._radius_km)
        if np.isfinite(self._radius_km):
            depth = self._radius_km * (1 - shrink)
        top = self._highest_open(lattice, spacing_km, east, north, depth)[..., None]
        slowness = shrink.astype(np.float32) / self.sampled(speeds, east, north, depth)
        slowness *= np.arange(len(depth)) >= top
        return mean_slowness(slowness, spacing_km.tolist(), lattice.source, known), top

    def _highest_open(
        self, lattice: Lattice, spacing_km: Floats, east: Floats, north: Floats, depth: Floats
    ) -> Integers:
        """The level in each column above which no ray goes.

        One node above the ground stays open, or rays along a slope would have to climb stairs.
        A station above the ground stands on a mound with sides of 45°.
        """
        surface = self.volume.surface_km
        if surface is None:
            return np.zeros(lattice.shape[:2], int)
        ground = self.sampled(surface, east, north)
        top = np.where(ground <= self.low_km[2], 0, np.searchsorted(depth, ground) - 1)
        x, y, _ = lattice.station_km
        beyond = np.hypot((east - x)[:, None], north - y) - 1.5 * spacing_km[:2].max()
        height = max(self.ground_km(x, y) - depth[lattice.source[2]], 0)
        mound = lattice.source[2] - 1 + (np.maximum(beyond, 0) / spacing_km[2]).astype(int)
        return np.maximum(np.where(beyond <= height, np.minimum(top, mound), top), 0)

    def _flat(self, place_km: Triple | Floats) -> Floats:
        east, north, depth = place_km
        if np.isfinite(self._radius_km):
            depth = -self._radius_km * np.log1p(-depth / self._radius_km)
        return np.array([east, north, depth])
