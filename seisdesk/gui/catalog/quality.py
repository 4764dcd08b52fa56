"""The Quality tab: flags, stations and the expected location error."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTabWidget, QVBoxLayout, QWidget

from seisdesk.gui.lanes import Job
from seisdesk.gui.session import Session
from seisdesk.gui.widgets.labels import Line
from seisdesk.workflows.progress import Progress
from seisdesk.workflows.quality import QualityReport, check_quality
from seisdesk.workflows.quality_evidence import StationRow, station_rows

from .quality_error_map import ErrorMapPage
from .quality_flags import FlagRow, FlagsPage, flag_rows
from .quality_stations import StationsPage

_Found = tuple[QualityReport, list[FlagRow], list[StationRow]]


class QualityView(QWidget):
    """It tests the catalog when it comes into view, if the events have changed since last time."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.report: QualityReport | None = None
        self._job: Job | None = None
        self._stale = True
        self.flags, self.stations = FlagsPage(session), StationsPage()
        self.errors = ErrorMapPage(session)
        self.pages = QTabWidget()
        self.pages.setDocumentMode(True)
        self.pages.addTab(self.flags, "Flags")
        self.pages.addTab(self.stations, "Stations")
        self.pages.addTab(self.errors, "Expected error")
        self.status, self.button = Line(tone="muted"), QPushButton("Test again")
        top, layout = QHBoxLayout(), QVBoxLayout(self)
        top.setContentsMargins(6, 4, 6, 0)
        top.addWidget(self.status, 1)
        top.addWidget(self.flags.kinds)
        top.addWidget(self.button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(top)
        layout.addWidget(self.pages, 1)

        self.button.clicked.connect(self._on_button)
        self.flags.kinds.activated.connect(self._show_flags)
        self.flags.opened.connect(self._open)
        self.stations.opened.connect(self._open)
        self.flags.chart.pointed.connect(session.pointed)
        self.stations.history.pointed.connect(session.pointed)
        session.events_changed.connect(self._on_events)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self._test()

    def _show_flags(self) -> None:
        self.pages.setCurrentWidget(self.flags)

    def _on_button(self) -> None:
        if self._job:
            self._job.progress.cancel()
        else:
            self._test()

    def _on_events(self) -> None:
        self._stale = True
        if self.isVisible() and self.report and not self.report.catalog.readings.event_ids:
            self._test()
        elif not self._job:
            self._describe()

    def _test(self) -> None:
        if self._job:
            return
        project = self._session.project

        def work(progress: Progress) -> _Found:
            report = check_quality(project, progress)
            return report, flag_rows(report), station_rows(report)

        self._stale = False
        self._job = self._session.lanes.batch("Testing quality", work, self._take, self._stopped)
        self.status.say("Testing the catalog…", "muted")
        self.button.setText("Stop")

    def _take(self, found: _Found) -> None:
        self._finish()
        self.report, flags, stations = found
        self.flags.show_report(self.report, flags)
        self.stations.show_report(self.report, stations)
        self._describe()

    def _stopped(self, cause: str) -> None:
        self._finish()
        self.status.say(f"The test did not finish. {cause}", "warning")

    def _finish(self) -> None:
        self._job = None
        self.button.setText("Test again")

    def _describe(self) -> None:
        if self.report and self._stale:
            self.status.say("Events have changed since they were tested.", "warning")
        elif self.report:
            self.status.say(" ".join((self.report.summary, *self.report.untested)), "muted")

    def _open(self, event_id: str, station: str | None) -> None:
        if event_id not in self._session.summaries:
            self._session.say(f"Event {event_id} is no longer in the project.", "warning")
            return
        self._session.selection.open(event_id, station)
