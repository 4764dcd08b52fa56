"""Moving through the events, passing judgement on them, and making new ones."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject

from seisdesk.gui.widgets.workspace import Workspace
from seisdesk.model import NS, replace
from seisdesk.model.event import Status
from seisdesk.project import EVENTS, Edit

from .event_list import EventList
from .pick_view import PickView
from .sheet import Sheet
from .window_dialog import WindowDialog

_VERBS: dict[Status, str] = {"accepted": "accept", "rejected": "reject", "automatic": "reopen"}


class Review(QObject):
    def __init__(
        self, workspace: Workspace, sheet: Sheet, events: EventList, views: Sequence[PickView]
    ) -> None:
        super().__init__(workspace)
        self._workspace, self._sheet, self._events, self._views = workspace, sheet, events, views
        self._session = session = workspace.session
        workspace.bind("event.next", partial(self._step, 1))
        workspace.bind("event.previous", partial(self._step, -1))
        for status, verb in _VERBS.items():
            workspace.bind(f"event.{verb}", partial(self._judge, status))
        workspace.bind("event.new", self._new)
        workspace.bind("event.delete", self._delete)
        workspace.bind("event.locate", session.focus.locate)
        for view in views:
            view.selection_made.connect(self._offer_selection)
        sheet.turned.connect(self._prefetch)
        session.events_changed.connect(self._show_something)
        session.archive_changed.connect(self._show_something)
        session.focus.switched.connect(self._show_something)
        self._show_something()

    def _show_something(self) -> None:
        """The first event or, where there is none, the start of the recordings."""
        session, focus = self._session, self._session.focus
        if focus.wanted_id in session.summaries or focus.shown:
            return

        def browse(span: tuple[int, int] | None) -> None:
            if span and focus.shown is None and not session.summaries:
                focus.browse_start(span)

        if session.summaries:
            focus.show(self._events.neighbour(1))
        else:
            session.lanes.interactive("span", session.project.archive.span, browse)

    def _prefetch(self) -> None:
        self._sheet.loader.prefetch([*filter(None, map(self._events.neighbour, (1, -1)))])

    def _step(self, step: int) -> None:
        if event_id := self._events.neighbour(step):
            self._session.focus.show(event_id)
        else:
            self._session.say(f"There is no {'next' if step > 0 else 'previous'} event.", "muted")

    def _chosen_ids(self) -> list[str]:
        """The rows selected in the list if there are several, else the event on screen."""
        selected = [each.id for each in self._events.table.selected_records()]
        if len(selected) > 1:
            return selected
        shown = self._sheet.shown
        if shown and self._sheet.current and not self._session.focus.is_draft:
            return [shown.id]
        self._session.say("There is no event on screen yet.", "muted")
        return []

    def _judge(self, status: Status) -> None:
        event_ids = self._chosen_ids()

        def change(edit: Edit) -> None:
            for event in filter(None, (edit.get(EVENTS, each) for each in event_ids)):
                edit.put(EVENTS, replace(event, status=status))

        if event_ids:
            self._session.edit(f"{_VERBS[status]} {_count(event_ids)}", change)
        if len(event_ids) == 1 and status != "automatic":
            self._step(1)

    def _delete(self) -> None:
        event_ids = self._chosen_ids()

        def change(edit: Edit) -> None:
            for event_id in event_ids:
                edit.remove(EVENTS, event_id)

        if event_ids:
            after = self._events.neighbour(1) or self._events.neighbour(-1)
            self._session.edit(f"delete {_count(event_ids)}", change)
            self._session.say(f"Deleted {_count(event_ids)}. Ctrl+Z undoes that.")
            self._session.focus.show(None if after in event_ids else after)

    def _offer_selection(self) -> None:
        self._session.say("Ctrl+N makes a new event from the selected time; Esc clears it.")

    def _new(self) -> None:
        for view in self._views:
            if view.selection and view.rows:
                window, view.selection = _times(view, *view.selection), None
                self._session.focus.create(*window)
                return
        section = self._views[0]
        dialog = WindowDialog(
            self._workspace, _times(section, *section.frame[:2]) if section.rows else (0, 60 * NS)
        )
        dialog.chosen.connect(self._session.focus.create)
        dialog.show()


def _times(view: PickView, left: float, right: float) -> tuple[int, int]:
    return min(row.time_at(left) for row in view.rows), max(row.time_at(right) for row in view.rows)


def _count(event_ids: Sequence[str]) -> str:
    return f"event {event_ids[0]}" if len(event_ids) == 1 else f"{len(event_ids):,} events"
