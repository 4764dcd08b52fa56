"""The user's own grids and lines: bathymetry, a slab or another surface, faults and boundaries."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .grid import Grid
from .packing import packed, unpacked
from .record import Floats, Record

OverlayKind = Literal["bathymetry", "surface", "lines"]


class Overlay(Record, frozen=True):
    """How a grid's values are to be read. It is kept apart from them, so a correction is cheap."""

    name: str
    kind: OverlayKind
    unit: Literal["m", "km"] = "km"
    positive: Literal["up", "down"] = "down"
    shown: bool = True
    corrected: bool = False
    """By the user, so that importing the file again changes nothing."""
    path: str = ""
    """The file that it came from, which is not needed again."""

    @property
    def reading(self) -> str:
        kind = "bathymetry" if self.kind == "bathymetry" else "a surface at depth"
        return f"{kind} in {self.unit}, positive {self.positive}"


class Surface(Record, frozen=True):
    """`grid` holds depths in km below sea level, whatever its file had."""

    name: str
    grid: Grid

    def depth_km(self, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
        """NaN where the surface is not defined."""
        return self.grid.at(latitude, longitude)


class Lines(Record, frozen=True, eq=False):
    """The points of all lines in a row, with a NaN after each line, which has one of `labels`."""

    latitudes: Floats
    longitudes: Floats
    labels: Sequence[str]

    def label_at(self, point: int) -> str:
        return self.labels[int(np.isnan(self.latitudes[:point]).sum())]


class OverlayData(Record, frozen=True):
    """Deflated little-endian arrays: float64 degrees, and for a grid float32 values by row."""

    name: str
    latitudes: bytes
    longitudes: bytes
    values: bytes = b""
    labels: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str, shape: Grid | Lines) -> "OverlayData":
        degrees = packed(shape.latitudes, "<f8"), packed(shape.longitudes, "<f8")
        if isinstance(shape, Lines):
            return cls(name, *degrees, labels=tuple(shape.labels))
        return cls(name, *degrees, packed(shape.values, "<f4"))

    def lines(self) -> Lines:
        return Lines(*self._degrees(), self.labels)

    def surface(self, overlay: Overlay) -> Surface:
        latitudes, longitudes = self._degrees()
        values = unpacked(self.values, "<f4").reshape(len(latitudes), -1)
        scale = (0.001 if overlay.unit == "m" else 1) * (-1 if overlay.positive == "up" else 1)
        return Surface(overlay.name, Grid(latitudes, longitudes, values * scale))

    def _degrees(self) -> tuple[Floats, Floats]:
        return unpacked(self.latitudes, "<f8"), unpacked(self.longitudes, "<f8")
