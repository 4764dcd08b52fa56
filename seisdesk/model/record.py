"""The base of every frozen value, and the array type that the numerical code shares."""

from typing import Any

import msgspec
import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

__all__ = ["Floats", "Record", "replace"]

Floats = NDArray[np.floating[Any]]


class Record(msgspec.Struct, frozen=True, omit_defaults=True):
    """An immutable value; `replace(record, field=...)` gives a changed copy.

    A project stores records as JSON and leaves out fields that have their default. The names and
    defaults of a stored record's fields are therefore part of the project format. A stored field
    that is missing is `None`, since JSON has no NaN.
    """
