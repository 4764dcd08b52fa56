"""Velocities on axes of depth, latitude and longitude, as in the IRIS Earth Model Collaboration."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from seisdesk.model import Floats, SeisDeskError

from ..contents import Contents
from ..netcdf_variables import attribute_text, axis_role, unpacked
from ..source import Source
from ..tables.columns import unit_named
from ..units import depth_scale
from .columns import geographic
from .resampling import in_km_s, require_nodes, resampled

_NAMES = {
    "vp": r"vp|vpv|vpfinal|pvelocity|velocityp|pvel",
    "vs": r"vs|vsv|vsfinal|svelocity|velocitys|svel",
    "ratio": r"vpvs|vpvsratio",
}
_VERTICAL = re.compile(r"z|dep.*|elev.*|height|alt.*", re.IGNORECASE)


def holds_volume(variables: Mapping[str, Any]) -> bool:
    return any(_velocity(name) or _relative(name) for name in _solid(variables))


def read(source: Source, variables: Mapping[str, Any]) -> Contents:
    names: dict[str, str] = {}
    for name in sorted(_solid(variables), key=len):
        if "%" not in attribute_text(variables[name], "units"):
            names.setdefault(_velocity(name), name)
    if not {"vp", "vs"} & set(names):
        raise SeisDeskError("it holds only perturbations; add the reference model to make km/s")
    first = variables[names.get("vp") or names["vs"]]
    axes = {_role(name, variables[name]): name for name in first.dimensions if name in variables}
    if not {"east", "north", "down"} <= set(axes):
        raise SeisDeskError("its velocities are not on axes of longitude, latitude and depth")
    order = [axes[role] for role in ("east", "north", "down")]
    require_nodes(*(variables[name].shape[0] for name in order))
    east, north, depths = (unpacked(variables[name], float) for name in order)

    def values(role: str) -> Floats:
        variable = variables[names[role]]
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        if {name for name, size in sizes.items() if size != 1} != set(order):
            raise SeisDeskError(f"{names[role]} must have the axes {', '.join(order)} and no other")
        if names[role].lower() in ("vpv", "vsv"):
            source.note(f"{names[role]} was taken as the isotropic velocity")
        turned = np.moveaxis(unpacked(variable), [list(sizes).index(n) for n in order], (0, 1, 2))
        table = turned.reshape(len(east) * len(north), -1)
        unit = attribute_text(variable, "units").lower()
        unit = "km/s" if unit.startswith("k") else "ms" if unit.startswith("m") else ""
        return table if role == "ratio" else in_km_s(table, unit, source)

    vs = values("vs") if "vs" in names else None
    if "vp" in names:
        vp = values("vp")
        if vs is None and "ratio" in names:
            ratio = values("ratio")
            vs = vp / np.where(ratio > 0, ratio, np.nan)
    elif "ratio" in names:
        vp = values("vs") * values("ratio")
    else:
        source.note("there is no Vp; Vp/Vs was taken to be 1.732")
        vp = values("vs") * np.sqrt(3)

    vertical = variables[order[2]]
    unit = unit_named(attribute_text(vertical, "units")) or ""
    depths = depths * depth_scale(depths.tolist(), source, unit)
    positive = attribute_text(vertical, "positive").lower()
    if not positive:
        heights = order[2][0].lower() in "eha" or -depths.min() > depths.max()
        positive = "up" if heights else "down"
        source.note(f"{order[2]} was read as positive {positive}, from sea level")
    if "surface" in attribute_text(vertical, "long_name").lower():
        source.note("its depths are said to be below the surface; they were taken from sea level")
    depths_km = -depths if positive == "up" else depths
    volume = resampled(source, source.name, geographic(east, north), depths_km, vp, vs)
    return Contents(volumes=(volume,))


def _solid(variables: Mapping[str, Any]) -> list[str]:
    return [name for name, each in variables.items() if sum(n > 1 for n in each.shape) >= 3]


def _velocity(name: str) -> str:
    letters = re.sub(r"[\W_]", "", name.lower())
    return next((role for role, pattern in _NAMES.items() if re.fullmatch(pattern, letters)), "")


def _relative(name: str) -> bool:
    return bool(re.match(r"d(ln)?v[ps]", name.lower()))


def _role(name: str, variable: Any) -> str:
    return "down" if _VERTICAL.fullmatch(name) else axis_role(name, variable)
