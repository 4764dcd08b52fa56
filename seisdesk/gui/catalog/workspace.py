"""The Catalog workspace: the events, and beside them a stack of tabs on those that are chosen."""

from PySide6.QtCore import Qt

from seisdesk.gui.actions import Actions
from seisdesk.gui.events.event_list import EventList
from seisdesk.gui.session import Session
from seisdesk.gui.widgets.workspace import Workspace

from .compare import ComparePanel
from .linked_views import LinkedViews
from .magnitudes import MagnitudesView
from .quality import QualityView
from .statistics import StatisticsPanel

_TABS = ("Map", "Time", "Quality", "Statistics", "Compare", "Magnitudes")


class CatalogWorkspace(Workspace):
    key_hints = "Shift+drag lassoes  ·  Esc clears  ·  double-click opens in Pick  ·  ? all keys"

    def __init__(self, session: Session, actions: Actions) -> None:
        super().__init__("Catalog", session, actions)
        self.selection = session.selection
        self.events = EventList(session, self.selection)
        self.add_panel("Events", self.events)
        self.linked = LinkedViews(self, self.events)
        self.add_view("Quality", QualityView(session))
        self.add_view("Statistics", StatisticsPanel(session))
        self.add_view("Compare", ComparePanel(session))
        self.add_view("Magnitudes", MagnitudesView(session, self.selection.open))

    def arrange(self) -> None:
        events, across = self.panels["Events"], Qt.Orientation.Horizontal
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, events)
        if tabs := [self.panels[title] for title in _TABS if title in self.panels]:
            self.splitDockWidget(events, tabs[0], across)
            self.stack(tabs)
            width = round(self.width() * 0.245)
            self.resizeDocks([events, tabs[0]], [width, self.width() - width], across)
