"""Text on screen. Qt renders whatever looks like HTML, so users' text goes through here."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLabel, QWidget


def small_font() -> QFont:
    font = QApplication.font()
    font.setPointSizeF(max(font.pointSizeF() * 0.85, 7.0))
    return font


def shrink_text(widget: QWidget) -> None:
    """By style sheet, since a font that is set directly is lost when the theme restyles."""
    widget.setStyleSheet(f"font-size: {small_font().pointSizeF():.1f}pt")


def plain_tooltip(text: str) -> str:
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


class Label(QLabel):
    """Plain text in a tone of the theme: plain, muted, warning or error."""

    def __init__(self, text: str = "", tone: str = "plain", *, wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.say(text, tone)

    def say(self, text: str, tone: str = "plain") -> None:
        self.setText(text)
        if tone != self.property("tone"):
            self.setProperty("tone", tone)
            self.style().polish(self)


class Line(Label):
    """One line that gives way to its neighbours: cut short on screen, whole in its tooltip."""

    def say(self, text: str, tone: str = "plain") -> None:
        super().say(text, tone)
        self.setToolTip(plain_tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        QPainter(self).drawText(area, int(self.alignment()), text)


def paint_hint(viewport: QWidget, text: str) -> None:
    """Say in the middle of an empty view what to do next."""
    painter = QPainter(viewport)
    painter.setPen(viewport.palette().placeholderText().color())
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    painter.drawText(viewport.rect().adjusted(16, 8, -16, -8), int(flags), text)
    painter.end()
