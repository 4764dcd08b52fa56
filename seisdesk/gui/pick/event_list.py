"""The list of events, with its filter."""

from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from seisdesk.gui.session import Session
from seisdesk.gui.theme import theme
from seisdesk.gui.widgets.labels import Line
from seisdesk.gui.widgets.table import Column, RecordTable
from seisdesk.model import EventSummary, SeisDeskError
from seisdesk.model.plural import counted
from seisdesk.model.time import display_time
from seisdesk.workflows.event_filter import FILTER_HELP, parse_filter

_STATUS_SIGNS = {"automatic": "", "accepted": "✓", "rejected": "✕"}

_COLUMNS: tuple[Column[EventSummary], ...] = (
    Column(
        "✓", lambda e: e.status, _STATUS_SIGNS.__getitem__, "Accepted ✓, rejected ✕ or unreviewed"
    ),
    Column("Time (UTC)", lambda e: e.time_ns, lambda ns: display_time(ns, 0), "Origin time"),
    Column("M", lambda e: e.magnitude, ".1f", "Magnitude"),
    Column("z km", lambda e: e.depth_km, ".1f", "Depth below sea level (km)"),
    Column("RMS s", lambda e: e.rms_s, ".2f", "Root mean square of the residuals (s)"),
    Column("Gap °", lambda e: e.gap_deg, ".0f", "Widest sector without a station (degrees)"),
    Column("Picks", lambda e: e.n_picks, "d", "Number of picks"),
    Column("Id", lambda e: e.id),
)


class EventList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.filter = QLineEdit()
        self.filter.setPlaceholderText("Filter, e.g. gap<180 rms<0.3")
        self.filter.setToolTip(FILTER_HELP)
        self.filter.setClearButtonEnabled(True)
        self.table = RecordTable(
            "events",
            _COLUMNS,
            lambda each: each.id,
            color=lambda each: theme.colors.muted if each.status == "rejected" else None,
        )
        self.table.make_compact()
        self.table.sort_by(1)
        self.footer = Line()
        self.footer.setContentsMargins(4, 0, 4, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self.filter, self.table, self.footer):
            layout.addWidget(widget)
        self.filter.textChanged.connect(self._fill)
        self.filter.returnPressed.connect(self.table.setFocus)
        self.table.chosen.connect(lambda summary: session.focus.show(summary.id))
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

    def _fill(self) -> None:
        everything = self._session.summaries.values()
        try:
            passes = parse_filter(self.filter.text())
        except SeisDeskError as error:
            self.footer.say(str(error), "error")
            return
        self.table.hint = (
            "No event passes the filter."
            if everything
            else "No events yet. Pick an onset, press Ctrl+N, or drop a phase file here."
        )
        self.table.set_records(filter(passes, everything))
        shown, total = len(self.table.records), len(everything)
        share = "" if shown == total else f"{shown:,} of "
        self.footer.say(share + counted(total, "event"), "muted")
        self._follow()

    def _follow(self) -> None:
        wanted = self._session.focus.wanted_id
        if wanted not in (each.id for each in self.table.selected_records()):
            self.table.select([wanted])
