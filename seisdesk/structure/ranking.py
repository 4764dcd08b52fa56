"""A model's standing, by its residual curves and velocity deviation (Kakuta, 5.1 and 5.2)."""

import math

import numpy as np

from seisdesk.model import Record
from seisdesk.model.reading_table import ReadingTable

from .residual_curves import Bin, residual_curve
from .residual_fit import computed_s, fit_network, precisions


class WaveFit(Record, frozen=True):
    deviation_percent: float | None
    deviation_error_percent: float | None
    curve: list[Bin]


class ModelScore(Record, frozen=True):
    """The lower `systematic_s`, the better: it joins `curve_s` and `trend_s` in quadrature."""

    model: str
    systematic_s: float
    curve_s: float
    """The RMS of the residual curves."""
    trend_s: float
    """|δV/V|, less what its error explains, times the spread of the travel times."""
    scatter_s: float
    """The median size of the residuals once station terms are taken out."""
    waves: dict[str, WaveFit]


def score_model(name: str, table: ReadingTable) -> ModelScore:
    """From the readings of one or more events as they were located in that model."""
    weighted, times = precisions(table) > 0, computed_s(table)
    waves, left, curves, trends = {}, [], 0.0, 0.0
    for wave in "PS":
        if not len(rows := np.flatnonzero(weighted & (table.is_s == (wave == "S")))):
            continue
        deviation, error, left_s = fit_network(table, rows)
        curve = residual_curve(table.distance_km[rows], table.residual_s[rows])
        waves[wave] = WaveFit(deviation, error, curve)
        left.append(left_s)
        curves += sum(each.readings * each.residual_s**2 for each in curve)
        if deviation is not None and error is not None:
            trends += len(rows) * max(deviation**2 - error**2, 0) * 1e-4 * times[rows].var()
    curve_s, trend_s = (math.sqrt(each / weighted.sum()) for each in (curves, trends))
    scatter_s = float(np.median(np.abs(np.concatenate(left))))
    return ModelScore(name, math.hypot(curve_s, trend_s), curve_s, trend_s, scatter_s, waves)
