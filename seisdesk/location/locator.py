"""One event's location, from its picks to its origin."""

import math
from collections.abc import Callable, Sequence
from statistics import median
from typing import Literal, NamedTuple

import msgspec
import numpy as np

from seisdesk.model import NS, Arrival, Event, Floats, Origin, StationIndex, replace, wave_of
from seisdesk.model.event import AUTHOR, PARAMETERS
from seisdesk.model.geodesy import azimuthal_gap, distance_azimuth
from seisdesk.traveltime import Receivers, TravelTimes
from seisdesk.traveltime.interface import TIME, takeoff_deg

from . import distant
from .descent import SIGMA, VARIANCE, WEIGHT, Descents, Task, descend
from .prior import make_prior, width_km
from .readings import Reading, match, shares, wadati_points
from .settings import LocateSettings
from .solution import COVARIANCE, LocationError, Solution, Trial, as_matrix, hypocentre
from .surface import Surface, surface_depth
from .wadati import Wadati, wadati_line

_NEARLY_AS_GOOD = 6.0
"""The excess of χ² at the rim of a 95% ellipse."""

Weigh = Callable[[Sequence[str], Floats], Floats]
"""From the readings' waves and distances in km, a factor on the weight of each."""


class _Fit(NamedTuple):
    used: list[int]
    """Which readings were fitted."""
    descents: Descents
    best: int
    second: int | None
    reference_ns: int
    wadati: Wadati | None

    def end(self, trial: int) -> Floats:
        return self.descents.history[trial, int(self.descents.lengths[trial]) - 1]


def locate(
    event: Event,
    stations: StationIndex,
    times: TravelTimes,
    surface: Surface,
    settings: LocateSettings,
    weigh: Weigh | None = None,
) -> Solution:
    """Locate an event from its picks alone; its earlier origins play no part."""
    readings = match(event.picks, stations)
    counts = shares(readings)
    if not any(counts):
        raise LocationError(_why_no_readings(event))
    waves = [reading.wave or "P" for reading in readings]
    receivers = times.receivers([reading.station for reading in readings], waves)
    places = np.array([(r.station.latitude, r.station.longitude) for r in readings]).T

    start = None
    if distant.is_distant(readings, counts, times):
        start = distant.search(readings, counts, receivers, times.reach_km)
        first = distant.are_first(readings, receivers, start, times.reach_km)
        readings = [
            r if ok else r._replace(wave=None) for r, ok in zip(readings, first, strict=True)
        ]
        counts = shares(readings)

    # The epicentre decides which stations are in range, and they move the epicentre.
    limit_km = settings.max_distance_km or math.inf
    chosen, where = counts, ""
    for _ in range(4):
        fit = _fit(event, readings, chosen, receivers, times, surface, settings, where, start)
        distances_km, azimuths_deg, _ = distance_azimuth(*fit.end(fit.best)[:2], *places)
        weights = weigh(waves, distances_km) * counts if weigh else counts
        in_range = np.where(distances_km <= limit_km, weights, 0.0).tolist()
        if in_range == chosen:
            break
        chosen, where = in_range, f" within {limit_km:g} km"

    arrivals = _arrivals(fit, readings, receivers, distances_km, azimuths_deg)
    origin = _origin(fit, arrivals, event, times, surface, settings)
    trials = tuple(
        Trial(history[: int(length)], fit.reference_ns)
        for history, length in zip(fit.descents.history, fit.descents.lengths, strict=True)
    )
    return Solution(origin, trials, fit.wadati)


def _why_no_readings(event: Event) -> str:
    usable = [pick for pick in event.picks if pick.used and wave_of(pick.phase)]
    if not usable:
        return "there is no P or S pick in use"
    names = sorted({pick.channel.station_name for pick in usable})
    listed = ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
    return f"none of the picked stations has coordinates ({listed})"


def _fit(
    event: Event,
    readings: Sequence[Reading],
    counts: Sequence[float],
    receivers: Receivers,
    times: TravelTimes,
    surface: Surface,
    settings: LocateSettings,
    where: str,
    start: distant.Start | None,
) -> _Fit:
    """Fit the readings that count, from every trial depth."""
    usable = [i for i, count in enumerate(counts) if count]
    used = [i for i in usable if readings[i].wave == "P"] if settings.p_only else usable
    fitted = [readings[i] for i in used]
    width = width_km([reading.station for reading in fitted]) if fitted else 0.0
    if width < 1e-4:
        found = f"only {fitted[0].station.name} has" if fitted else "no station has"
        kind = "P picks" if settings.p_only else "picks"
        raise LocationError(
            f"a location needs {kind} at two or more places with coordinates{where}; {found} any"
        )

    first = min(fitted, key=lambda reading: (reading.wave, reading.time_ns))
    points = wadati_points(readings[i] for i in usable)
    if start:
        # S-P is not proportional to the travel time of a ray through the deep mantle.
        points = []
        settings = replace(
            settings,
            prior_epicentre=settings.prior_epicentre or (start.latitude, start.longitude),
            pick_error_s=settings.pick_error_s or distant.PICK_ERROR_S,
        )
    prior = make_prior(first.station, width, points, times, surface, settings)
    data = np.array(
        [
            (
                (reading.time_ns - first.time_ns) / NS,
                pick_error_s(reading, prior.pick_error_s) ** 2 + settings.clock_error_s**2,
                counts[i],
            )
            for i, reading in zip(used, fitted, strict=True)
        ]
    )
    rows = receivers.rows[used]
    model_error = settings.model_error_percent / 100
    if start:
        data[:, VARIANCE] += (model_error * start.erring_s[used]) ** 2
        model_error = 0.0
        if not settings.trial_depths_km:
            prior.trial_depths_km.extend(distant.TRIAL_DEPTHS_KM)

    wadati = None
    if points:
        wadati = wadati_line(points, settings.vp_vs or prior.vp_vs, fit=settings.vp_vs is None)
    # An origin after most of the arrivals, or an hour before them, comes from a wrong S pick.
    origin_s = (wadati.origin_time_ns - first.time_ns) / NS if wadati else math.nan
    if 0 < median(data[:, 0].tolist()) - origin_s < 3600:
        centre_s = origin_s
    else:
        traced = receivers._replace(rows=rows).traced(*prior[:3])
        origin_s, centre_s = math.nan, median((data[:, 0] - traced[:, TIME]).tolist())

    fixed_km, starts_km = math.nan, prior.trial_depths_km
    if event.fixed_depth_km is not None:
        fixed_km = float(event.fixed_depth_km)
        starts_km = [fixed_km]
    elif event.chosen_depth_km is not None:
        starts_km = [*starts_km, float(event.chosen_depth_km)]
    task = Task(
        (prior.latitude, prior.longitude, prior.depth_km, centre_s),
        prior.errors,
        model_error,
        origin_s,
        fixed_km,
        settings.robust,
        settings.method == "generalized-least-squares",
    )
    depths_km = np.array(sorted({max(depth, prior.ground_km) for depth in starts_km}))
    descents = Descents(
        *descend(receivers.trace, receivers.earth, rows, *surface, data, task, depths_km)
    )
    best, second = _choose(descents, event.chosen_depth_km)
    return _Fit(used, descents, best, second, first.time_ns, wadati)


def pick_error_s(reading: Reading, default_s: float) -> float:
    stated = reading.pick.uncertainty_s
    if stated is not None and 0 < stated < math.inf:
        return max(stated, 1e-6)
    return default_s if reading.wave == "P" else 2 * default_s


def _choose(descents: Descents, chosen_depth_km: float | None) -> tuple[int, int | None]:
    """The trial to report, and another that ends at a different depth and fits nearly as well."""
    costs = descents.costs.tolist()
    ends = descents.history[np.arange(len(costs)), descents.lengths.astype(int) - 1]
    sound = np.flatnonzero(np.isfinite(ends.sum(axis=1) + descents.costs)).tolist()
    if not sound:
        raise LocationError("the iteration broke down; check the picks, stations and model")
    depths, variances = ends[:, 2].tolist(), ends[:, COVARIANCE + 10].tolist()
    minima: list[int] = []
    for trial in sorted(sound, key=costs.__getitem__):
        # A depth that the ellipse of a better trial already holds is no news.
        if all((depths[trial] - depths[m]) ** 2 > _NEARLY_AS_GOOD * variances[m] for m in minima):
            minima.append(trial)
    best = minima[0]
    if chosen_depth_km is not None:
        best = min(minima, key=lambda trial: abs(depths[trial] - chosen_depth_km))
    rivals = (m for m in minima if m != best and costs[m] < costs[best] + _NEARLY_AS_GOOD)
    return best, next(rivals, None)


def _arrivals(
    fit: _Fit,
    readings: Sequence[Reading],
    receivers: Receivers,
    distances_km: Floats,
    azimuths_deg: Floats,
) -> tuple[Arrival, ...]:
    latitude, longitude, depth_km, origin_s = fit.end(fit.best)[:4].tolist()
    traced = receivers.traced(latitude, longitude, depth_km)
    fits = dict(zip(fit.used, fit.descents.fits[fit.best].tolist(), strict=True))
    columns = traced[:, TIME], takeoff_deg(traced, depth_km), distances_km, azimuths_deg
    return tuple(
        Arrival(
            pick.id,
            (time_ns - fit.reference_ns) / NS - origin_s - travel_s if wave else None,
            fits[i][WEIGHT] if i in fits else 0.0,
            fits[i][SIGMA] if i in fits else None,
            distance_km,
            azimuth_deg,
            takeoff if wave else None,
        )
        for i, ((pick, _, wave, time_ns), travel_s, takeoff, distance_km, azimuth_deg) in enumerate(
            zip(readings, *(column.tolist() for column in columns), strict=True)
        )
    )


def _origin(
    fit: _Fit,
    arrivals: tuple[Arrival, ...],
    event: Event,
    times: TravelTimes,
    surface: Surface,
    settings: LocateSettings,
) -> Origin:
    end = fit.end(fit.best)
    found = hypocentre(end, fit.reference_ns)
    control: Literal["free", "fixed", "bound"] = "free"
    if found.depth_km == event.fixed_depth_km:
        control = "fixed"
    elif end[2] <= surface_depth(*surface, found.latitude, found.longitude):
        control = "bound"

    eigen = fit.descents.eigen[fit.best]
    vectors, squares = eigen[:4], eigen[4]
    if settings.method == "generalized-least-squares":
        resolved, shrinkage = squares >= 1, np.maximum(squares, 1)
    else:
        resolved, shrinkage = squares / (1 + squares), 1 + squares
    resolution = (vectors * resolved) @ vectors.T
    rank = int(np.count_nonzero(squares >= 1))

    # What the data leave open may be spread over several parameters, none of them below a half.
    diagonal = resolution.diagonal().tolist()
    free = [0, 1, 2, 3] if event.fixed_depth_km is None else [0, 1, 3]
    weakest = sorted(free, key=diagonal.__getitem__)[: len(free) - rank]
    return Origin(
        **msgspec.structs.asdict(found),
        arrivals=arrivals,
        n_phases=len(fit.used),
        gap_deg=azimuthal_gap(np.array([a.azimuth_deg for a in arrivals if (a.weight or 0) > 0.1])),
        author=AUTHOR,
        method=settings.method,
        model=times.name,
        settings=_stored(settings),
        depth_control=control,
        resolution=as_matrix(resolution),
        rank=rank,
        contraction=1 / math.sqrt(math.prod(shrinkage.tolist())),
        set_by_prior=tuple(PARAMETERS[i] for i in free if i in weakest or diagonal[i] < 0.5),
        second_minimum=(
            None if fit.second is None else hypocentre(fit.end(fit.second), fit.reference_ns)
        ),
    )


def _stored(settings: LocateSettings) -> dict[str, object]:
    """The settings that bear on the result, as they will be read back from a project."""
    return {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in msgspec.structs.asdict(settings).items()
        if value is not None and name not in ("model", "method", "confidence")
    }
