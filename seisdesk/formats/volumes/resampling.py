"""From a file's columns of velocities to a `Volume`, with a note of all that is assumed."""

import math

import numpy as np

from seisdesk.model import Floats, SeisDeskError
from seisdesk.model.geodesy import LocalFrame
from seisdesk.model.volume import MOST_NODES, Volume

from ..limits import GRID_COLUMNS, GRID_NODES
from ..source import Source
from .columns import Columns, Neighbours, bracket

_MOST_DEPTHS = 400
_WIDEST_KM = 8000.0
_WATER_KM_S = (1.44, 1.56)


def require_nodes(east: int, north: int, down: int) -> None:
    """For a reader to call before it allocates anything."""
    if east * north * down > GRID_NODES or east * north > GRID_COLUMNS:
        raise SeisDeskError(
            f"its {east} × {north} × {down} nodes are more than can be read ({GRID_NODES:,}, in"
            f" {GRID_COLUMNS:,} columns); cut it to the region of the network"
        )


def in_km_s(values: Floats, unit: str, source: Source) -> Floats:
    """`unit` is `km/s`, `ms` for m/s, or empty if the file states none."""
    if not unit and (fastest := np.fmax.reduce(values, None)) > 200:
        source.note(f"velocities have no unit and reach {fastest:g}, so they were read as m/s")
        unit = "ms"
    return values / 1000 if unit == "ms" else values


def resampled(
    source: Source, name: str, columns: Columns, depths_km: Floats, vp: Floats, vs: Floats | None
) -> Volume:
    """Velocities are in km/s, by column and depth, with NaN where the file has none."""
    bracket(depths_km, depths_km)
    order = np.argsort(depths_km)
    depths_km, vp = depths_km[order], vp[:, order].astype(np.float32)
    vs = _assumed_vs(source, depths_km, vp) if vs is None else vs[:, order].astype(np.float32)
    _fill(source, columns, vp, vs)

    frame = LocalFrame.around(columns.latitudes, columns.longitudes)
    own = (*frame.to_km(columns.latitudes, columns.longitudes), depths_km)
    sizes = np.array([np.ptp(each) for each in own])
    if not sizes.max() < _WIDEST_KM:
        raise SeisDeskError(f"it is over {_WIDEST_KM:g} km across; cut it to the network's region")
    steps = np.array([columns.step_km, columns.step_km, np.diff(depths_km).min()])
    finest = np.maximum(np.rint(sizes / np.maximum(steps, sizes / 1e5)), 1) + 1
    counts = np.minimum(finest, (np.inf, np.inf, max(_MOST_DEPTHS, len(depths_km))))
    while counts.prod() > MOST_NODES:
        counts = np.maximum(np.floor(counts * 0.97), 2)
    spacing = sizes / (counts - 1)
    if (counts < finest).any():
        source.note("its nodes were thinned to every {:.3g}, {:.3g} and {:.3g} km".format(*spacing))
    east, north, down = (
        np.linspace(each.min(), each.max(), int(n)) for each, n in zip(own, counts, strict=True)
    )
    grid = np.meshgrid(east, north, indexing="ij")
    across = columns.around(*frame.to_degrees(grid[0].ravel(), grid[1].ravel()))
    levels = bracket(depths_km, down)

    def spread(values: Floats) -> Floats:
        return _mixed(_mixed(values, across).T, levels).T.reshape(len(east), len(north), -1)

    # Only rock is mixed with rock, or the sea would slow the nodes under it.
    rock = (vs != 0).astype(np.float32)
    share = spread(rock)
    vp, vs = (
        np.where(share >= 0.5, spread(each * rock) / np.maximum(share, 0.5), 0) for each in (vp, vs)
    )
    corner = float(east[0]), float(north[0]), float(down[0])
    return Volume(name, frame, corner, tuple(spacing.tolist()), vp, vs)


def _mixed(rows: Floats, neighbours: Neighbours) -> Floats:
    indices, weights = neighbours
    mixed = np.zeros((len(indices), rows.shape[1]), np.float32)
    for index, weight in zip(indices.T, weights.T.astype(np.float32), strict=True):
        mixed += rows[index] * weight[:, None]
    return mixed


def _assumed_vs(source: Source, depths_km: Floats, vp: Floats) -> Floats:
    source.note("there is no Vs; Vp/Vs was taken to be 1.732")
    slow = np.logical_and.accumulate(~(vp > _WATER_KM_S[1]), axis=1)
    sea = slow & (slow & (vp >= _WATER_KM_S[0]) & (depths_km >= 0)).any(axis=1, keepdims=True)
    if sea.any():
        source.note("nodes of about 1.5 km/s at the top, below sea level, were taken to be the sea")
    return np.where(sea, 0, vp / math.sqrt(3))


def _fill(source: Source, columns: Columns, vp: Floats, vs: Floats) -> None:
    """In place: from the nearest column at the same depth, else from the nearest depth."""
    missing = ~((np.isfinite(vp + vs) & (vp > 0)) | (vs == 0))
    vp[vs == 0] = 0
    if missing.all():
        raise SeisDeskError("it holds no velocities")
    if not missing.any():
        return
    from scipy.spatial import KDTree

    source.note(f"{missing.mean():.1%} of its nodes have no velocity, and took the nearest one's")
    frame = LocalFrame.around(columns.latitudes, columns.longitudes)
    points = np.column_stack(frame.to_km(columns.latitudes, columns.longitudes))
    known = np.flatnonzero(~missing.all(axis=0))
    for level in known[missing[:, known].any(axis=0)]:
        gaps, rest = np.flatnonzero(missing[:, level]), np.flatnonzero(~missing[:, level])
        nearest = rest[KDTree(points[rest]).query(points[gaps])[1]]
        vp[gaps, level], vs[gaps, level] = vp[nearest, level], vs[nearest, level]
    for level in np.flatnonzero(missing.all(axis=0)):
        beside = known[np.abs(known - level).argmin()]
        vp[:, level], vs[:, level] = vp[:, beside], vs[:, beside]
