"""The Data workspace: two stacks of tabs, a wide one and a narrow one beside it."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget

from seisdesk.gui.actions import Actions
from seisdesk.gui.playback.playback import Playback
from seisdesk.gui.session import Session
from seisdesk.gui.widgets.workspace import Workspace

from .importing import ImportPanel
from .problems import ProblemsPanel
from .stations import StationsPanel
from .velocity import VelocityPanel

_BESIDE = ("Import", "Detection")
"""The panels of the narrow stack. Any other is a tab of the wide one, in the order of adding."""


class DataWorkspace(Workspace):
    def __init__(self, session: Session, actions: Actions) -> None:
        super().__init__("Data", session, actions)
        self.playback = Playback(session)
        self.importing = ImportPanel(session)
        self.stations = StationsPanel(session)
        self.problems = ProblemsPanel(session)
        self.velocity = VelocityPanel(session)
        self.add_panel("Playback", self.playback)
        self.add_panel("Import", self.importing)
        self.add_panel("Stations", self.stations)
        self.add_panel("Velocity model", self.velocity)
        self.add_panel("Problems", self.problems)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)

    def arrange(self) -> None:
        wide = [panel for title, panel in self.panels.items() if title not in _BESIDE]
        narrow = [panel for title, panel in self.panels.items() if title in _BESIDE]
        across = Qt.Orientation.Horizontal
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, wide[0])
        self.splitDockWidget(wide[0], narrow[0], across)
        for stack in (wide, narrow):
            for first, second in pairwise(stack):
                self.tabifyDockWidget(first, second)
            stack[0].raise_()
        width = self.width()
        self.resizeDocks([wide[0], narrow[0]], [width * 73 // 100, width * 27 // 100], across)
