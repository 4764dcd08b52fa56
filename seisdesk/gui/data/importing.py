"""The Import panel: adding files, what the project holds, and finding waveforms that have moved."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from seisdesk.formats.contents import ReadOptions
from seisdesk.formats.zones import zone_named
from seisdesk.gui.session import Session
from seisdesk.gui.widgets.files import ask_files, ask_folder
from seisdesk.gui.widgets.labels import Label
from seisdesk.model.plural import counted
from seisdesk.workflows.imported_tables import tables_among
from seisdesk.workflows.importing import ImportReport
from seisdesk.workflows.info import describe_project

from .panel import Panel, button, row_of
from .table_preview import TablePreview

_EMPTY = (
    "The project is empty. Add waveforms, stations, picks and a velocity model in any order,"
    " or drop them on the window. Waveforms stay where they are."
)


class _Reading(NamedTuple):
    info: dict[str, Any]
    missing_files: int


def _summary(info: dict[str, Any]) -> str:
    counts = {noun: info[f"{noun}s"] for noun in ("station", "channel", "event", "pick")}
    if not any(counts.values()):
        return _EMPTY
    held = " · ".join(counted(count, noun) for noun, count in counts.items())
    if info["start"] is None:
        return f"{held}\nNo waveforms yet. Add their folder to pick."
    start, end = (info[key][:19].replace("T", " ") for key in ("start", "end"))
    return f"{held}\nWaveforms from {start} to {end} UTC"


def _unit_choice(of_what: str) -> QComboBox:
    choice = QComboBox()
    choice.setToolTip(f"The unit of {of_what} in files that do not give one")
    for title, unit in (("automatic", None), ("m", "m"), ("km", "km")):
        choice.addItem(title, unit)
    return choice


class ImportPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.add_files = button(
            "Add files…", "file-plus-outline", "Files are recognised by their content", self._files
        )
        self.add_folder = button(
            "Add folder…", "folder-plus-outline", "With every folder inside it", self._folder
        )
        self.time_zone = QLineEdit(placeholderText="automatic")
        self.time_zone.setToolTip("For times that name no zone: Asia/Tokyo, JST or +09:00")
        self.depth_unit = _unit_choice("depths")
        self.elevation_unit = _unit_choice("elevations")
        self.summary = Label(wrap=True)
        self.summary.setContentsMargins(8, 4, 8, 4)
        self.missing = Label(wrap=True)
        self.relink = button(
            "Relink…", "link-variant", "Choose the folder that now holds them", self._relink
        )
        self._moved = QWidget()
        moved = row_of(self.missing, self.relink)
        moved.setStretch(0, 1)
        self._moved.setLayout(moved)
        self._moved.hide()
        self.tables = QComboBox()
        self.tables.setToolTip("The tables of the last import")
        self.tables.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.check = button(
            "Check columns…",
            "table-eye",
            "See how this table was read, and correct it",
            self._check,
        )
        self._offered = QWidget()
        offered = row_of(self.tables, self.check)
        offered.setStretch(0, 1)
        self._offered.setLayout(offered)
        self._offered.hide()
        self.column.addLayout(row_of(self.add_files, self.add_folder, None))
        self.column.addLayout(self._options_grid())
        for widget in (self.summary, self._moved, self.message, self._offered):
            self.column.addWidget(widget)
        self.column.addStretch()
        for signal in (session.stored, session.archive_changed):
            signal.connect(self.refresh)

    def read(self) -> _Reading:
        project = self.session.project
        return _Reading(describe_project(project), len(project.archive.missing_files()))

    def take(self, reading: _Reading) -> None:
        self.summary.say(_summary(reading.info))
        lost = counted(reading.missing_files, "waveform file")
        self.missing.say(f"{lost} cannot be found.", "warning")
        self._moved.setVisible(reading.missing_files > 0)

    def event(self, event: QEvent) -> bool:
        # A dock does not make room for wrapped text unless it is asked to.
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.setMinimumHeight(max(self.column.totalHeightForWidth(self.width()), 0))
        return super().event(event)

    def options(self) -> ReadOptions:
        """Raises `SeisDeskError` for a time zone that does not exist."""
        if zone := self.time_zone.text().strip():
            zone_named(zone)
        units = self.depth_unit.currentData(), self.elevation_unit.currentData()
        return ReadOptions(zone or None, *units)

    def _options_grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setContentsMargins(8, 2, 6, 4)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(2)
        editors = {
            "Time zone": self.time_zone,
            "Depth unit": self.depth_unit,
            "Elevation unit": self.elevation_unit,
        }
        for column, (title, editor) in enumerate(editors.items()):
            grid.addWidget(Label(title, "muted"), 0, column)
            grid.addWidget(editor, 1, column)
            grid.setColumnStretch(column, 1)
        return grid

    def _files(self) -> None:
        with self.explaining():
            self._import(self.options(), ask_files(self, "Add files"))

    def _folder(self) -> None:
        with self.explaining():
            options = self.options()
            if folder := ask_folder(self, "Add a folder"):
                self._import(options, [folder])

    def _import(self, options: ReadOptions, paths: Sequence[Path]) -> None:
        if paths:
            self.session.import_paths(paths, options, partial(self._offer_tables, paths))

    def _offer_tables(self, paths: Sequence[Path], report: ImportReport) -> None:
        self._imported(report)
        find = partial(tables_among, self.session.project, paths, report.problems)
        self.session.lanes.interactive(self.tables, find, self._list_tables, self.complain)

    def _list_tables(self, paths: list[Path]) -> None:
        self.tables.clear()
        for path in paths:
            self.tables.addItem(path.name, str(path))
        self._offered.setVisible(bool(paths))

    def _check(self) -> None:
        TablePreview(self, self.session, Path(self.tables.currentData()), self._imported).open()

    def _imported(self, report: ImportReport) -> None:
        if report.problems:
            self.say(f"{report.summary()} See Problems.", "warning")
        else:
            self.say(report.summary())

    def _relink(self) -> None:
        if folder := ask_folder(self, "Where are the waveforms now?"):
            archive = self.session.project.archive
            self.session.lanes.batch(
                "Relinking", lambda _: archive.relink(folder), self._relinked, self.complain
            )

    def _relinked(self, found: int) -> None:
        if found:
            self.say(f"Found {counted(found, 'waveform file')} again.")
        else:
            self.say("No file there has the name and size of a missing one.", "warning")
        self.session.archive_changed.emit()
