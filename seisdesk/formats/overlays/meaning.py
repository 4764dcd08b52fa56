"""Whether a grid is bathymetry or a surface at depth, in which unit, and which way is up."""

import re
from typing import Literal

import numpy as np

from seisdesk.model import SeisDeskError
from seisdesk.model.grid import Grid
from seisdesk.model.overlay import Overlay, OverlayData

from ..contents import Contents, LengthUnit
from ..limits import GRID_NODES
from ..source import Source
from ..tables.columns import unit_named
from ..units import DEEPEST_KM

_DEEPEST_SEA_M = 11_500
_BURIED = re.compile(r"slab|moho|interface|basement|plate\b")
_GROUND = re.compile(r"bathy|topo|relief|elev|altitude|height|gebco|sea.?floor")


def require_grid_size(rows: int, columns: int) -> None:
    """To be called before any values are read."""
    if max(rows, 1) * max(columns, 1) > GRID_NODES:
        raise SeisDeskError(
            f"its {columns:,} × {rows:,} nodes are more than the {GRID_NODES:,} that a grid may"
            " have; cut it to your region or resample it"
        )


def grid_contents(
    source: Source, grid: Grid, words: str = "", unit: str = "", positive: str = ""
) -> Contents:
    """`words` are the file's own names for the values; `unit` and `positive` what it states."""
    low, high = grid.limits
    if np.isnan(low):
        raise SeisDeskError("every value of the grid is missing")
    stated = unit_named(unit)
    if unit and stated not in ("m", "km"):
        raise SeisDeskError(f"its values are in {unit}; a grid must hold heights or depths")
    words, largest = words.lower(), max(-low, high)
    if _BURIED.search(words) or _GROUND.search(words):
        ground = not _BURIED.search(words)
    elif stated:
        ground = stated == "m" and largest <= _DEEPEST_SEA_M
    else:
        # A buried surface stays on one side of sea level, while a coast has both.
        ground = largest <= _DEEPEST_SEA_M and (largest > DEEPEST_KM or low < 0 < high)
    metres = largest > (_DEEPEST_SEA_M / 1000 if ground else DEEPEST_KM)
    given = source.options.elevation_unit if ground else source.options.depth_unit
    length: LengthUnit = "m" if (stated or given or ("m" if metres else "km")) == "m" else "km"
    down = low >= 0 and bool(re.search("depth|bathy", words)) if ground else high > -low
    down = {"down": True, "up": False}.get(positive.lower(), down)
    sense: Literal["up", "down"] = "down" if down else "up"
    overlay = Overlay(source.name, "bathymetry" if ground else "surface", length, sense)
    source.note(
        f"its values{'' if stated else ' have no unit and'} run from {low:g} to {high:g}, and were"
        f" read as {overlay.reading}; Grids and lines, in a map's menu, corrects that"
    )
    return Contents(overlays=((overlay, OverlayData.of(overlay.name, grid)),))
