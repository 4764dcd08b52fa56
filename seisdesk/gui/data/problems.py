"""The Problems panel: what was skipped, assumed or left unmatched."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit

from seisdesk.gui.session import Session
from seisdesk.gui.widgets.labels import Line
from seisdesk.gui.widgets.table import Column, RecordTable
from seisdesk.model import Problem
from seisdesk.model.plural import counted
from seisdesk.workflows.imported_tables import looks_like_table
from seisdesk.workflows.problems import list_problems

from .panel import Panel, button, row_of
from .table_preview import TablePreview

_NONE = "No problems. Whatever an import skips, assumes or cannot match will be listed here."
_SUBJECT_CHARACTERS = 32


def _ending(subject: str) -> str:
    """Paths differ at their ends."""
    return subject if len(subject) <= _SUBJECT_CHARACTERS else f"…{subject[-_SUBJECT_CHARACTERS:]}"


class ProblemsPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._problems: list[Problem] = []
        self.count = Line(tone="muted")
        self.search = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.search.setMaximumWidth(220)
        self.check = button(
            "Check columns…",
            "table-eye",
            "See how the selected table was read, and correct it",
            self._check,
        )
        self.check.setEnabled(False)
        columns: list[Column[Problem]] = [
            Column("Where", lambda each: each.subject, _ending),
            Column("What", lambda each: each.message),
        ]
        self.table = RecordTable("problems", columns, lambda each: each, hint="Checking…")
        self.table.setSortingEnabled(True)
        self.column.addLayout(row_of(self.count, None, self.check, self.search))
        self.column.addWidget(self.table, 1)
        self.column.addWidget(self.message)
        self.search.textChanged.connect(self._filter)
        self.table.selectionModel().selectionChanged.connect(self._show_selected)
        for signal in (session.stored, session.archive_changed, session.settings_changed):
            signal.connect(self.refresh)

    def read(self) -> list[Problem]:
        return list(list_problems(self.session.project))

    def take(self, reading: list[Problem]) -> None:
        self._problems = reading
        self._filter()

    def _filter(self) -> None:
        wanted = self.search.text().strip().casefold()
        shown = [each for each in self._problems if wanted in str(each).casefold()]
        total = len(self._problems)
        self.table.hint = (
            "No problem matches. Clear the filter to see them all." if total else _NONE
        )
        self.table.set_records(shown)
        count = counted(total, "problem")
        self.count.say(f"{len(shown):,} of {count}" if wanted else count, "muted")
        self._show_selected()

    def _show_selected(self) -> None:
        """In full, since a row seldom has room for it."""
        self.say(str(next(iter(self.table.selected_records()), "")), "plain")
        self.check.setEnabled(False)
        if path := self._selected_path():
            self.session.lanes.interactive(
                self.check, lambda: path if looks_like_table(path) else None, self._offer
            )

    def _offer(self, table: Path | None) -> None:
        self.check.setEnabled(table is not None and table == self._selected_path())

    def _selected_path(self) -> Path | None:
        return next((Path(each.subject) for each in self.table.selected_records()), None)

    def _check(self) -> None:
        if path := self._selected_path():
            TablePreview(self, self.session, path).open()
