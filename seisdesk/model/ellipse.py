"""Confidence regions derived from a covariance, scaled by χ² for a stated probability."""

import math
from statistics import NormalDist

import numpy as np

from .event import PARAMETERS, Matrix
from .record import Floats, Record


def confidence_scale(probability: float, dimensions: int) -> float:
    """How many standard errors hold `probability` in so many dimensions: the root of χ²."""
    if not 0 < probability < 1:
        raise ValueError(f"a probability lies between 0 and 1, not at {probability}")
    if dimensions == 1:
        return NormalDist().inv_cdf((1 + probability) / 2)
    if dimensions == 2:
        return math.sqrt(-2 * math.log1p(-probability))
    from scipy.special import gammaincinv

    return math.sqrt(2 * gammaincinv(dimensions / 2, probability))


def standard_error(covariance: Matrix, parameter: str) -> float | None:
    """Of one of `PARAMETERS`; None where it has no variance, having been held or not reported."""
    index = PARAMETERS.index(parameter)
    variance = covariance[index][index]
    return math.sqrt(variance) if variance > 0 else None


class Ellipse(Record, frozen=True):
    """Semi-axes in an (x, y) plane; the major axis is turned `azimuth_deg` from +y towards +x."""

    major_km: float
    minor_km: float
    azimuth_deg: float

    def outline(self, points: int = 73) -> tuple[Floats, Floats]:
        """A closed curve of x and y about the centre."""
        turn = np.linspace(0, 2 * np.pi, points)
        along, across = self.major_km * np.cos(turn), self.minor_km * np.sin(turn)
        sin, cos = _sin_cos(self.azimuth_deg)
        return along * sin + across * cos, along * cos - across * sin

    def contains(self, x_km: float, y_km: float) -> bool:
        """Whether a point, given from the centre, lies inside."""
        sin, cos = _sin_cos(self.azimuth_deg)
        along, across = x_km * sin + y_km * cos, x_km * cos - y_km * sin
        area = self.major_km * self.minor_km
        return area > 0 and math.hypot(along * self.minor_km, across * self.major_km) <= area


def map_ellipse(covariance: Matrix, probability: float | None) -> Ellipse:
    """The epicentre's region, x east and y north. With no probability, of one standard error."""
    return _ellipse(covariance[0][0], covariance[0][1], covariance[1][1], probability)


def section_ellipse(covariance: Matrix, azimuth_deg: float, probability: float | None) -> Ellipse:
    """The region in a vertical section, x along `azimuth_deg` and y down.

    It comes from the marginal covariance in that plane. A slice through the ellipsoid would be
    smaller, and would hold the truth less often than it claims.
    """
    sin, cos = _sin_cos(azimuth_deg)
    c = covariance
    along = sin * sin * c[0][0] + 2 * sin * cos * c[0][1] + cos * cos * c[1][1]
    return _ellipse(along, sin * c[0][2] + cos * c[1][2], c[2][2], probability)


def _ellipse(xx: float, xy: float, yy: float, probability: float | None) -> Ellipse:
    scale = 1.0 if probability is None else confidence_scale(probability, 2)
    mean, spread = (xx + yy) / 2, math.hypot((yy - xx) / 2, xy)
    return Ellipse(
        scale * math.sqrt(max(mean + spread, 0.0)),
        scale * math.sqrt(max(mean - spread, 0.0)),
        math.degrees(math.atan2(2 * xy, yy - xx) / 2) % 180,
    )


def _sin_cos(angle_deg: float) -> tuple[float, float]:
    return math.sin(math.radians(angle_deg)), math.cos(math.radians(angle_deg))
