"""What the horizontals do just after P: the sensor's orientation, and the conversion to S.

Both come from correlating the first pulse on the vertical with the two horizontals. A P wave that
moves the ground up also moves it away from the source, so the correlation points along the ray
whichever the first motion, which settles the 180° that the horizontals alone leave open.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats
from seisdesk.model.geodesy import wrapped_deg

from .response import Complexes
from .robust import robust_scatter, robust_sigma

_CHANCE = 0.01
"""How often unrelated events may pass for agreeing ones."""
_LEAST_SCATTER_DEG = 5.0
_RESAMPLINGS = 100


class Estimate(NamedTuple):
    """A value with its standard error, and the number of events behind it."""

    value: float
    error: float | None
    events: int


def robust_centre(values: Sequence[float]) -> Estimate:
    """The median; its error needs at least three values."""
    centre = float(np.median(values))
    error = (
        math.sqrt(math.pi / 2 / len(values)) * robust_scatter(values) if len(values) > 2 else None
    )
    return Estimate(centre, error, len(values))


def first_azimuth_deg(
    vertical: Floats, horizontal: Complexes, ray_azimuth_deg: float
) -> tuple[float, float]:
    """The azimuth of the first horizontal by one P pulse, and how linear that is, from 0 to 1.

    `horizontal` is the first component plus i times the one 90° clockwise of it, and the ray's
    azimuth is its direction of travel at the station.
    """
    along = np.dot(vertical, horizontal)
    size = float(np.linalg.norm(vertical) * np.linalg.norm(horizontal))
    azimuth_deg = (ray_azimuth_deg - math.degrees(np.angle(along))) % 360
    return azimuth_deg, abs(along) / size if size else 0.0


def mean_direction(angles_deg: Sequence[float]) -> Estimate | None:
    """The circular mean of those near the circular median; None if they point every way."""
    angles = np.asarray(angles_deg, float)
    # Rayleigh's test.
    if abs(np.exp(1j * np.radians(angles)).sum()) ** 2 <= -len(angles) * math.log(5 * _CHANCE):
        return None
    apart = wrapped_deg(angles[None, :] - angles[:, None])
    off = np.abs(apart[np.abs(apart).sum(axis=1).argmin()])
    kept = angles[off <= 2.5 * max(robust_sigma(off), _LEAST_SCATTER_DEG)]
    mean = np.exp(1j * np.radians(kept)).mean()
    scatter_deg = math.degrees(math.sqrt(-2 * math.log(min(abs(mean), 1.0))))
    error_deg = abs(scatter_deg) / math.sqrt(len(kept) - 1)
    return Estimate(math.degrees(np.angle(mean)) % 360, error_deg, len(kept))


def radial_correlation(pulse: Floats, horizontal: Complexes, ray_azimuth_deg: float) -> Complexes:
    """The horizontals against the vertical's first pulse at each delay, scaled to unit power.

    It is turned by the ray's azimuth, so radial motion has one phase for all events, and they can
    be stacked without knowing the sensor's orientation.
    """
    turned = np.correlate(horizontal, pulse) * np.exp(-1j * math.radians(ray_azimuth_deg))
    return turned / (math.sqrt(np.mean(np.abs(turned) ** 2)) or 1.0)


def stacked_conversion(
    correlations: Sequence[Complexes], rate_hz: float, earliest_s: float
) -> tuple[Estimate | None, Floats]:
    """The delay of the strongest radial pulse after P's own, and the stack's size at each delay.

    There is no estimate unless the events agree better than chance allows. The error is from
    stacking them again with random weights (Rubin's bootstrap), and at least half a sample.
    """
    rows = np.zeros((len(correlations), max(map(len, correlations))), complex)
    for row, correlation in zip(rows, correlations, strict=True):
        row[: len(correlation)] = correlation
    size = np.abs(rows.mean(axis=0))
    first = max(round(earliest_s * rate_hz), 1)
    if len(size) < first + 3:
        return None, size
    peak = first + int(size[first:].argmax())
    # For random phases this ratio is exponentially distributed with a mean of 1.
    agreement = abs(rows[:, peak].sum()) ** 2 / (np.sum(np.abs(rows[:, peak]) ** 2) or 1.0)
    if peak in (first, len(size) - 1) or agreement < math.log(len(size) / _CHANCE):
        return None, size
    before, top, after = size[peak - 1 : peak + 2]
    delay = peak + 0.5 * (before - after) / (before - 2 * top + after)
    weights = np.random.default_rng(0).exponential(size=(_RESAMPLINGS, len(rows)))
    peaks = first + np.abs(weights @ rows[:, first:]).argmax(axis=1)
    error = max(float(np.percentile(np.abs(peaks - delay), 68)), 0.5)
    return Estimate(float(delay) / rate_hz, error / rate_hz, len(rows)), size
