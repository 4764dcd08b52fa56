"""The list of events, with its filter."""

from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from seisdesk.gui.session import Session
from seisdesk.gui.theme import theme
from seisdesk.gui.widgets.labels import Line
from seisdesk.gui.widgets.table import RecordTable
from seisdesk.model import SeisDeskError
from seisdesk.model.plural import counted
from seisdesk.workflows.event_filter import FILTER_HELP, parse_filter

from .columns import event_columns
from .details import EventDetails


class EventList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._passes, self._complaint = parse_filter(""), ""
        self._followed: str | None = None
        self.filter = QLineEdit()
        self.filter.setPlaceholderText("Filter, e.g. gap<180 rms<0.3")
        self.filter.setToolTip(FILTER_HELP)
        self.filter.setClearButtonEnabled(True)
        self.table = RecordTable(
            "events",
            event_columns(session),
            lambda each: each.id,
            color=lambda each: theme.colors.muted if each.status == "rejected" else None,
        )
        self.table.make_compact()
        self.table.sort_by(1)
        self.details = EventDetails(session)
        self.footer = Line()
        self.footer.setContentsMargins(4, 0, 4, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self.filter, self.table, self.details, self.footer):
            layout.addWidget(widget)
        self.filter.textChanged.connect(self._fill)
        self.filter.returnPressed.connect(self.table.setFocus)
        self.table.chosen.connect(lambda summary: session.focus.show(summary.id))
        self.table.selectionModel().selectionChanged.connect(self._describe)
        self.details.finished.connect(self.table.setFocus)
        session.events_changed.connect(self._fill)
        session.focus.switched.connect(self._follow)
        self._fill()

    def neighbour(self, step: int) -> str | None:
        """The event so many rows from the wanted one, in the list's present order."""
        records, focus = self.table.records, self._session.focus
        index = next((i for i, each in enumerate(records) if each.id == focus.wanted_id), None)
        if index is not None:
            return records[index + step].id if 0 <= index + step < len(records) else None
        # The event is not in the list, so go by time.
        time_ns = focus.shown.time_ns if focus.shown else None
        beyond = [e for e in records if time_ns is None or (e.time_ns - time_ns) * step > 0]
        return min(beyond, key=lambda each: each.time_ns * step).id if beyond else None

    def step(self, step: int) -> None:
        if event_id := self.neighbour(step):
            self._session.focus.show(event_id)
        else:
            self._session.say(f"There is no {'next' if step > 0 else 'previous'} event.", "muted")

    def _fill(self) -> None:
        everything = self._session.summaries.values()
        try:
            passes = parse_filter(self.filter.text())
        except SeisDeskError as error:
            # The last filter that made sense stays in force, and the list stays up to date.
            passes, self._complaint = self._passes, str(error)
        else:
            self._passes, self._complaint = passes, ""
        self.table.hint = (
            "No event passes the filter."
            if everything
            else "No events yet. Pick an onset, press Ctrl+N, or drop a phase file here."
        )
        self.table.set_records(self._session.columns.summaries[passes(self._session.columns)])
        self._follow()
        self._describe()

    def _describe(self) -> None:
        selected = self.table.selected_records()
        self.details.show_events(selected)
        shown, everything = len(self.table.records), self._session.summaries.values()
        text = ("" if shown == len(everything) else f"{shown:,} of ") + counted(
            len(everything), "event"
        )
        if len(selected) > 1:
            text += f", {len(selected):,} selected"
        elif waiting := sum(each.status == "automatic" for each in everything):
            text += f", {waiting:,} to review"
        self.footer.say(self._complaint or text, "error" if self._complaint else "muted")

    def _follow(self) -> None:
        wanted = self._session.focus.wanted_id
        selected = [each.id for each in self.table.selected_records()]
        if wanted not in selected and (self._followed != wanted or not selected):
            self.table.select([wanted])
        self._followed = wanted
