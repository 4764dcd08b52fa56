"""The demo's survey: a real array and catalog at the Japan Trench, and all else at random."""

from collections.abc import Sequence

import numpy as np

from seisdesk.model import NS, Event, Station, VelocityModel, replace
from seisdesk.model.geodesy import destination
from seisdesk.model.time import calendar_ns

from .survey import LABEL, Site, Source, Survey

_START_NS = calendar_ns(1981, 6, 12)
_DURATION_S = 3 * 3600.0
_QUIET_START_S, _QUIET_END_S = 120.0, 180.0
_SMALL_EVENTS = 30
_SMALL_MAGNITUDES = (1.0, 2.6)

_SHALLOWEST_KM = 8.0
"""Below the seafloor everywhere: the trench is about 7.5 km deep."""
_AXIS_LONGITUDE = 144.1

_DRIFTING, _CLOCK_GAIN_S = "P7", 0.4
"""Some weeks' worth of a real clock's drift, since a month is compressed into the survey."""
_INTERRUPTED, _GAP_S = "P6", (4000, 4300)


def trench_survey(
    stations: Sequence[Station], catalog: Sequence[Event], model: VelocityModel, seed: int = 1981
) -> Survey:
    """The catalog's events keep their order. Small ones come between them, near the same places."""
    survey = Survey((), (), model, _START_NS, _DURATION_S, seed=seed)
    sites = tuple(_site(each, survey.random("site", each.station)) for each in stations)
    rng = survey.random("sources")
    listed = [
        _source(f"N{event.id:0>2}", origin.latitude, origin.longitude, origin.depth_km, size, rng)
        for event in sorted(catalog, key=lambda each: each.time_ns)
        if (origin := event.origin) and (size := event.magnitude and event.magnitude.value)
    ]
    sources = list(listed)
    places = np.sort(rng.integers(1, len(listed), _SMALL_EVENTS))
    for number, place in enumerate(places.tolist()):
        near = listed[rng.integers(len(listed))]
        moved = destination(near.latitude, near.longitude, rng.uniform(0, 360), rng.uniform(1, 10))
        latitude, longitude = (round(float(each), 4) for each in moved)
        depth_km = round(near.depth_km + rng.normal(0, 2), 2)
        magnitude = round(rng.uniform(*_SMALL_MAGNITUDES), 1)
        small = _source(f"small{number + 1:02}", latitude, longitude, depth_km, magnitude, rng)
        sources.insert(place + number, small)
    return replace(survey, sites=sites, sources=_scheduled(sources, rng))


def _site(station: Station, rng: np.random.Generator) -> Site:
    gap_ns = [_START_NS + s * NS if station.station == _INTERRUPTED else None for s in _GAP_S]
    return Site(
        station.station,
        station.latitude,
        station.longitude,
        station.elevation_m or 0.0,
        conversion_delay_s=round(rng.uniform(0.4, 1.5), 2),
        azimuth_deg=round(rng.uniform(0, 360), 1),
        microseism_m_s=round(3e-6 * rng.lognormal(0, 0.35), 8),
        noise_m_s=round(1.5e-7 * rng.lognormal(0, 0.5), 9),
        clock_drift=_CLOCK_GAIN_S / _DURATION_S if station.station == _DRIFTING else 0.0,
        gap_start_ns=gap_ns[0],
        gap_end_ns=gap_ns[1],
    )


def _source(
    name: str,
    latitude: float,
    longitude: float,
    depth_km: float | None,
    magnitude: float,
    rng: np.random.Generator,
) -> Source:
    """Normal faults of the bending plate east of the axis, and low-angle thrusts west of it."""
    if depth_km is None or depth_km < _SHALLOWEST_KM:
        depth_km = round(_SHALLOWEST_KM + rng.uniform(0, 3), 2)
    seaward = longitude > _AXIS_LONGITUDE
    typical = (rng.choice([10, 190]), 50, -90) if seaward else (195, 20, 85)
    strike, dip, rake = np.rint(rng.normal(typical, (15, 6, 15))).tolist()
    return Source(
        f"{LABEL}-{name}",
        _START_NS,
        latitude,
        longitude,
        depth_km,
        magnitude,
        strike % 360,
        min(max(dip, 5.0), 85.0),
        rake,
        stress_drop_mpa=round(3 * rng.lognormal(0, 0.5), 1),
    )


def _scheduled(sources: list[Source], rng: np.random.Generator) -> tuple[Source, ...]:
    """The larger an event, the longer the wait for the next, so that few are lost in a coda."""
    waits = np.array([10 ** (each.moment_magnitude / 6) for each in sources])
    waits *= rng.uniform(0.8, 1.2, len(waits))
    span_s = _DURATION_S - _QUIET_START_S - _QUIET_END_S
    times_s = _QUIET_START_S + span_s * (np.cumsum(waits) - waits) / waits[:-1].sum()
    return tuple(
        replace(source, time_ns=_START_NS + round(time_s * 100) * (NS // 100))
        for source, time_s in zip(sources, times_s.tolist(), strict=True)
    )
