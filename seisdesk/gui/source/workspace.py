"""The Source workspace: the events, and beside them a stack of tabs on the one that is shown."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt

from seisdesk.gui.actions import Actions
from seisdesk.gui.events.event_list import EventList
from seisdesk.gui.session import Session
from seisdesk.gui.widgets.workspace import Workspace

from .fitting.panel import FittingPanel
from .mechanism import MechanismPanel
from .pulse_panel import PulsesPanel
from .pulse_source import PulseSource
from .q_ratio import QPanel
from .similar import SimilarPanel
from .spectrum import SpectrumPanel

_TABS = ("Mechanism", "Pulses", "Fault model", "Spectrum", "Q", "Similar events")


class SourceWorkspace(Workspace):
    key_hints = "PageDown, PageUp next and previous event  ·  ? all keys"

    def __init__(self, session: Session, actions: Actions) -> None:
        super().__init__("Source", session, actions)
        self.events = EventList(session)
        self.add_panel("Events", self.events)
        self.pulses = PulseSource(session)
        self.add_view("Pulses", PulsesPanel(self.pulses))
        self.bind("event.next", partial(self.events.step, 1))
        self.bind("event.previous", partial(self.events.step, -1))
        self._add_mechanism()
        self._add_fitting()
        self._add_spectra_and_families()
        if session.focus.wanted_id is None:
            session.focus.show(self.events.neighbour(1))

    def _add_mechanism(self) -> None:
        table = self.events.table
        panel = self.mechanism = MechanismPanel(
            self.session, lambda: [each.id for each in table.selected_records()]
        )
        self.add_view("Mechanism", panel)
        table.selectionModel().selectionChanged.connect(panel.follow_selection)
        self.bind("mechanism.store", panel.store_solution)
        self.bind("pick.up", partial(panel.set_polarity, "up"))
        self.bind("pick.down", partial(panel.set_polarity, "down"))

    def _add_fitting(self) -> None:
        panel = self.fitting = FittingPanel(self.pulses)
        dock = self.add_view("Fault model", panel)

        def in_view(handler: Callable[[], None]) -> None:
            dock.show()
            dock.raise_()
            handler()

        self.bind("fault.search", partial(in_view, panel.search))
        self.bind("fault.store", partial(in_view, panel.store))
        self.bind("fault.export_table", panel.export_table)
        self.bind("fault.export_figure", partial(in_view, panel.export_figure))

    def _add_spectra_and_families(self) -> None:
        self.spectrum, self.q = SpectrumPanel(self.session), QPanel(self.session)
        self.similar = SimilarPanel(self.session)
        self.add_view("Spectrum", self.spectrum)
        self.add_view("Q", self.q)
        self.add_view("Similar events", self.similar)
        self.bind("spectrum.store", self.spectrum.store)
        self.bind("spectrum.adopt_q", self.q.adopt)
        self.bind("similar.families", self.similar.find_all)
        self.bind("similar.transfer", self.similar.transfer)

    def arrange(self) -> None:
        events, across = self.panels["Events"], Qt.Orientation.Horizontal
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, events)
        if tabs := [self.panels[title] for title in _TABS if title in self.panels]:
            self.splitDockWidget(events, tabs[0], across)
            self.stack(tabs)
            self.resizeDocks([events, tabs[0]], [230, self.width() - 230], across)
