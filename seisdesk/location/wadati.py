"""The origin time from S-P times, which needs no hypocentre (Nagumo et al., section 2)."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from seisdesk.model import NS, Record
from seisdesk.model.time import to_ns

_PLAUSIBLE = (1.35, 3.0)
"""A fitted Vp/Vs outside this range says more about the picks than about the rock."""


class WadatiPoint(Record, frozen=True):
    """One station's P time and S-P time, both without its delays."""

    station: str
    p_time_ns: int
    s_minus_p_s: float


class Wadati(Record, frozen=True):
    """The line S-P = (Vp/Vs - 1)(P - origin time)."""

    points: tuple[WadatiPoint, ...]
    origin_time_ns: int
    vp_vs: float
    fitted: bool
    """False if Vp/Vs is the settings' or the model's."""


def wadati_line(points: Sequence[WadatiPoint], vp_vs: float, *, fit: bool) -> Wadati:
    """The line through one or more points. `vp_vs` stands where no fit is wanted or possible.

    Slope and intercept are medians (Theil and Sen), so a wrong S pick does not tilt the line.
    """
    first_ns = points[0].p_time_ns
    p_s = [(point.p_time_ns - first_ns) / NS for point in points]
    lags_s = [point.s_minus_p_s for point in points]
    fitted = False
    # The line is extended back to zero, which takes a baseline that is not much shorter than that.
    if fit and len(points) >= 3 and max(p_s) - min(p_s) > 0.3 * abs(median(lags_s)):
        columns = np.array([p_s, lags_s])
        run, rise = columns[:, :, None] - columns[:, None]
        later = run > 0
        ratio = 1 + median(np.sort(rise[later] / run[later]).tolist())
        if fitted := _PLAUSIBLE[0] <= ratio <= _PLAUSIBLE[1]:
            vp_vs = ratio
    origin_s = median(p - lag / (vp_vs - 1) for p, lag in zip(p_s, lags_s, strict=True))
    return Wadati(tuple(points), first_ns + to_ns(origin_s), vp_vs, fitted)
