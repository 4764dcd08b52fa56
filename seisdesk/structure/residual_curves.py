"""Residuals against distance, and Vp/Vs of a whole catalog (Kakuta, sections 2.2 and 5.1)."""

import math
from collections.abc import Callable

import numpy as np

from seisdesk.model import Floats, Record
from seisdesk.model.reading_table import Integers, ReadingTable

from .residual_fit import computed_s, precisions

_MOST_BINS = 12
_FEWEST_IN_A_BIN = 10


class Bin(Record, frozen=True):
    """`error_s` is the standard error of the mean, and None for a single reading."""

    distance_km: float
    residual_s: float
    error_s: float | None
    readings: int


class VpVs(Record, frozen=True):
    ratio: float
    error: float
    pairs: int


def residual_curve(
    distance_km: Floats, residual_s: Floats, centre: Callable[[Floats], np.floating] = np.median
) -> list[Bin]:
    """In bins that hold equally many readings, which suits a network of any size."""
    if not (count := len(distance_km)):
        return []
    bins = min(max(count // _FEWEST_IN_A_BIN, 1), _MOST_BINS)
    return [
        Bin(
            float(np.median(distance_km[rows])),
            float(centre(residual_s[rows])),
            float(residual_s[rows].std(ddof=1)) / math.sqrt(len(rows)) if len(rows) > 1 else None,
            len(rows),
        )
        for rows in np.array_split(np.argsort(distance_km), bins)
    ]


def sound_pairs(table: ReadingTable) -> tuple[Integers, Integers]:
    """The P and S rows of `table.pairs`, without those that the locator took for outliers."""
    p, s = table.pairs
    sound = (table.weight[p] > 0.1) & (table.weight[s] > 0.1)
    return p[sound], s[sound]


def s_minus_p_curve(table: ReadingTable) -> list[Bin]:
    """The mean S-P residual, which errors of origin time and of clocks do not touch."""
    p, s = sound_pairs(table)
    return residual_curve(table.distance_km[p], table.residual_s[s] - table.residual_s[p], np.mean)


def catalog_vp_vs(table: ReadingTable) -> VpVs | None:
    """The slope of S time on P time in all events at once, each with its own intercept.

    The computed P time serves as an instrument, so errors in P picks do not flatten the line.
    Readings of one station or event err together: the error is the larger of those two views.
    """
    p, s = sound_pairs(table)
    several = np.bincount(table.event[p])[table.event[p]] > 1
    p, s = p[several], s[several]
    events, stations = table.event[p], table.station[p]
    if len(np.unique(stations)) < 3:
        return None
    weights = 1 / (1 / precisions(table)[p] + 1 / precisions(table)[s])
    x, y, z = (
        each - np.bincount(events, weights * each)[events] / np.bincount(events, weights)[events]
        for each in (table.travel_time_s[p], table.travel_time_s[s], computed_s(table)[p])
    )
    if not (spread := float(weights @ (z * x))) > 0:
        return None
    ratio = float(weights @ (z * y)) / spread
    pulls = weights * z * (y - ratio * x)
    variance = max(
        float((np.bincount(groups, pulls) ** 2).sum()) * count / (count - 1)
        for groups in (events, stations)
        if (count := len(np.unique(groups))) > 1
    )
    return VpVs(ratio, math.sqrt(variance) / spread, len(p))
