"""Matching two catalogs one to one: by time, then distance and magnitude (Nakatani 2017, 4.2)."""

import numpy as np

from seisdesk.model import NS, Floats, Record
from seisdesk.model.geodesy import distance_azimuth

from .columns import EventColumns, Mask, Rows
from .comparison_settings import CompareSettings

_MOST_CANDIDATES = 2_000_000
_LEAST_SPREADS = (0.01, 0.01, 0.1)
"""In s, km and magnitude: what rounding alone does to two copies of one catalog."""


class Differences(Record, frozen=True, eq=False):
    """Ours less the reference's, for each pair. NaN where either has no value."""

    time_s: Floats
    distance_km: Floats
    east_km: Floats
    north_km: Floats
    depth_km: Floats
    magnitude: Floats

    @classmethod
    def between(cls, ours: EventColumns, i: Rows, theirs: EventColumns, j: Rows) -> "Differences":
        km, azimuth, _ = distance_azimuth(
            theirs.latitude[j], theirs.longitude[j], ours.latitude[i], ours.longitude[i]
        )
        return cls(
            (ours.time_ns[i] - theirs.time_ns[j]) / NS,
            km,
            km * np.sin(np.radians(azimuth)),
            km * np.cos(np.radians(azimuth)),
            ours.depth_km[i] - theirs.depth_km[j],
            ours.magnitude[i] - theirs.magnitude[j],
        )


class MatchRate(Record, frozen=True):
    """The reference's events in a bin of its magnitudes, and how many of them were matched."""

    magnitude: float
    events: int
    matched: int

    @property
    def rate(self) -> float:
        return self.matched / self.events

    @property
    def interval(self) -> tuple[float, float]:
        """Of one standard error, by Wilson's (1927) score, which also holds at rates of 0 and 1."""
        half = float(np.sqrt(self.matched * (1 - self.rate) + 0.25))
        low, high = ((self.matched + 0.5 + side * half) / (self.events + 1) for side in (-1, 1))
        return low, high


class Comparison(Record, frozen=True, eq=False):
    """Row k of `ours` is row k of `theirs`. `missed` are the reference's alone, `extra` ours."""

    ours: EventColumns
    theirs: EventColumns
    differences: Differences
    missed: EventColumns
    extra: EventColumns

    def match_rates(self) -> list[MatchRate]:
        """In bins of 0.5, or of 0.2 when there are enough events to fill those."""
        sizes = np.append(self.theirs.magnitude, self.missed.magnitude)
        known = np.isfinite(sizes)
        width = 0.2 if known.sum() >= 500 else 0.5
        bins, index = np.unique(np.floor(sizes[known] / width + 0.5 + 1e-9), return_inverse=True)
        matched = np.bincount(index, (np.arange(len(sizes)) < len(self.theirs))[known])
        return [
            MatchRate(round(float(each) * width, 1), int(events), int(found))
            for each, events, found in zip(bins, np.bincount(index), matched, strict=True)
        ]


def compare(ours: EventColumns, reference: EventColumns, limits: CompareSettings) -> Comparison:
    """Both are in order of time. The most alike of the pairs within the limits are taken first.

    Taking as many pairs as possible instead would, in a swarm, break up true pairs to make room
    for false ones. A limit does not hold for an event that has no epicentre or no magnitude.
    """
    i, j = _candidates(ours.time_ns, reference.time_ns, round(limits.max_time_s * NS))
    apart = Differences.between(ours, i, reference, j)
    allowed = ~(apart.distance_km > limits.max_distance_km)
    if limits.max_magnitude_difference is not None:
        allowed &= ~(np.abs(apart.magnitude) > limits.max_magnitude_difference + 1e-9)
    i, j = i[allowed], j[allowed]
    measures = [each[allowed] for each in (apart.time_s, apart.distance_km, apart.magnitude)]
    by_time = _best_first(i, j, np.abs(measures[0]))
    chosen = _best_first(i, j, _unlikeness(measures, by_time))
    i, j = i[chosen], j[chosen]
    return Comparison(
        ours.take(i),
        reference.take(j),
        Differences.between(ours, i, reference, j),
        reference.take(_others(j, len(reference))),
        ours.take(_others(i, len(ours))),
    )


def _candidates(ours_ns: Rows, theirs_ns: Rows, reach_ns: int) -> tuple[Rows, Rows]:
    """Every pair within reach; of an absurdly dense catalog, only the nearest in time."""
    first = np.searchsorted(theirs_ns, ours_ns - reach_ns)
    stop = np.searchsorted(theirs_ns, ours_ns + reach_ns, side="right")
    if (stop - first).sum() > _MOST_CANDIDATES:
        middle, half = np.searchsorted(theirs_ns, ours_ns), _MOST_CANDIDATES // len(ours_ns) // 2
        first, stop = np.maximum(first, middle - half - 1), np.minimum(stop, middle + half + 1)
    counts = stop - first
    i = np.repeat(np.arange(len(ours_ns)), counts)
    return i, np.arange(len(i)) + (first - np.cumsum(counts) + counts)[i]


def _unlikeness(measures: list[Floats], usual: Rows) -> Floats:
    """Each difference against its usual offset and spread, so glaciers and trenches fare alike.

    The logarithm keeps one wild value from outweighing the others.
    """
    total = np.zeros(len(measures[0]))
    for values, least, signed in zip(measures, _LEAST_SPREADS, (True, False, True), strict=True):
        known = values[usual][np.isfinite(values[usual])]
        if len(known):
            # A few pairs say nothing of an offset: they would only vouch for themselves.
            offset = np.median(known) if signed and len(known) >= 5 else 0.0
            spread = max(1.5 * float(np.median(np.abs(known - offset))), least)
            total += np.nan_to_num(np.log1p(((values - offset) / spread) ** 2), nan=2.0)
    return total


def _best_first(i: Rows, j: Rows, cost: Floats) -> Rows:
    """The candidates that are taken, in their own order."""
    order = np.argsort(cost, kind="stable")
    used_i, used_j, taken = set(), set(), []
    for pair, a, b in zip(order.tolist(), i[order].tolist(), j[order].tolist(), strict=True):
        if a not in used_i and b not in used_j:
            used_i.add(a)
            used_j.add(b)
            taken.append(pair)
    return np.sort(np.array(taken, dtype=np.intp))


def _others(rows: Rows, count: int) -> Mask:
    return np.bincount(rows, minlength=count) == 0
