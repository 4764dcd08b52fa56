"""Residual = -(δV/V) T + γ, for each station (Kakuta, section 2.3).

T is the computed travel time, and δV/V is positive where the earth is faster than the model.
The tables here have had the stations' stored delays taken out of their travel times.
"""

import math

import numpy as np

from seisdesk.model import Floats, Record
from seisdesk.model.reading_table import ReadingTable

BIAS = (
    "Single-station fits are biased beyond their errors: relocation absorbs part of any error in"
    " the model. δV/V is left out where travel times vary too little, as for a tight cluster."
)
_FEWEST_FOR_A_SLOPE = 6
_WORST_MIMICRY = 0.02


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


def computed_s(table: ReadingTable) -> Floats:
    return table.travel_time_s - table.residual_s


def precisions(table: ReadingTable) -> Floats:
    """The weight that each reading had in its location, in 1/s²; 0 if it had none."""
    return np.nan_to_num(table.weight.astype(float) / table.sigma_s.astype(float) ** 2)


def is_settled(error: float, readings: int) -> bool:
    """Whether the travel times vary enough for a slope with this standard error to mean anything.

    Mislocation enters T and the residual with opposite signs, so it can mimic a δV/V of about the
    residuals' variance over that of T. That ratio is `readings` × `error`², however many they are.
    """
    return readings * error**2 < _WORST_MIMICRY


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
        if is_settled(error := math.sqrt(variance / spread), count):
            term, term_error = mean - slope * centre, math.hypot(variance**0.5, error * centre)
            return StationFit(name, wave, count, mean, -100 * slope, 100 * error, term, term_error)
    mean_error = math.sqrt(w @ y**2 / (count - 1)) if count > 1 else None
    return StationFit(name, wave, count, mean, None, None, mean, mean_error)
