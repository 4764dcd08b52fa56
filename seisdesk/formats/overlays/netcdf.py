"""Grids in netCDF-3 and netCDF-4, by the COARDS and CF conventions or in GMT's old layout."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from seisdesk.model import SeisDeskError
from seisdesk.model.grid import Grid

from ..contents import Contents
from ..netcdf_variables import attribute_number, attribute_text, axis_role, unpacked
from ..source import Source
from .meaning import grid_contents, require_grid_size

_HEIGHTS = re.compile(r"^z$|dep|elev|topo|bathy|relief|height|altitude", re.IGNORECASE)


def read(source: Source, variables: Mapping[str, Any], title: str) -> Contents:
    if {"x_range", "y_range", "spacing", "dimension", "z"} <= set(variables):
        name, grid = "z", _old_gmt(variables)
    else:
        name, grid = _coards(source, variables)
    values = variables[name]
    words = " ".join(
        (name, attribute_text(values, "long_name"), attribute_text(values, "standard_name"), title)
    )
    unit = attribute_text(values, "units")
    # GMT writes these where it was told no unit.
    unit = "" if unit in ("z", "user_z_unit") else unit
    return grid_contents(source, grid, words, unit, attribute_text(values, "positive"))


def _coards(source: Source, variables: Mapping[str, Any]) -> tuple[str, Grid]:
    roles = {
        name: axis_role(name, each) for name, each in variables.items() if len(each.shape) == 1
    }
    axes = {variables[name].dimensions[0]: name for name, role in roles.items() if role}
    found = {}
    for name, each in variables.items():
        sizes = zip(each.dimensions, each.shape, strict=True)
        spanned = [axes.get(dimension, "") for dimension, size in sizes if size != 1]
        if sorted(roles.get(axis, "") for axis in spanned) == ["east", "north"]:
            found[name] = spanned
    if not found:
        raise SeisDeskError("it holds no two-dimensional grid of longitude and latitude")
    name = next(filter(_HEIGHTS.search, found), next(iter(found)))
    if len(found) > 1:
        source.note(f"of its grids {', '.join(found)}, only {name} was read")
    first, second = (variables[axis] for axis in found[name])
    require_grid_size(first.shape[0], second.shape[0])
    values = unpacked(variables[name]).reshape(first.shape[0], second.shape[0])
    if roles[found[name][0]] == "east":
        first, second, values = second, first, values.T
    return name, Grid.of(unpacked(first, float), unpacked(second, float), values)


def _old_gmt(variables: Mapping[str, Any]) -> Grid:
    """One row after another from the north; with `node_offset` the ranges are of cells' edges."""
    require_grid_size(1, variables["z"].shape[0])
    columns, rows = (int(each) for each in variables["dimension"][:2])
    values = unpacked(variables["z"]).reshape(rows, columns)
    inset = np.array([0.5, -0.5]) * attribute_number(variables["z"], "node_offset", 0)
    east, north = (
        np.interp(np.arange(count), (0, count - 1), variables[name][:2] + inset * step)
        for name, step, count in zip(
            ("x_range", "y_range"), variables["spacing"][:2], (columns, rows), strict=True
        )
    )
    return Grid.of(north, east, values[::-1])
