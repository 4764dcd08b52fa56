"""Where the text over the traces goes."""

import pytest
from PySide6.QtGui import QImage, QPainter

from seisdesk.gui.traces.overlays import Annotations
from seisdesk.gui.traces.rows import Mark, Row
from seisdesk.gui.traces.view import TraceView
from seisdesk.model import ChannelId, Pick

NOTE = "up (recorded downwards)"


class Scribe(QPainter):
    """Notes the box that the ink of each text fills."""

    def __init__(self, image):
        super().__init__(image)
        self.written = {}

    def drawText(self, at, text):
        self.written[text] = self.fontMetrics().tightBoundingRect(text).translated(at.toPoint())


@pytest.fixture
def written(qtbot):
    """The text on one row, given the pixel columns of its picks and its predictions."""
    view = TraceView("test")
    qtbot.addWidget(view)
    view.resize(700, 120)
    view.show()
    qtbot.waitExposed(view)
    row = Row("XX.A", ChannelId("XX", "A"), "Z", 0, 0, traces=[None], note=NOTE)
    view._layers[1].hide()
    view.set_rows([row])
    view.set_row_range(*view.extent)
    view.set_time_range(0, 10)

    def paint(picks, predictions):
        def time_ns(column):
            return row.time_at(column % view.frame.width * view.frame.x_per_pixel)

        view.marks = [Mark(row, phase, time_ns(x)) for phase, x in predictions.items()] + [
            Mark(row, phase, time_ns(x), Pick(phase, row.channel, phase, time_ns(x)))
            for phase, x in picks.items()
        ]
        image = QImage(view.size(), QImage.Format.Format_ARGB32)
        with Scribe(image) as scribe:
            Annotations(view).paint(scribe)
        return scribe.written

    return paint


def test_a_note_is_whole_and_makes_way_for_a_pick(written):
    box = written({"P": 300}, {})[NOTE]
    assert box.left() < 10
    assert box.top() >= 0
    assert written({"P": 80}, {})[NOTE].left() > 300
    assert written({"P": 80, "S": -60}, {}).keys() == {"P", "S"}


def test_a_prediction_is_named_only_where_the_name_covers_nothing(written):
    assert written({}, {"Ps": 200, "PwP": 300}).keys() == {NOTE, "Ps", "PwP"}
    assert written({}, {"Ps": 200, "PwP": 212}).keys() == {NOTE, "PwP"}
    assert written({"S": 315}, {"Ps": 200, "PwP": 300}).keys() == {NOTE, "Ps", "S"}
