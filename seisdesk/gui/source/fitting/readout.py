"""The source parameters of the model in hand, each over its range if a search has given one."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from seisdesk.gui.theme import theme
from seisdesk.gui.widgets.labels import small_font
from seisdesk.model.fault import FaultFit

from .wording import FIELDS, value_of

FIGURES = tuple(name for name in FIELDS if name not in ("rupture_velocity_km_s", "direction_deg"))


def paint_figures(painter: QPainter, area: QRectF, fit: FaultFit, names: Sequence[str]) -> None:
    """A row of `FIELDS`, with three lines for each."""
    small, large = small_font(), small_font()
    large.setPointSizeF(small.pointSizeF() * 1.25)
    width, side = area.width() / len(names), Qt.AlignmentFlag
    for index, name in enumerate(names):
        field = FIELDS[name]
        box = QRectF(area.left() + index * width, area.top(), width - 4, area.height() - 2)
        painter.setFont(large)
        painter.setPen(theme.colors.text)
        painter.drawText(box, side.AlignVCenter, field.text(value_of(fit, name)))
        painter.setFont(small)
        painter.setPen(theme.colors.muted)
        painter.drawText(box, side.AlignTop, field.title)
        if name in fit.ranges:
            painter.drawText(box, side.AlignBottom, field.span(*fit.ranges[name]))


class Readout(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.fit: FaultFit | None = None
        self.setFixedHeight(3 * self.fontMetrics().height() + 2)
        theme.changed.connect(self.update)

    def show_fit(self, fit: FaultFit | None) -> None:
        self.fit = fit
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.fit:
            with QPainter(self) as painter:
                paint_figures(painter, QRectF(self.rect()).adjusted(6, 0, 0, 0), self.fit, FIGURES)
