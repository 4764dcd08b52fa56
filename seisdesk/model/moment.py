"""Seismic moment and moment magnitude, in the IASPEI form: log₁₀ M₀ = 1.5 Mw + 9.1, in N·m."""

import math
from typing import TypeVar

from .record import Floats

DECADES_PER_MAGNITUDE = 1.5
_DECADES_AT_ZERO = 9.1

_Size = TypeVar("_Size", float, Floats)


def magnitude_of_moment(moment_nm: float) -> float:
    return (math.log10(moment_nm) - _DECADES_AT_ZERO) / DECADES_PER_MAGNITUDE


def moment_of_magnitude(mw: _Size) -> _Size:
    return 10 ** (DECADES_PER_MAGNITUDE * mw + _DECADES_AT_ZERO)
