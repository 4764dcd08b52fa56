"""The regression of one station's magnitudes on a reference (Nakatani 2017, section 3.6)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisdesk.model import Floats
from seisdesk.model.calibration import Calibration

from .network import FARTHEST_OFF

FEWEST_EVENTS = 3

_FEWEST_FOR_SLOPE = 8
_LARGEST_SLOPE_ERROR = 0.15
"""As a share of the slope, by which every corrected magnitude is divided."""


def fit_station(
    station: str, kind: str, reference: ArrayLike, measured: ArrayLike
) -> tuple[Calibration | None, NDArray[np.bool_]]:
    """Fit, drop the events over 0.5 off, and fit again. Also says which events were kept.

    Where the events do not settle the slope it is held at 1, and the correction is a constant.
    """
    x, y = np.asarray(reference, float), np.asarray(measured, float)
    slope, intercept = _line(x, y)
    kept = np.abs(y - slope * x - intercept) <= FARTHEST_OFF
    if 2 * kept.sum() <= len(kept):
        # One wild event has dragged the line away from the others; their median stands in.
        kept = np.abs(y - slope * x - np.median(y - slope * x)) <= FARTHEST_OFF
    x, y = x[kept], y[kept]
    if len(x) < FEWEST_EVENTS:
        return None, kept
    slope, intercept = _line(x, y)
    scatter = float(np.std(y - slope * x, ddof=1 if slope == 1 else 2))
    rounded = (round(each, 4) for each in (slope, intercept, scatter))
    return Calibration(station, kind, next(rounded), next(rounded), next(rounded), len(x)), kept


def _line(x: Floats, y: Floats) -> tuple[float, float]:
    slope, centred = 1.0, x - x.mean()
    if len(x) >= _FEWEST_FOR_SLOPE and np.ptp(x) > 0:
        fitted = float(centred @ y / (centred @ centred))
        error = np.std(y - fitted * x, ddof=2) / np.linalg.norm(centred)
        slope = fitted if error < _LARGEST_SLOPE_ERROR * fitted else 1.0
    return slope, float(np.mean(y - slope * x))
