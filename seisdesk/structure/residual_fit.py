"""Residual = -(δV/V) T + γ, for each station and for the network (Kakuta, sections 2.3 and 5.2).

T is the computed travel time, and δV/V is positive where the earth is faster than the model.
The tables here have had the stations' stored delays taken out of their travel times.
"""

import math
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats, Record
from seisdesk.model.reading_table import Integers, ReadingTable

BIAS = (
    "Relocation absorbs part of any error in the model, so these fits understate it, and their"
    " errors do not show that bias. Joint relocation solves for both together."
)
_FEWEST_FOR_A_SLOPE = 6
_WORST_ERROR = 0.1
"""A δV/V less sure than this says nothing, and would take the station term with it."""


class StationFit(Record, frozen=True):
    """Errors are standard errors. Without a deviation, the term is the mean residual."""

    station: str
    wave: str
    readings: int
    mean_s: float
    deviation_percent: float | None
    deviation_error_percent: float | None
    term_s: float
    term_error_s: float | None


class NetworkFit(NamedTuple):
    """One δV/V for a wave. `left_s` are the residuals with the terms, and not the slope, out."""

    deviation_percent: float | None
    error_percent: float | None
    left_s: Floats


def computed_s(table: ReadingTable) -> Floats:
    return table.travel_time_s - table.residual_s


def precisions(table: ReadingTable) -> Floats:
    """The weight that each reading had in its location, in 1/s²; 0 if it had none."""
    return np.nan_to_num(table.weight.astype(float) / table.sigma_s.astype(float) ** 2)


def fit_stations(table: ReadingTable) -> list[StationFit]:
    """In order of station and wave. The errors follow the scatter about each line."""
    times, weights, fits = computed_s(table), precisions(table), []
    for name, station in sorted((name, i) for i, name in enumerate(table.stations)):
        for wave in "PS":
            rows = table.rows_of(station, wave)
            if len(rows := rows[weights[rows] > 0]):
                residuals = table.residual_s[rows].astype(float)
                fits.append(_fit_line(name, wave, times[rows], residuals, weights[rows]))
    return fits


def _fit_line(name: str, wave: str, times: Floats, residuals: Floats, w: Floats) -> StationFit:
    count, w = len(w), w / w.sum()
    centre, mean = float(w @ times), float(w @ residuals)
    x, y = times - centre, residuals - mean
    if count >= _FEWEST_FOR_A_SLOPE and (spread := float(w @ x**2)) > 0:
        slope = float(w @ (x * y)) / spread
        variance = float(w @ (y - slope * x) ** 2) / (count - 2)
        if (error := math.sqrt(variance / spread)) < _WORST_ERROR:
            term, term_error = mean - slope * centre, math.hypot(variance**0.5, error * centre)
            return StationFit(name, wave, count, mean, -100 * slope, 100 * error, term, term_error)
    mean_error = math.sqrt(w @ y**2 / (count - 1)) if count > 1 else None
    return StationFit(name, wave, count, mean, None, None, mean, mean_error)


def about_means(values: Floats, groups: Integers, weights: Floats) -> Floats:
    """Each value less the weighted mean of its group. Weights are positive."""
    return (
        values
        - np.bincount(groups, weights * values)[groups] / (np.bincount(groups, weights)[groups])
    )


def fit_network(table: ReadingTable, rows: Integers) -> NetworkFit:
    """Of weighted readings of one wave, with every station term and origin time free."""
    weights, stations, events = precisions(table)[rows], table.station[rows], table.event[rows]

    def without_terms(values: Floats) -> Floats:
        # Alternating projections reach the least-squares residual of the two sets of terms.
        tolerance = 1e-7 * values.std()
        for _ in range(300):
            before = values
            values = about_means(about_means(values, stations, weights), events, weights)
            if np.abs(values - before).max() <= tolerance:
                break
        return values

    x, y = (
        without_terms(computed_s(table)[rows]),
        without_terms(table.residual_s[rows].astype(float)),
    )
    freedom = len(rows) - len(np.unique(stations)) - len(np.unique(events))
    if freedom >= _FEWEST_FOR_A_SLOPE and (spread := float(weights @ x**2)) > 0:
        slope = float(weights @ (x * y)) / spread
        error = math.sqrt(weights @ (y - slope * x) ** 2 / freedom / spread)
        if error < _WORST_ERROR:
            return NetworkFit(-100 * slope, 100 * error, y)
    return NetworkFit(None, None, y)
