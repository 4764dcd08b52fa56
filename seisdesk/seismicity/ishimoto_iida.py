"""The law of Ishimoto and Iida (1939) for amplitudes at one station (Hirata 1985, eq. 5-3)."""

import numpy as np

from seisdesk.model import Floats, Record

from .b_value import BValue, b_value
from .histogram import Histogram, to_bins
from .maximum_curvature import mc_maximum_curvature

_WIDTH = 0.1


class IshimotoIida(Record, frozen=True):
    """n(A) ∝ A^-m. `histogram` and `slope` treat log10 A as a magnitude, whose b is m - 1."""

    histogram: Histogram
    slope: BValue | None

    @property
    def m(self) -> float | None:
        return self.slope.b + 1 if self.slope else None


def ishimoto_iida(amplitudes: Floats, correction: float, min_events: int) -> IshimotoIida:
    """Fitted above the fullest bin plus `correction`, in log10 A."""
    usable = amplitudes[np.isfinite(amplitudes) & (amplitudes > 0)]
    histogram = Histogram.of(to_bins(np.log10(usable), _WIDTH), _WIDTH)
    least = mc_maximum_curvature(histogram, correction, min_events)
    return IshimotoIida(histogram, None if least is None else b_value(histogram, least, min_events))
