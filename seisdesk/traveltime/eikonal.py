"""First-arrival times from a point by factored, second-order fast marching.

The time is written as distance × mean slowness, and the grid holds the mean slowness, which is
smooth at the source where the time is not (Treister and Haber 2016, J. Comput. Phys. 324).
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats

from .compiling import inlined, kernel

Integers = NDArray[np.integer]

_BORDER = 2
"""Closed nodes all round, as far as the stencil reaches, so that it checks no bounds."""

_UNSEEN = -1


def mean_slowness(
    slowness: Floats,
    spacing_km: Sequence[float],
    source: Sequence[int],
    known: Floats | None = None,
) -> Floats:
    """Travel time over straight distance (s/km) from the node `source` to each node.

    No ray enters a node whose slowness is 0. Nodes that are not reached get NaN. Where `known` is
    not NaN, it is taken as the answer.
    """
    padded = np.pad(np.ascontiguousarray(slowness, np.float32), _BORDER)
    mean, inner = np.full(padded.shape, np.nan), (slice(_BORDER, -_BORDER),) * 3
    if known is not None:
        mean[inner] = known
    start = np.array(source, np.int64) + _BORDER
    mean[tuple(start)] = padded[tuple(start)]
    given = np.argwhere(~np.isnan(mean))
    times = mean[tuple(given.T)] * np.linalg.norm((given - start) * spacing_km, axis=1)
    seeds = np.ravel_multi_index(tuple(given.T), mean.shape)
    _march(padded, np.array(spacing_km, float), start, seeds, times, mean.ravel())
    return mean[inner]


@kernel
def _march(
    grid: Floats,
    spacing: Floats,
    source: Integers,
    seeds: Integers,
    seed_times: Floats,
    mean: Floats,
) -> None:
    slowness = grid.ravel()
    strides = (grid.shape[1] * grid.shape[2], grid.shape[2], 1)
    final = np.full(grid.size, np.inf)
    place = np.full(grid.size, _UNSEEN, np.int32)
    nodes, times = np.empty(grid.size, np.int32), np.empty(grid.size)

    count = len(seeds)
    for at in range(count):
        place[seeds[at]], slowness[seeds[at]] = at, 0
        _rise(nodes, times, place, seeds[at], seed_times[at])
    while count:
        node = nodes[0]
        final[node] = times[0]
        count -= 1
        _sink(nodes, times, place, count)
        i, rest = divmod(node, strides[0])
        j, k = divmod(rest, strides[1])
        for side in range(6):
            axis, way = side >> 1, 2 * (side & 1) - 1
            near = node + way * strides[axis]
            if slowness[near] == 0 or final[near] < np.inf:
                continue
            x = (i - source[0] + way * (axis == 0)) * spacing[0]
            y = (j - source[1] + way * (axis == 1)) * spacing[1]
            z = (k - source[2] + way * (axis == 2)) * spacing[2]
            distance = math.sqrt(x * x + y * y + z * z)
            found = _root(
                _upwind(final, mean, near, strides[0], x / distance, distance / spacing[0]),
                _upwind(final, mean, near, strides[1], y / distance, distance / spacing[1]),
                _upwind(final, mean, near, 1, z / distance, distance / spacing[2]),
                slowness[near],
            )
            # Beside a sharp contrast a second-order difference can overshoot into the past.
            found = max(found, final[node] / distance)
            if place[near] == _UNSEEN:
                place[near] = count
                count += 1
            elif found >= mean[near]:
                continue
            mean[near] = found
            _rise(nodes, times, place, near, found * distance)


@inlined
def _upwind(
    final: Floats, mean: Floats, node: int, stride: int, cosine: float, steps: float
) -> tuple[float, float]:
    """The time's slope along an axis as `weight * (mean slowness - base)`: base, then weight."""
    if final[node + stride] < final[node - stride]:
        stride, cosine = -stride, -cosine
    first, second = node - stride, node - 2 * stride
    if final[first] == np.inf:
        return np.inf, 0.0
    if final[second] <= final[first]:
        weight, known = cosine + 1.5 * steps, 2 * mean[first] - 0.5 * mean[second]
    else:
        weight, known = cosine + steps, mean[first]
    return steps * known / weight, weight


@inlined
def _root(
    a: tuple[float, float], b: tuple[float, float], c: tuple[float, float], slowness: float
) -> float:
    """Solve the eikonal equation, taking in each axis only if the wave comes along it."""
    if b[0] < a[0]:
        a, b = b, a
    if c[0] < b[0]:
        b, c = c, b
    if b[0] < a[0]:
        a, b = b, a
    above = slowness / a[1]
    square, linear, constant = a[1] * a[1], 0.0, -slowness * slowness
    for base, weight in (b, c):
        offset = base - a[0]
        if above <= offset:
            break
        square += weight * weight
        linear += weight * weight * offset
        constant += weight * weight * offset * offset
        above = (linear + math.sqrt(max(linear * linear - square * constant, 0.0))) / square
    return a[0] + above


@inlined
def _rise(nodes: Integers, times: Floats, place: Integers, node: int, time: float) -> None:
    """Give a node in the binary heap an earlier time."""
    at = np.int64(place[node])
    while at > 0 and times[(at - 1) >> 1] > time:
        parent = (at - 1) >> 1
        nodes[at], times[at] = nodes[parent], times[parent]
        place[nodes[at]] = at
        at = parent
    nodes[at], times[at], place[node] = node, time, at


@inlined
def _sink(nodes: Integers, times: Floats, place: Integers, count: int) -> None:
    """Fill the top of the heap with the entry just past its end."""
    node, time, at = nodes[count], times[count], 0
    while 2 * at + 1 < count:
        child = 2 * at + 1
        child += times[child + 1] < times[child]
        if times[child] >= time:
            break
        nodes[at], times[at] = nodes[child], times[child]
        place[nodes[at]] = at
        at = child
    nodes[at], times[at], place[node] = node, time, at
