"""The Problems panel: what was skipped, assumed or left unmatched."""

from PySide6.QtWidgets import QLineEdit

from seisdesk.gui.session import Session
from seisdesk.gui.widgets.labels import Line
from seisdesk.gui.widgets.table import Column, RecordTable
from seisdesk.model import Problem
from seisdesk.model.plural import counted
from seisdesk.workflows.problems import list_problems

from .panel import Panel, row_of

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
        columns: list[Column[Problem]] = [
            Column("Where", lambda each: each.subject, _ending),
            Column("What", lambda each: each.message),
        ]
        self.table = RecordTable("problems", columns, lambda each: each, hint="Checking…")
        self.table.setSortingEnabled(True)
        self.column.addLayout(row_of(self.count, None, self.search))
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
