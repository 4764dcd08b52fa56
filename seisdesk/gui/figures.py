"""The window's plots drawn to files, with no display."""

import gc
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtWidgets import QWidget

from seisdesk.model import NS, SeisDeskError
from seisdesk.project import ProjectStore

from .app import application
from .maps.map_panel import MapPanel
from .maps.section_panel import SectionPanel
from .pick.section import RecordSection
from .pick.sheet import Sheet
from .playback.availability import AvailabilityView
from .playback.day_plot import DayPanel
from .playback.deployment import Deployment
from .playback.playback import Playback
from .session import Session
from .source.fitting.bench import Bench
from .source.fitting.figure import FitFigure
from .source.mechanism import MechanismPanel
from .source.pulse_source import PulseSource
from .source.pulse_view import PulseView
from .source.q_ratio import QPanel
from .source.similar import SimilarPanel
from .source.spectrum import SpectrumPanel
from .theme import theme
from .widgets.plot import Plot


def _record_section(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    view = RecordSection(Sheet(session, holder))
    view.resize(1200, 800)
    return view, view


def _map(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    panel = MapPanel(session)
    panel.resize(900, 800)
    return panel, panel.plot


def _cross_section(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    map_panel = MapPanel(session)
    map_panel.setParent(holder)
    panel = SectionPanel(session, map_panel.line)
    panel.resize(1000, 520)
    return panel, panel.plot


def _playback(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    playback = Playback(session)
    playback.resize(1200, 872)
    playback.traces.least_row_px = 1

    def frame() -> None:
        if session.focus.shown and not session.focus.is_draft:
            time_ns = session.focus.shown.time_ns
            playback.show_window(time_ns - 60 * NS, time_ns + 240 * NS)
        else:
            playback.traces.show_everything()

    _settle(session)
    frame()
    session.focus.switched.connect(frame)
    return playback, playback.traces


def _day_plot(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    playback = Playback(session)
    playback.setParent(holder)
    playback.hide()
    panel = DayPanel(playback)
    panel.resize(1200, 840)
    _settle(session)

    def frame() -> None:
        panel.show_day_of(session.focus.shown.time_ns if session.focus.shown else None)

    frame()
    session.focus.switched.connect(frame)
    return panel, panel.plot


def _availability(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    view = AvailabilityView(Deployment(session, holder))
    _settle(session)
    found = view.deployment.availability
    view.resize(1200, max(16 * len(found.channels if found else ()) + 60, 200))
    return view, view


def _mechanism(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    panel = MechanismPanel(session)
    panel.sphere.setFixedSize(700, 700)
    panel.resize(1200, 700)
    return panel, panel.sphere


def _pulses(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    view = PulseView(PulseSource(session))
    view.resize(900, 800)
    return view, view


def _fault_fit(session: Session, holder: QWidget) -> tuple[QWidget, Plot]:
    source = PulseSource(session)
    figure = FitFigure(Bench(source, holder))
    source.serve(figure)
    return figure, figure


def _study(
    kind: type[SpectrumPanel | QPanel | SimilarPanel], session: Session, holder: QWidget
) -> tuple[QWidget, Plot]:
    panel = kind(session)
    panel.resize(1500, 700)
    return panel, panel.plot


_BUILDERS: dict[str, Callable[[Session, QWidget], tuple[QWidget, Plot]]] = {
    "section": _record_section,
    "map": _map,
    "cross-section": _cross_section,
    "playback": _playback,
    "day-plot": _day_plot,
    "availability": _availability,
    "pulses": _pulses,
    "mechanism": _mechanism,
    "fault-fit": _fault_fit,
    "spectrum": partial(_study, SpectrumPanel),
    "q": partial(_study, QPanel),
    "similar": partial(_study, SimilarPanel),
}
VIEWS = tuple(_BUILDERS)
_OF_ONE_EVENT = ("section", "mechanism", "pulses", "fault-fit", "spectrum", "q", "similar")


def save_figure(project: ProjectStore, view: str, out: Path, event_id: str | None = None) -> None:
    """Draw one of `VIEWS`. With no event given, `section` takes the one with the most picks."""
    if view not in _BUILDERS:
        raise SeisDeskError(f"There is no view {view!r}; choose from {', '.join(VIEWS)}.")
    application(offscreen=True)
    theme.apply(dark=False)
    collecting = gc.isenabled()
    gc.disable()
    session, holder = Session(project), QWidget()
    errors: list[str] = []
    session.said.connect(lambda text, tone: errors.append(text) if tone == "error" else None)
    try:
        _settle(session)
        widget, plot = _BUILDERS[view](session, holder)
        widget.setParent(holder)
        holder.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        holder.resize(widget.size())
        holder.show()
        _choose_event(session, view, event_id)
        _settle(session)
        if errors or plot.hint:
            raise SeisDeskError(errors[0] if errors else f"Nothing to draw. {plot.hint}")
        plot.save(out)
    finally:
        session.close()
        holder.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if collecting:
            gc.collect()
            gc.enable()


def _choose_event(session: Session, view: str, event_id: str | None) -> None:
    events = session.summaries
    if event_id is not None and event_id not in events:
        raise SeisDeskError(f"{session.project.folder} has no event {event_id!r}.")
    if event_id is None and events and (view in _OF_ONE_EVENT or len(events) == 1):
        event_id = max(events.values(), key=lambda each: each.n_picks).id
    if event_id is None and view == "section" and (span := session.project.archive.span()):
        session.focus.browse_start(span)
    else:
        session.focus.show(event_id)


def _settle(session: Session) -> None:
    quiet_turns = 0
    while quiet_turns < 3:
        QCoreApplication.processEvents()
        quiet_turns = quiet_turns + 1 if session.lanes.idle else 0
        time.sleep(0.002)
