"""Locating: one event as the analyst picks it, or all of a project's."""

import math
import os
from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from typing import Any, Self

import msgspec
from numpy.typing import ArrayLike

from seisdesk.detection.association_rules import too_small_to_locate
from seisdesk.location import LocateSettings, LocationError, Solution
from seisdesk.location.locator import Weigh, locate
from seisdesk.location.misfit import Misfit
from seisdesk.location.readings import delay_ns
from seisdesk.location.rough import Rough, rough_position
from seisdesk.location.surface import Surface
from seisdesk.magnitude.network import with_magnitudes
from seisdesk.magnitude.scales import Scales
from seisdesk.model import (
    NS,
    ChannelId,
    Event,
    Floats,
    Hypocentre,
    Origin,
    Pick,
    Problem,
    Record,
    SeisDeskError,
    Station,
    StationIndex,
    wave_of,
)
from seisdesk.model.event import CONVERSION
from seisdesk.model.plural import counted
from seisdesk.model.seafloor import MULTIPLE, multiple_delay_s
from seisdesk.model.time import to_ns
from seisdesk.project import EVENTS, ProjectStore
from seisdesk.traveltime import TravelTimes
from seisdesk.traveltime.spherical import SphericalTimes
from seisdesk.traveltime.standard import CONTINUATION

from .earth import GENERIC_CRUST, Model, active_model, travel_times
from .magnitude_scales import project_scales
from .progress import Progress

_CHUNK = 64
"""Events in one transaction: few enough that an analyst's edit never waits long for it."""


class EventLocator:
    """Locates events with one set of stations, model and settings. Safe to share among threads."""

    def __init__(
        self,
        stations: StationIndex,
        model: Model,
        settings: LocateSettings,
        scales: Scales | None = None,
    ) -> None:
        self.stations = stations
        self.model = model
        self.settings = settings
        self._scales = scales
        self._times = travel_times(model, stations.stations)

    @classmethod
    def from_project(cls, project: ProjectStore, **overrides: Any) -> Self:
        """With the project's settings, but for the `overrides` that are not None."""
        values = msgspec.structs.asdict(project.settings.read(LocateSettings))
        values |= {name: value for name, value in overrides.items() if value is not None}
        try:
            settings = msgspec.convert(values, LocateSettings)
        except msgspec.ValidationError as error:
            raise SeisDeskError(f"cannot locate: {error}".replace("`$.", "`")) from error
        model = active_model(project, settings.model)
        return cls(project.station_index(), model, settings, project_scales(project))

    @property
    def times(self) -> TravelTimes:
        return self._times

    @property
    def ready(self) -> bool:
        """Whether the stations' travel times are at hand. If not, their first use computes them."""
        return self._times.is_ready(self.stations.stations)

    def prepare(self, progress: Progress | None = None) -> None:
        """Become `ready`. In a 3-D model that takes long: never call this inside an edit."""
        self._times.prepare(self.stations.stations, progress.report if progress else None)

    def at_once(self) -> "EventLocator":
        """This locator if it is `ready`, else one in its mean profile: for placing windows."""
        if self.ready:
            return self
        return EventLocator(self.stations, self._times.profile, self.settings, self._scales)

    def is_outside(self, origin: Hypocentre | None) -> bool:
        """Whether an origin lies beyond the sides or the base of a 3-D model."""
        if origin is None:
            return False
        return not self._times.covers(origin.latitude, origin.longitude, origin.depth_km or 0.0)

    @cached_property
    def stations_outside(self) -> list[str]:
        """The names of those beyond a 3-D model."""
        stations, covers = self.stations.stations, self._times.covers
        return sorted(
            {s.name for s in stations if not covers(s.latitude, s.longitude, s.sensor_depth_km)}
        )

    @cached_property
    def _surface(self) -> Surface:
        return Surface.through(self.stations.stations, self._times)

    def solve(self, event: Event, weigh: Weigh | None = None) -> Solution:
        """Raises `LocationError` if the picks allow no location."""
        return locate(event, self.stations, self._times, self._surface, self.settings, weigh)

    def misfit(self, event: Event) -> Misfit:
        """Of the event's picks at any place, with the errors and weights of its solution."""
        origin = self.solve(event).origin
        return Misfit(event, origin, self.stations, self.times, self._surface, self.settings)

    def relocate(self, event: Event) -> Event:
        """The event with a new computed origin, or with none if it cannot be located."""
        try:
            return self.moved(event, self.solve(event).origin)
        except LocationError:
            return self.moved(event, None)

    def moved(self, event: Event, origin: Origin | None) -> Event:
        """The event with this as its computed origin, and its magnitudes at the new distances."""
        event = event.with_origin(origin)
        return with_magnitudes(event, self.stations, self._scales) if self._scales else event

    def predict(
        self, origin: Hypocentre, stations: Sequence[Station]
    ) -> dict[str, list[int | None]]:
        """The P and the S arrival time at each station, with its delays.

        All are None for an origin without a depth. The conversion is there too if any station's
        delay is known, and the sea-surface multiple if any is below sea level.
        """
        if origin.depth_km is None:
            return {wave: [None] * len(stations) for wave in "PS"}
        predicted: dict[str, list[int | None]] = {}
        gradients = {}
        for wave in "PS":
            receivers = self._times.receivers(stations, wave * len(stations))
            first = receivers.arrivals(origin.latitude, origin.longitude, origin.depth_km)
            gradients[wave] = first.gradient
            predicted[wave] = [
                origin.time_ns + to_ns(time_s) + delay_ns(station, wave)
                for station, time_s in zip(stations, first.time_s.tolist(), strict=True)
            ]
        for index, (station, p_ns) in enumerate(zip(stations, predicted["P"], strict=True)):
            after_s = {CONVERSION: station.conversion_delay_s}
            if station.water_km:
                slowness = math.hypot(*gradients["P"][index, :2])
                after_s[MULTIPLE] = multiple_delay_s(station.water_km, slowness)
            for phase, delay_s in after_s.items():
                if delay_s and p_ns is not None:
                    times_ns = predicted.setdefault(phase, [None] * len(stations))
                    times_ns[index] = p_ns + to_ns(delay_s)
        return predicted

    def rough(self, event: Event) -> Rough:
        """The plane-wave direction and the S-P distances, which need no location."""
        return rough_position(event, self.stations, self._times)

    def surface_depth_km(self, latitudes: ArrayLike, longitudes: ArrayLike) -> Floats:
        """The depth of the ground or seafloor that bounds the hypocentres."""
        return self._surface.depth_km(latitudes, longitudes)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, so that the first location is quick."""
    stations = [Station("", str(i), 0.1 * i, 0.0) for i in range(2)]
    picks = tuple(Pick(str(i), ChannelId("", str(i)), "P", i * NS) for i in range(2))
    EventLocator(StationIndex(stations), GENERIC_CRUST, LocateSettings()).solve(Event("", picks))


class LocateReport(Record, frozen=True):
    located: int
    problems: tuple[Problem, ...]


_Outcome = tuple[Event, Event, str | None]
"""An event as it was read, as it should become, and why it could not be located."""


def locate_events(
    project: ProjectStore,
    *,
    model: str | None = None,
    max_distance_km: float | None = None,
    include_reviewed: bool = False,
    event_ids: Iterable[str] | None = None,
    progress: Progress | None = None,
    step: int | None = None,
) -> LocateReport:
    """Give each unreviewed event with picks a new preferred origin, as one step of the history.

    An event that cannot be located loses the origin computed for it earlier, which its picks no
    longer support. A candidate with too few automatic picks to check an origin is passed over.
    One that is edited meanwhile is left as the editor made it. If cancelled, this
    raises `Cancelled` and keeps what it has stored. With `step` it joins that earlier edit.
    """
    progress = progress or Progress()
    locator = EventLocator.from_project(project, model=model, max_distance_km=max_distance_km)
    problems = []
    if event_ids is None:
        ids = [summary.id for summary in project.summaries() if summary.n_picks]
    else:
        ids = list(dict.fromkeys(event_ids))
        absent = (each for each in ids if project.get(EVENTS, each) is None)
        problems += [Problem(f"event {each}", "it is not in the project") for each in absent]

    def locate_chunk(chunk: Sequence[str]) -> list[_Outcome]:
        outcomes: list[_Outcome] = []
        for event_id in chunk:
            progress.check()
            event = project.get(EVENTS, event_id)
            if (
                event
                and (include_reviewed or not event.reviewed)
                and not too_small_to_locate(event)
            ):
                try:
                    outcomes.append(
                        (event, locator.moved(event, locator.solve(event).origin), None)
                    )
                except LocationError as error:
                    outcomes.append((event, locator.moved(event, None), f"not located: {error}"))
        return outcomes

    if ids:
        locator.prepare(progress)
    located = outside = 0
    unplaced: set[str] = set()
    threads = min(os.cpu_count() or 1, 4)
    with ThreadPoolExecutor(threads, "locate") as pool:
        pending: deque[Future[list[_Outcome]]] = deque()
        starts = deque(range(0, len(ids), _CHUNK))
        for done in list(starts):
            progress.report("Locating", done, len(ids))
            # Only a few chunks are ever in hand, so memory does not grow with the catalog.
            while starts and len(pending) <= threads:
                start = starts.popleft()
                pending.append(pool.submit(locate_chunk, ids[start : start + _CHUNK]))
            outcomes = pending.popleft().result()
            with project.edit("Locate events", step) as edit:
                for before, after, failure in outcomes:
                    if not edit.update(EVENTS, before, after):
                        failure = "it was edited meanwhile, and is left as it is"
                    if failure:
                        problems.append(Problem(f"event {before.id}", failure))
                    located += not failure
                    outside += not failure and locator.is_outside(after.origin)
            step = edit.step
            unplaced.update(*(_unplaced(after, locator.stations) for _, after, _ in outcomes))
    progress.report("Locating", len(ids), len(ids))

    if unplaced:
        listed = _listed(sorted(unplaced))
        problems.insert(
            0, Problem("stations", f"picks were left out for lack of coordinates: {listed}")
        )
    if outside:
        problems.insert(0, _beyond_model(counted(outside, "event")))
    if located:
        problems[:0] = model_problems(locator)
    return LocateReport(located, tuple(problems))


def model_problems(locator: EventLocator) -> list[Problem]:
    """What to tell whoever has had events located with no model, or with too small a one."""
    if names := locator.stations_outside:
        return [_beyond_model(f"{counted(len(names), 'station')} ({_listed(names)})")]
    messages = []
    if locator.model is GENERIC_CRUST and not locator.settings.model:
        messages.append(
            f"the project has none, so the {GENERIC_CRUST.name} was used; import your own"
        )
    if isinstance(times := locator.times, SphericalTimes) and times.continued_beyond_km:
        messages.append(
            f"for any readings beyond {times.continued_beyond_km:,.0f} km, {times.name} was "
            f"continued downwards by {CONTINUATION}"
        )
    return [Problem("velocity model", message) for message in messages]


def _beyond_model(what: str) -> Problem:
    return Problem("velocity model", f"it was extended by its mean profile to reach {what}")


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:20]) + (f" and {len(names) - 20} more" if names[20:] else "")


def _unplaced(event: Event, stations: StationIndex) -> set[str]:
    """The stations without coordinates that have a P or S pick in use."""
    if event.origin and len(event.origin.arrivals) == len(event.picks):
        return set()
    return {
        pick.channel.station_name
        for pick in event.picks
        if pick.used and wave_of(pick.phase) and not stations.station(pick.channel)
    }
