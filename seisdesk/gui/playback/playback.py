"""The playback panel."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from seisdesk.gui.session import Session
from seisdesk.gui.traces.view import TraceView
from seisdesk.model import ChannelId
from seisdesk.model.time import to_ns
from seisdesk.model.trigger import Trigger


class Playback(QWidget):
    window_changed = Signal()
    """`window_ns` or `channels` has changed; while playing or dragging, in every frame."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.trial_triggers: Sequence[Trigger] | None = None
        self.traces = TraceView("playback")
        QVBoxLayout(self).addWidget(self.traces)
        self.traces.time_range_changed.connect(self.window_changed)

    @property
    def window_ns(self) -> tuple[int, int]:
        return to_ns(self.traces.frame.left), to_ns(self.traces.frame.right)

    @property
    def channels(self) -> list[ChannelId]:
        """Those of the rows in view."""
        return [row.channel for row in self.traces.rows]

    def show_window(self, start_ns: int, end_ns: int) -> None:
        self.traces.set_time_range(start_ns / 1e9, end_ns / 1e9)

    def show_trial_triggers(self, triggers: Sequence[Trigger] | None) -> None:
        """Mark triggers that are not stored; None takes them away."""
        self.trial_triggers = triggers
