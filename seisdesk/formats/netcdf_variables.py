"""A netCDF variable's values and attributes, from either of the libraries that read one."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

_UNWRITTEN = 1e30
"""netCDF's default fill value for floats is beyond this."""


def axis_role(name: str, variable: Any) -> str:
    """`east`, `north`, or nothing for an axis that is not in degrees."""
    unit = attribute_text(variable, "units").lower()
    if unit and not unit.startswith("deg") and unit not in ("x", "y"):
        return ""
    for role, pattern in (("east", "x|lon.*|deg.*_e.*"), ("north", "y|lat.*|deg.*_n.*")):
        if any(re.fullmatch(pattern, each) for each in (name.lower(), unit)):
            return role
    return ""


def unpacked(variable: Any, kind: type = np.float32) -> NDArray[np.floating]:
    """Unpacked, with NaN for what is missing."""
    stored = np.asarray(variable[...])
    with np.errstate(over="ignore"):
        values: NDArray[np.floating] = stored.astype(kind)
    values[~(np.abs(values) < _UNWRITTEN)] = np.nan
    for name in ("_FillValue", "missing_value"):
        values[stored == attribute_number(variable, name, np.nan)] = np.nan
    values *= attribute_number(variable, "scale_factor", 1)
    values += attribute_number(variable, "add_offset", 0)
    return values


def _attribute(holder: Any, name: str) -> Any:
    return holder.attrs.get(name) if hasattr(holder, "attrs") else getattr(holder, name, None)


def attribute_text(holder: Any, name: str) -> str:
    value = _attribute(holder, name)
    text = value.decode(errors="replace") if isinstance(value, bytes) else value
    return text.strip(" \0") if isinstance(text, str) else ""


def attribute_number(holder: Any, name: str, default: float) -> float:
    value = _attribute(holder, name)
    return default if value is None else float(np.ravel(value)[0])
