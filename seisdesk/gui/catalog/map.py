"""The catalog's large map."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QMenu

from seisdesk.gui.maps.background import Background
from seisdesk.gui.maps.graticule import Graticule, ScaleBar
from seisdesk.gui.maps.lasso import LassoLayer
from seisdesk.gui.maps.map_overlays import MapOverlays
from seisdesk.gui.maps.panel import add_choice
from seisdesk.gui.maps.places import StationLayer
from seisdesk.gui.maps.views import MapCanvas
from seisdesk.model import Floats

from .dots import add_events
from .key import Key
from .look import Look

_LONE_PLACE_KM = 20.0
_ENOUGH_TO_FRAME = 2000


def epicentres(look: Look) -> tuple[Floats, Floats]:
    """Enough to frame the events in colour."""
    events = look.selection.everything
    located = np.isfinite(events.latitude)
    rows = np.flatnonzero(located & look.focused)
    rows = rows if len(rows) else np.flatnonzero(located)
    return enough_to_frame(events.latitude[rows], events.longitude[rows])


def enough_to_frame(latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """A fair sample of a great many places, and the outermost."""
    if (count := len(latitude)) <= _ENOUGH_TO_FRAME:
        return latitude, longitude
    ends = [pick(each) for each in (latitude, longitude) for pick in (np.argmin, np.argmax)]
    sample = np.append(np.arange(0, count, count // _ENOUGH_TO_FRAME), ends)
    return latitude[sample], longitude[sample]


class CatalogMap(MapCanvas):
    """It frames the events once they are there, and keeps its view while they are filtered."""

    def __init__(self, look: Look) -> None:
        super().__init__()
        self.look, self.session = look, look.session
        self.background = Background(self, self.session.lanes)
        self.overlays = MapOverlays(self.background, self.session.overlays)
        Graticule(self)
        self.dots = add_events(self, look)
        self.stations = StationLayer(self, self.session.focus.select_station)
        ScaleBar(self)
        Key(self.dots, look, always=True)
        self.lasso = LassoLayer(self, self.dots.lasso)
        self._framed_count = 0
        self._moved = False
        self.session.events_changed.connect(self._on_events)
        self.session.network_changed.connect(self._on_network)
        self.view.sigRangeChangedManually.connect(self._on_moved)
        self.view.sigResized.connect(self._reframe)
        self._on_network()

    def reset_view(self) -> None:
        self._moved = False
        self._reframe()

    def extend_menu(self, menu: object) -> None:
        assert isinstance(menu, QMenu)
        relief = self.background.relief_shown
        add_choice(menu, "Relief", relief, partial(self.background.show_relief, not relief))
        super().extend_menu(menu)

    def _reframe(self) -> None:
        latitudes, longitudes = epicentres(self.look)
        self.set_hint("" if len(latitudes) else "Import or locate events to see their map.")
        if len(latitudes) and not self._moved and not self.exporting:
            spread = np.ptp(latitudes) or np.ptp(longitudes)
            self.fit(latitudes, longitudes, 0.0 if spread else _LONE_PLACE_KM)
            self.background.changed()

    def _on_moved(self) -> None:
        self._moved = True

    def _on_events(self) -> None:
        count = int(np.isfinite(self.session.columns.latitude).sum())
        if count > self._framed_count or not count:
            self._reframe()
        self._framed_count = count

    def _on_network(self) -> None:
        self.stations.show(self.session.stations.at(None))
        self._on_events()
