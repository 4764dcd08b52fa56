"""Which events are compared, and by which differential times (Waldhauser and Ellsworth 2000)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats

Indices = NDArray[np.intp]

_NEAREST = 10
_FARTHER_RANKS = (16, 32, 64, 128, 256)
"""A few farther neighbours tie dense multiplets to one another."""


class Rays(NamedTuple):
    """Paths from an event to a receiver, sorted by event."""

    event: Indices
    receiver: Indices
    time_s: Floats
    """The picked travel time from the starting origin, or NaN."""
    sigma_s: Floats

    def spans(self, count: int) -> list[slice]:
        """The rays of each of `count` events."""
        edges = np.searchsorted(self.event, np.arange(count + 1)).tolist()
        return list(map(slice, edges[:-1], edges[1:]))


class Links(NamedTuple):
    """Differential times: that of the `first` ray less that of the `second`, to one receiver."""

    first: Indices
    second: Indices
    dt_s: Floats
    weight: Floats
    """In inverse proportion to the standard error, among links of one kind."""
    correlated: NDArray[np.bool_]

    def take(self, which: NDArray[np.bool_]) -> "Links":
        return Links._make(each[which] for each in self)

    def joined(self, other: "Links") -> "Links":
        return Links._make(map(np.concatenate, zip(self, other, strict=True)))


def neighbour_links(places_km: Floats, rays: Rays, separation_km: float) -> Links:
    """Differences of the picks that near neighbours share."""
    from scipy.sparse import csr_array
    from scipy.spatial import KDTree

    count = len(places_km)
    picked = np.flatnonzero(np.isfinite(rays.time_s))
    ranks = [*range(1, _NEAREST + 2), *_FARTHER_RANKS]
    near = KDTree(places_km).query(places_km, ranks, distance_upper_bound=separation_km)[1]
    pairs = np.column_stack((np.repeat(np.arange(count), len(ranks)), near.ravel()))
    pairs = np.unique(np.sort(pairs[(pairs[:, 1] < count) & (pairs[:, 0] != pairs[:, 1])]), axis=0)
    shape = count, rays.receiver.max(initial=0) + 1
    numbers = csr_array((picked + 1, (rays.event[picked], rays.receiver[picked])), shape)
    numbers.sort_indices()
    one, other = numbers[pairs[:, 0]], numbers[pairs[:, 1]]
    first, second = (a.multiply(b > 0).tocsr().data - 1 for a, b in ((one, other), (other, one)))
    return Links(
        first,
        second,
        rays.time_s[first] - rays.time_s[second],
        1 / np.hypot(rays.sigma_s[first], rays.sigma_s[second]),
        np.zeros(len(first), bool),
    )


def strong_links(places_km: Floats, rays: Rays, links: Links, separation_km: float) -> Links:
    """Those of near pairs that share enough receivers to fix their offset.

    That is eight, or in a sparse network two thirds of what a typical pair shares, but no fewer
    than the four unknowns.
    """
    one, other = rays.event[links.first], rays.event[links.second]
    near = np.linalg.norm(places_km[one] - places_km[other], axis=1) <= separation_km
    if not near.any():
        return links.take(near)
    keys = np.minimum(one, other) * len(places_km) + np.maximum(one, other)
    pair = np.unique(keys, return_inverse=True)[1]
    receivers = rays.receiver.max() + 1
    shared = np.bincount(np.unique(pair * receivers + rays.receiver[links.first]) // receivers)
    least = np.clip(np.median(shared) * 2 // 3, 4, 8)
    return links.take(near & (shared[pair] >= least))


def clusters(count: int, rays: Rays, links: Links) -> Indices:
    """Each event's cluster, from 0 for the largest; -1 for one that is linked to nothing."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = rays.event[links.first], rays.event[links.second]
    graph = coo_array((np.ones(len(links.first)), ends), (count, count))
    labels = connected_components(graph, directed=False)[1]
    sizes = np.bincount(labels)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.where(sizes[labels] > 1, rank[labels], -1)
