"""The controls and keys that choose how traces are shown: component, filter, order, alignment."""

from collections.abc import Sequence
from functools import partial
from typing import get_args

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QComboBox, QWidget

from seisdesk.gui.widgets.labels import Label
from seisdesk.gui.widgets.workspace import Workspace
from seisdesk.model import SeisDeskError
from seisdesk.signal.filters import Filter

from .arrangement import Align, Sort
from .sheet import Sheet

_COMPONENTS = "ZNEH"
_SWITCHES = ("true_scale", "true_distance")


class TraceTools(QObject):
    """Fills the workspace's tool bar. `home` gets the keyboard back after a choice."""

    def __init__(self, workspace: Workspace, sheet: Sheet, home: QWidget) -> None:
        super().__init__(workspace)
        self._sheet, self._home, self._commands = sheet, home, workspace.commands
        self._tools = tools = workspace.tools
        for letter in _COMPONENTS:
            workspace.bind(f"component.{letter}", partial(sheet.arrange, component=letter))
            self._add_letter(f"component.{letter}", letter)
        workspace.bind("traces.rotate", self._toggle_rotation)
        self._add_letter("traces.rotate", "R/T")
        self.filter = self._add_choice(
            "Filter", "F steps through the filters. Or type corners in Hz: 2-15, 2- or -5.", ()
        )
        self.filter.setEditable(True)
        self.filter.setCompleter(None)  # type: ignore[arg-type]
        self.filter.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.filter.setMinimumContentsLength(10)
        self.filter.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.filter.textActivated.connect(self._type_filter)
        if line := self.filter.lineEdit():
            line.returnPressed.connect(lambda: self._type_filter(self.filter.currentText()))
        workspace.bind("filter.next", self._next_filter)
        workspace.bind("filter.none", lambda: self._set_filter(Filter()))
        self.align = self._add_choice(
            "Align", "What lies at time zero in each row", get_args(Align)
        )
        self.align.textActivated.connect(lambda text: sheet.arrange(align=text))
        self.sort = self._add_choice("Sort", "The order of the rows", get_args(Sort))
        self.sort.textActivated.connect(lambda text: sheet.arrange(sort=text))
        for name in _SWITCHES:
            workspace.bind(f"traces.{name}", partial(self._toggle, name))
            tools.addAction(self._commands[f"traces.{name}"])
        sheet.rearranged.connect(self._show_state)
        sheet.loader.arrived.connect(self._show_state)
        self._show_state()

    def _add_letter(self, command_id: str, text: str) -> None:
        self._commands[command_id].setIconText(text)
        self._tools.addAction(self._commands[command_id])

    def _add_choice(self, title: str, tooltip: str, items: Sequence[str]) -> QComboBox:
        choice = QComboBox()
        choice.addItems(items)
        choice.setToolTip(tooltip)
        choice.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tools.addWidget(Label(f"  {title}", "muted"))
        self._tools.addWidget(choice)
        return choice

    def _toggle(self, name: str) -> None:
        self._sheet.arrange(**{name: not getattr(self._sheet.arrangement, name)})

    def _toggle_rotation(self) -> None:
        sheet = self._sheet
        sheet.loader.set_rotating(not sheet.loader.rotating)
        if sheet.loader.rotating and not (sheet.shown and sheet.shown.origin):
            sheet.session.say("The horizontals will be rotated once the event is located.", "muted")
        self._show_state()

    def _band(self) -> Filter:
        return self._sheet.loader.band or self._sheet.loader.filters[0]

    def _next_filter(self) -> None:
        filters, band = self._sheet.loader.filters, self._band()
        self._set_filter(
            filters[(filters.index(band) + 1) % len(filters) if band in filters else 0]
        )

    def _type_filter(self, text: str) -> None:
        try:
            band = Filter.parse(text)
        except SeisDeskError as error:
            self._sheet.session.say(str(error), "error")
        else:
            self._home.setFocus()
            self._set_filter(band)

    def _set_filter(self, band: Filter) -> None:
        self._sheet.loader.set_filter(band)
        self._show_state()

    def _show_state(self) -> None:
        how, loader = self._sheet.arrangement, self._sheet.loader
        for letter in _COMPONENTS:
            self._commands[f"component.{letter}"].setChecked(letter == how.component)
        for name in _SWITCHES:
            self._commands[f"traces.{name}"].setChecked(getattr(how, name))
        self._commands["traces.rotate"].setChecked(loader.rotating)
        self.align.setCurrentText(how.align)
        self.sort.setCurrentText(how.sort)
        if not self.filter.hasFocus():
            self.filter.clear()
            self.filter.addItems(
                [str(each) for each in dict.fromkeys((Filter(), *loader.filters, self._band()))]
            )
            self.filter.setCurrentIndex(self.filter.findText(str(self._band())))
