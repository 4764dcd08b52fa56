"""The one-dimensional velocity model."""

import math
from itertools import pairwise

from .errors import SeisDeskError
from .record import Record


class TimeTable(Record, frozen=True):
    """Published first-arrival times (s) to sea level: a row for each depth, by distance."""

    depth_km: tuple[float, ...]
    distance_km: tuple[float, ...]
    p_s: tuple[tuple[float, ...], ...]
    s_s: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        if any(len(axis) < 3 or axis[0] != 0 for axis in (self.depth_km, self.distance_km)):
            raise SeisDeskError("a travel-time table needs three depths and distances, from 0")
        for rows in (self.p_s, self.s_s):
            if not all(upper[0] < lower[0] for upper, lower in pairwise(rows)):
                raise SeisDeskError("the table's times at distance 0 do not rise with depth")


class VelocityModel(Record, frozen=True):
    """Velocities (km/s) at depths below sea level.

    They are linear between rows, a repeated depth is a step, and the first and last rows extend
    up and down. A `vs` of 0 is water.
    """

    name: str
    depth_km: tuple[float, ...]
    vp: tuple[float, ...]
    vs: tuple[float, ...]
    table: TimeTable | None = None
    """If given, these are the travel times, and the rows only describe the earth behind them."""

    def __post_init__(self) -> None:
        if not self.depth_km or not len(self.depth_km) == len(self.vp) == len(self.vs):
            raise SeisDeskError("a velocity model needs rows with a depth, a Vp and a Vs each")
        above_km = -math.inf
        rows = zip(self.depth_km, self.vp, self.vs, strict=True)
        for number, (depth_km, vp, vs) in enumerate(rows, start=1):
            if not math.isfinite(depth_km) or depth_km < above_km:
                raise SeisDeskError(f"row {number}: depth {depth_km:g} km is above the row before")
            if not 0 < vp < 20:
                raise SeisDeskError(f"row {number}: Vp {vp:g} is not a velocity in km/s")
            if not 0 <= vs < vp:
                raise SeisDeskError(f"row {number}: Vs {vs:g} is not between 0 and Vp {vp:g}")
            above_km = depth_km
        if self.vs[-1] == 0:
            raise SeisDeskError("the last row has a Vs of 0; a model must end in rock")
