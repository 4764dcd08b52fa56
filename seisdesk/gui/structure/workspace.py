"""The Structure workspace: a stack of tabs on the events that are selected in the catalog."""

from PySide6.QtCore import Qt

from seisdesk.gui.actions import Actions
from seisdesk.gui.session import Session
from seisdesk.gui.widgets.workspace import Workspace

from .models import ModelsTab
from .relocation import RelocationTab
from .residuals import ResidualsTab
from .sensitivity import SensitivityTab
from .slowness import SlownessPanel

_TABS = ("Residuals", "Sensitivity", "Relocation", "Slowness", "Models")


class StructureWorkspace(Workspace):
    key_hints = "The filter and the lasso of the Catalog choose the events  ·  ? all keys"

    def __init__(self, session: Session, actions: Actions) -> None:
        super().__init__("Structure", session, actions)
        self.add_view("Residuals", ResidualsTab(session))
        self.add_view("Sensitivity", SensitivityTab(session))
        self.add_view("Models", ModelsTab(session))
        self.slowness = SlownessPanel(session)
        self.add_view("Slowness", self.slowness)
        self.relocation = RelocationTab(session)
        self.add_view("Relocation", self.relocation)

    def arrange(self) -> None:
        if tabs := [self.panels[title] for title in _TABS if title in self.panels]:
            self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, tabs[0])
            self.stack(tabs)
