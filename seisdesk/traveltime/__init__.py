"""Compiled first-arrival times and their derivatives.

`interface` is what the locator and the stacks see of any earth; `layered` is the one-dimensional
earth behind it, with `profile` preparing a model and `rays` tracing through it. `eikonal_times` is
the three-dimensional one: `eikonal_medium` prepares a volume, `eikonal` solves for each station's
fields and `eikonal_tracer` reads them. `globe` and `plane` have the geometry that kernels share.
`spherical` takes a one-dimensional earth to any distance, with the tables of `spherical_table` and
the models of `standard`. Importing loads numba but compiles nothing.
"""

from .interface import Arrivals, Receivers, TravelTimes
from .layered import LayeredTimes

__all__ = ["Arrivals", "LayeredTimes", "Receivers", "TravelTimes"]
