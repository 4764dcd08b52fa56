"""A grid as text: longitude, latitude and a value on each line, row after row."""

import re
from collections.abc import Sequence

import numpy as np

from seisdesk.model import Floats, SeisDeskError
from seisdesk.model.geodesy import wrapped_deg
from seisdesk.model.grid import Grid

from ..contents import Contents
from ..source import Source
from ..tables.columns import understand
from .meaning import grid_contents, require_grid_size

_SEPARATORS = str.maketrans(",;", "  ")
_NO_DATA = (-9999, -32767, -32768, -99999, 99999)
_BYTES_A_NODE = 25


def recognise(source: Source) -> bool:
    """Only by a lattice: one coordinate stands still while the other steps evenly."""
    try:
        table = _table(source.head_lines[:2000])[1]
    except ValueError:
        return False
    if len(table) < 9:
        return False
    steps = np.diff(table[:, :2], axis=0)
    fast = int(steps[0, 0] == 0)
    even = np.isclose(steps[:, fast], steps[0, fast], rtol=0.05, atol=0)
    return bool(steps[0, fast] and (even & (steps[:, 1 - fast] == 0)).mean() > 0.66)


def read(source: Source) -> Contents:
    require_grid_size(1, source.path.stat().st_size // _BYTES_A_NODE)
    heading, table = _table(source.text.split("\n"))
    first, second, values = table.T
    cells = re.findall(r"[^\s,;]+(?:\s+[(\[][^)\]]*[)\]])?", heading)
    columns = understand(cells) if len(cells) == 3 else {}
    if "latitude" in columns:
        swapped = columns["latitude"].place == 0
    else:
        swapped = bool(np.abs(second).max() > 90)
        order = "latitude, longitude" if swapped else "longitude, latitude"
        source.note(f"its columns were read as {order} and value; a heading settles it")
    latitudes, row = np.unique(first if swapped else second, return_inverse=True)
    east = second if swapped else first
    if not np.isfinite(east).all():
        raise SeisDeskError("one of its longitudes is not a number")
    # The widest gap lies outside the grid, which matters if it crosses 180°.
    if len(gaps := np.diff(np.unique(east))) and gaps.max() > 180:
        east = wrapped_deg(east, 180 if east.min() < 0 else 0)
    longitudes, column = np.unique(east, return_inverse=True)
    require_grid_size(len(latitudes), len(longitudes))
    if len(latitudes) * len(longitudes) > 20 * len(table):
        raise SeisDeskError("its points do not lie on a grid of longitude and latitude")
    if (absent := np.isin(values, _NO_DATA) & np.isin(values, (values.min(), values.max()))).any():
        source.note(f"values of {values[absent][0]:g} were read as missing")
    nodes = np.full((len(latitudes), len(longitudes)), np.nan, np.float32)
    nodes[row, column] = np.where(absent, np.nan, values)
    unit = next((each.unit for each in columns.values() if each.place == 2), "")
    grid = Grid.of(latitudes, longitudes, nodes)
    return grid_contents(source, grid, f"{heading} {source.name}", unit)


def _table(lines: Sequence[str]) -> tuple[str, Floats]:
    """The line above the numbers, and the numbers. Raises ValueError unless there are three."""
    start = next((i for i, text in enumerate(lines[:30]) if re.match(r"\s*[+-]?\.?\d", text)), None)
    if start is None:
        raise ValueError("it has no rows of numbers")
    table = np.loadtxt((text.translate(_SEPARATORS).strip() for text in lines[start:]), ndmin=2)
    if table.shape[1] != 3:
        raise ValueError("a row must hold longitude, latitude and one value")
    return lines[start - 1].strip("#% \r") if start else "", table
