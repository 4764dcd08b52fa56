"""The Magnitudes tab: each station's regression on a reference catalog, and storing the lines."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from seisdesk.gui.session import Session
from seisdesk.gui.theme import theme
from seisdesk.gui.widgets.files import ask_files
from seisdesk.gui.widgets.labels import Line
from seisdesk.gui.widgets.table import Column, RecordTable
from seisdesk.model import SeisDeskError
from seisdesk.model.calibration import Calibration
from seisdesk.model.plural import counted
from seisdesk.project import EVENTS, Changes
from seisdesk.project.tables import CALIBRATIONS
from seisdesk.workflows.magnitude import measure_magnitudes
from seisdesk.workflows.magnitude_calibration import (
    CALIBRATED_TYPES,
    Regression,
    regressions,
    store_calibrations,
)

from .magnitudes_chart import RegressionChart

_Found = tuple[list[Regression], list[Calibration], str]


class MagnitudesView(QWidget):
    """`open_event` is given the id of an event whose dot is clicked."""

    def __init__(self, session: Session, open_event: Callable[[str], object]) -> None:
        super().__init__()
        self._session = session
        self._file: Path | None = None
        self._stored: list[Calibration] = []
        self._stale = True
        self.kind, self.reference, self.line = QComboBox(), QComboBox(), Line()
        self.kind.addItems(CALIBRATED_TYPES)
        self.kind.activated.connect(self.refresh)
        self.reference.addItems(["against imported magnitudes", "against a file…"])
        self.reference.activated.connect(self._choose_reference)
        self.measure = self._button("Measure", "This type, for unreviewed events", self._measure)
        self.store = self._button("Calibrate", "Correct each station by its line", self._store)
        self.clear = self._button("Remove", "This type's calibration", partial(self._replace, []))
        columns: tuple[Column[Regression], ...] = (
            Column("Station", lambda r: r.station),
            Column("Events", lambda r: sum(r.kept), "d", "Those within 0.5 of the first line"),
            Column("a", lambda r: r.line and r.line.slope, ".2f", "Slope; 1 if it is not settled"),
            Column("b", lambda r: r.line and r.line.intercept, "+z.2f", "Intercept"),
            Column("σ", lambda r: r.line and r.line.scatter, ".2f", "Scatter about the line"),
            Column("State", self._state),
        )
        self.table = RecordTable(
            "magnitude-calibration",
            columns,
            lambda r: r.station,
            color=lambda r: None if r.line else theme.colors.muted,
        )
        self.chart = RegressionChart(open_event)
        self.chart.pointed.connect(session.pointed)
        self.table.chosen.connect(self._draw)
        self._lay_out()
        session.stored.connect(self._on_stored)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self.refresh()

    def refresh(self) -> None:
        project, kind, file = self._session.project, self.kind.currentText(), self._file
        self._stale = False
        self.store.setEnabled(False)

        def fit() -> _Found:
            stored = [each for each in project.all(CALIBRATIONS) if each.type == kind]
            try:
                return regressions(project, kind, file), stored, ""
            except SeisDeskError as error:
                return [], stored, str(error)

        self._session.lanes.interactive("magnitude regressions", fit, self._take)

    def _button(self, text: str, tooltip: str, act: Callable[[], object]) -> QPushButton:
        button = QPushButton(text)
        button.setToolTip(tooltip)
        button.clicked.connect(lambda: act())
        return button

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        for widget in (self.kind, self.measure, self.reference, self.line, self.store, self.clear):
            top.addWidget(widget, int(widget is self.line))
        splitter = QSplitter(Qt.Orientation.Horizontal)
        splitter.addWidget(self.table)
        splitter.addWidget(self.chart)
        splitter.setSizes([400, 600])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 0)
        layout.addLayout(top)
        layout.addWidget(splitter, 1)

    def _state(self, row: Regression) -> str:
        if row.line in self._stored:
            return "in use"
        if any(each.station == row.station for each in self._stored):
            return "another line in use"
        return "" if row.line else "too few events"

    @property
    def _lines(self) -> list[Calibration]:
        return [each.line for each in self.table.records if each.line]

    def _take(self, found: _Found) -> None:
        rows, self._stored, why = found
        self.table.set_records(rows)
        self.store.setEnabled(bool(self._lines) and set(self._lines) != set(self._stored))
        self.clear.setEnabled(bool(self._stored))
        self.line.say(f"{counted(len(self._stored), 'station')} calibrated", "muted")
        if not rows:
            self.chart.show_regression(None, f"Nothing to fit: {why}.")
            return
        (row, *_) = self.table.selected_records() or self.table.records
        self.table.select([row.station])
        self._draw(row)

    def _draw(self, row: Regression) -> None:
        self.chart.show_regression(row, self.kind.currentText())

    def _choose_reference(self, index: int) -> None:
        paths = ask_files(self, "Reference catalog") if index else []
        self._file = paths[0] if paths else None
        self.reference.setCurrentIndex(int(bool(paths)))
        self.reference.setItemText(1, f"against {paths[0].name}" if paths else "against a file…")
        self.refresh()

    def _measure(self) -> None:
        session, kind = self._session, self.kind.currentText()
        session.lanes.batch(
            f"Measuring {kind}",
            lambda progress: measure_magnitudes(session.project, kind, progress=progress),
            lambda report: session.report(report.summary, report.problems),
        )

    def _store(self) -> None:
        self._replace(self._lines)

    def _replace(self, lines: list[Calibration]) -> None:
        session, kind = self._session, self.kind.currentText()
        session.lanes.batch(
            "Calibrating",
            lambda progress: store_calibrations(session.project, kind, lines, progress=progress),
            lambda _: session.say(f"{kind} is calibrated at {counted(len(lines), 'station')}."),
        )

    def _on_stored(self, changes: Changes) -> None:
        if changes.of(EVENTS) or changes.of(CALIBRATIONS):
            self._stale = True
            if self.isVisible():
                self.refresh()
