"""Commands declared as data. The menus, key sheet, palette and rebinding all come from them."""

from collections.abc import Callable, Iterable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from seisdesk.model import Record

from .preferences import preferences, text_list
from .theme import icon


class Command(Record, frozen=True):
    """In its `menu`, a new `group` starts with a separator."""

    id: str
    title: str
    menu: str
    keys: tuple[str, ...] = ()
    group: str = ""
    icon: str = ""
    checkable: bool = False


class Actions:
    """One QAction a command. It is enabled while it has a handler in an active scope.

    A scope is the window, the open project or a workspace, so workspaces can share a key.
    """

    def __init__(self, window: QWidget, commands: Iterable[Command]) -> None:
        self.commands = {command.id: command for command in commands}
        self._actions: dict[str, QAction] = {}
        self._handlers: dict[str, dict[str, Callable[[], object]]] = {}
        self._scopes: tuple[str, ...] = ()
        for command in self.commands.values():
            action = self._actions[command.id] = QAction(command.title, window)
            action.setCheckable(command.checkable)
            action.setEnabled(False)
            if command.icon:
                action.setIcon(icon(command.icon))
            action.triggered.connect(lambda _=False, id=command.id: self._run(id))
            window.addAction(action)
            key = f"keys/{command.id}"
            self._set_keys(command.id, text_list(key) if preferences().contains(key) else None)

    def __getitem__(self, command_id: str) -> QAction:
        return self._actions[command_id]

    def bind(self, scope: str, command_id: str, handler: Callable[[], object]) -> None:
        self._handlers.setdefault(scope, {})[self.commands[command_id].id] = handler
        self.activate(*self._scopes)

    def unbind(self, scope: str) -> None:
        self._handlers.pop(scope, None)
        self.activate(*self._scopes)

    def activate(self, *scopes: str) -> None:
        """Where two of the scopes handle a command, the later one does."""
        self._scopes = scopes
        for command_id, action in self._actions.items():
            action.setEnabled(self._handler(command_id) is not None)

    def keys(self, command_id: str) -> list[str]:
        return [each.toString() for each in self[command_id].shortcuts()]

    def rebind(self, command_id: str, keys: list[str] | None) -> list[Command]:
        """Give a command other keys, or with None its own again. Returns those that lost a key."""
        self._set_keys(command_id, keys)
        taken = set(self.keys(command_id))
        losers = [
            other
            for other in self.commands.values()
            if other.id != command_id and taken & set(self.keys(other.id))
        ]
        for other in losers:
            self.rebind(other.id, [each for each in self.keys(other.id) if each not in taken])
        if keys is None:
            preferences().remove(f"keys/{command_id}")
        else:
            preferences().setValue(f"keys/{command_id}", keys or [""])
        return losers

    def _set_keys(self, command_id: str, keys: list[str] | None) -> None:
        command, action = self.commands[command_id], self[command_id]
        chosen = command.keys if keys is None else keys
        action.setShortcuts([QKeySequence(each) for each in chosen if each])
        native = QKeySequence.SequenceFormat.NativeText
        shown = ", ".join(each.toString(native) for each in action.shortcuts())
        action.setToolTip(f"{command.title} ({shown})" if shown else command.title)

    def _handler(self, command_id: str) -> Callable[[], object] | None:
        found = (self._handlers.get(scope, {}).get(command_id) for scope in reversed(self._scopes))
        return next(filter(None, found), None)

    def _run(self, command_id: str) -> None:
        if handler := self._handler(command_id):
            handler()
