"""The base of items that paint over a whole view in pixels, and the mapping to those pixels."""

from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QGraphicsItem


class Frame(NamedTuple):
    """A view's ranges and its size in pixels; y runs downwards in both."""

    left: float
    right: float
    top: float
    bottom: float
    width: float
    height: float

    @classmethod
    def of(cls, view: pg.ViewBox) -> "Frame":
        (left, right), (top, bottom) = view.viewRange()
        return cls(left, right, top, bottom, max(view.width(), 1.0), max(view.height(), 1.0))

    @property
    def x_per_pixel(self) -> float:
        return (self.right - self.left) / self.width

    @property
    def y_per_pixel(self) -> float:
        return (self.bottom - self.top) / self.height

    def column(self, x: float) -> float:
        return (x - self.left) / self.x_per_pixel

    def line(self, y: float) -> float:
        return (y - self.top) / self.y_per_pixel


class Canvas(QGraphicsItem):
    def __init__(self, view: pg.ViewBox, z: float) -> None:
        super().__init__(view)
        self.view = view
        self.setZValue(z)

    def boundingRect(self) -> QRectF:
        # The view clips its children, so one that is large enough never has to follow its size.
        return QRectF(0, 0, 20_000, 20_000)
