"""A model's standing, by its residual curves and velocity deviation (Kakuta, 5.1 and 5.2)."""

import math
from collections.abc import Sequence

import numpy as np

from seisdesk.model import Record, replace
from seisdesk.model.reading_table import ReadingTable

from .network_deviation import fit_network
from .residual_curves import Bin, residual_curve
from .residual_fit import computed_s, precisions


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
    """The median size of the residuals once terms and shifts are taken out."""
    waves: dict[str, WaveFit]


def score_model(name: str, table: ReadingTable) -> ModelScore:
    """From the readings of one or more events as they were located in that model."""
    weights, times, network = precisions(table), computed_s(table), fit_network(table)
    waves, curves, trends = {}, 0.0, 0.0
    for wave in "PS":
        if not len(rows := np.flatnonzero((weights > 0) & (table.is_s == (wave == "S")))):
            continue
        curve = residual_curve(table.distance_km[rows], table.residual_s[rows])
        curves += sum(each.readings * each.residual_s**2 for each in curve)
        waves[wave] = WaveFit(None, None, curve)
        if wave in network.deviations:
            deviation, error = network.deviations[wave]
            waves[wave] = WaveFit(deviation, error, curve)
            spread = float(np.cov(times[rows], aweights=weights[rows], ddof=0))
            trends += len(rows) * max(deviation**2 - error**2, 0) * 1e-4 * spread
    curve_s, trend_s = (math.sqrt(each / len(network.left_s)) for each in (curves, trends))
    scatter_s = float(np.median(np.abs(network.left_s)))
    return ModelScore(name, math.hypot(curve_s, trend_s), curve_s, trend_s, scatter_s, waves)


def ranked(scores: Sequence[ModelScore]) -> list[ModelScore]:
    """The best first. A δV/V that only other models settle must not count as 0 for this one."""
    settled = [sum(fit.deviation_percent is not None for fit in s.waves.values()) for s in scores]
    worst_s = max(each.trend_s for each in scores)
    fair = [
        replace(each, trend_s=worst_s, systematic_s=math.hypot(each.curve_s, worst_s))
        if count < max(settled)
        else each
        for each, count in zip(scores, settled, strict=True)
    ]
    return sorted(fair, key=lambda each: each.systematic_s)
