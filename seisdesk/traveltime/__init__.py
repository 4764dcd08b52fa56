"""Compiled first-arrival times and their derivatives.

`interface` is what the locator and the stacks see of any earth; `layered` is the one-dimensional
earth behind it, with `profile` preparing a model and `rays` tracing through it. `globe` has the
geometry that kernels share. Importing loads numba but compiles nothing.
"""

from .interface import Arrivals, Receivers, TravelTimes
from .layered import LayeredTimes

__all__ = ["Arrivals", "LayeredTimes", "Receivers", "TravelTimes"]
