"""The ways in which travel-time and location code is compiled."""

from seisdesk.model.compilation import njit

kernel = njit(nogil=True, cache=True, error_model="numpy", no_cfunc_wrapper=True)
"""For a function that Python calls, or that makes arrays. Division is unchecked."""

_BARE = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True, "_nrt": False}

routine = njit(error_model="numpy", **_BARE)
"""For a function that only compiled code calls, and that neither makes nor returns an array.

Leaving out the wrappers shortens compilation, and leaving out reference counts speeds up each ray.
"""

inlined = njit(error_model="numpy", forceinline=True, **_BARE)
"""A `routine` so short that handing it an array would cost more than its work."""
