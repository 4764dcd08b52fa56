"""The Data workspace."""

from PySide6.QtCore import Qt

from seisdesk.gui.actions import Actions
from seisdesk.gui.session import Session
from seisdesk.gui.widgets.workspace import Workspace

from .importing import ImportPanel
from .problems import ProblemsPanel
from .stations import StationsPanel
from .velocity import VelocityPanel


class DataWorkspace(Workspace):
    def __init__(self, session: Session, actions: Actions) -> None:
        super().__init__("Data", session, actions)
        self.importing = ImportPanel(session)
        self.stations = StationsPanel(session)
        self.problems = ProblemsPanel(session)
        self.velocity = VelocityPanel(session)
        self.add_panel("Import", self.importing)
        self.add_panel("Stations", self.stations)
        self.add_panel("Problems", self.problems)
        self.add_panel("Velocity model", self.velocity)

    def arrange(self) -> None:
        importing, stations, problems, velocity = self.panels.values()
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, importing)
        self.splitDockWidget(importing, stations, across)
        self.splitDockWidget(importing, velocity, down)
        self.splitDockWidget(stations, problems, down)
        width, height = self.width(), self.height()
        self.resizeDocks([importing, stations], [width * 2 // 5, width * 3 // 5], across)
        self.resizeDocks([stations, problems], [height * 7 // 10, height * 3 // 10], down)
        self.resizeDocks([importing, velocity], [1, height], down)
