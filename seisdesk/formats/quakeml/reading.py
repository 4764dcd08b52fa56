"""An ObsPy `Catalog` to events, whichever program made it."""

import math
import re
from collections import Counter
from typing import TYPE_CHECKING, Any

from seisdesk.model import Arrival, ChannelId, Event, Magnitude, Origin, Pick, Problem
from seisdesk.model.ellipse import confidence_scale
from seisdesk.model.event import Matrix
from seisdesk.model.geodesy import wrap_longitude
from seisdesk.model.time import EARLIEST_NS, LATEST_NS

from ..contents import Contents
from ..readings import identified, onset_of, polarity_of
from ..uncertainty import Ellipsoid, covariance_of
from .details import KM_PER_DEGREE, is_own, restored
from .mechanisms import mechanism_of

if TYPE_CHECKING:
    from obspy import Catalog


def catalog_contents(catalog: "Catalog") -> Contents:
    """An event's id is the end of its resource identifier, or the whole if that is shared."""
    endings = Counter(_ending(node.resource_id) for node in catalog)
    events = []
    left_out: Counter[str] = Counter()
    for node in catalog:
        name = _ending(node.resource_id)
        event = _event(node, name if endings[name] == 1 else str(node.resource_id or ""))
        left_out["picks without a time or a station"] += len(node.picks) - len(event.picks)
        left_out["origins without a time or a place"] += len(node.origins) - len(event.origins)
        unread = bool(node.focal_mechanisms) and event.mechanism is None
        left_out["focal mechanisms without a nodal plane"] += unread
        if event.picks or event.origins or event.window_ns:
            events.append(event)
        else:
            left_out["events without an origin or a pick"] += 1
    problems = (
        Problem("catalog", f"{what} were left out: {n}") for what, n in left_out.items() if n
    )
    return Contents(events=tuple(events), problems=tuple(problems))


def _ending(resource_id: Any) -> str:
    text = str(resource_id or "").rstrip("/")
    query = re.search(r"(?:eventid|evid)=([^&;]+)", text, re.IGNORECASE)
    return query[1] if query else text.rpartition("/")[2]


def _author(node: Any) -> str:
    made = node.creation_info
    return (made.author or made.agency_id or "") if made else ""


def _float(value: Any, factor: float = 1.0) -> float | None:
    return None if value is None else float(value) * factor


def _is_timed(node: Any) -> bool:
    return node.time is not None and EARLIEST_NS < node.time.ns < LATEST_NS


def _event(node: Any, name: str) -> Event:
    placed = [o for o in node.origins if _is_timed(o) and None not in (o.latitude, o.longitude)]
    placed.sort(key=lambda each: each.resource_id != node.preferred_origin_id)
    sized = [each for each in node.magnitudes if each.mag is not None]
    sized.sort(key=lambda each: each.resource_id != node.preferred_magnitude_id)
    arrivals = {str(a.pick_id): a for origin in reversed(placed) for a in origin.arrivals}
    read = [p for p in node.picks if _is_timed(p) and p.waveform_id and p.waveform_id.station_code]
    picks = identified(_pick(each, arrivals.get(str(each.resource_id))) for each in read)
    ids = {str(each.resource_id): pick.id for each, pick in zip(read, picks, strict=True)}
    solved = sorted(
        node.focal_mechanisms, key=lambda f: f.resource_id != node.preferred_focal_mechanism_id
    )
    event = Event(
        name,
        picks,
        tuple(_origin(each, ids) for each in placed),
        tuple(_magnitude(each) for each in sized),
        mechanism=next(filter(None, (mechanism_of(f, _author(f)) for f in solved)), None),
        event_type=str(node.event_type or ""),
        comment="\n".join(comment.text for comment in node.comments if comment.text),
    )
    return restored(event, node)


def _pick(node: Any, arrival: Any) -> Pick:
    stream, errors = node.waveform_id, node.time_errors
    codes = stream.network_code, stream.station_code, stream.location_code, stream.channel_code
    sides: list[float | None] = [None, None]
    if errors:
        given = errors.lower_uncertainty, errors.upper_uncertainty
        scale = _scale(errors.confidence_level, 1)
        sides = [_float(side or errors.uncertainty or None, 1 / scale) for side in given]
    # In our own files an arrival's weight may be the locator's verdict and not the analyst's.
    weightless = arrival is not None and arrival.time_weight == 0 and not is_own(node)
    pick = Pick(
        "",
        ChannelId(*(code or "" for code in codes)),
        str(node.phase_hint or (arrival and arrival.phase) or "?"),
        node.time.ns,
        sides[0],
        sides[1],
        polarity_of(node.polarity),
        onset_of(node.onset),
        used=node.evaluation_status != "rejected" and not weightless,
        mode="automatic" if node.evaluation_mode == "automatic" else "manual",
        author=_author(node),
    )
    return restored(pick, node)


def _origin(node: Any, pick_ids: dict[str, str]) -> Origin:
    quality = node.quality
    arrivals = (
        restored(_arrival(each, pick_ids[str(each.pick_id)]), each)
        for each in node.arrivals
        if str(each.pick_id) in pick_ids
    )
    origin = Origin(
        node.time.ns,
        float(node.latitude),
        wrap_longitude(float(node.longitude)),
        None if node.depth is None else round(float(node.depth) / 1000, 9),
        _covariance(node),
        _float(quality.standard_error) if quality else None,
        tuple(arrivals),
        quality.used_phase_count if quality else None,
        _float(quality.azimuthal_gap) if quality else None,
        _author(node),
        _ending(node.method_id),
        _ending(node.earth_model_id),
        depth_control="fixed" if node.depth_type == "operator assigned" else "free",
    )
    return restored(origin, node)


def _arrival(node: Any, pick_id: str) -> Arrival:
    return Arrival(
        pick_id,
        _float(node.time_residual),
        _float(node.time_weight),
        distance_km=_float(node.distance, KM_PER_DEGREE),
        azimuth_deg=_float(node.azimuth),
        takeoff_deg=_float(node.takeoff_angle),
    )


def _scale(percent: float | None, dimensions: int) -> float:
    """Errors with no stated confidence are standard errors."""
    return confidence_scale(percent / 100, dimensions) if percent and 1 < percent < 100 else 1.0


def _standard_error(errors: Any) -> float:
    return float(errors.uncertainty or 0) / _scale(errors.confidence_level, 1) if errors else 0.0


def _covariance(node: Any) -> Matrix | None:
    """Programs differ on the ellipsoid's angles, so it is used only where it is the one meant."""
    time_s, depth_km = _standard_error(node.time_errors), _standard_error(node.depth_errors) / 1000
    region = node.origin_uncertainty
    major_m = region and (region.max_horizontal_uncertainty or region.horizontal_uncertainty)
    shape = region.confidence_ellipsoid if region else None
    if shape and (not major_m or region.preferred_description == "confidence ellipsoid"):
        lengths = [shape[f"semi_{axis}_axis_length"] for axis in ("major", "minor", "intermediate")]
        angles = [shape[f"major_axis_{angle}"] for angle in ("azimuth", "plunge", "rotation")]
        if None not in lengths + angles:
            metres = 1000 * _scale(region.confidence_level, 3)
            return Ellipsoid(*[each / metres for each in lengths], *angles).covariance(time_s)
    if major_m:
        metres = 1000 * _scale(region.confidence_level, 2)
        minor_m = region.min_horizontal_uncertainty or major_m
        azimuth_deg = region.azimuth_max_horizontal_uncertainty or 0
        return covariance_of(major_m / metres, minor_m / metres, azimuth_deg, depth_km, time_s)
    north_km = _standard_error(node.latitude_errors) * KM_PER_DEGREE
    east_km = _standard_error(node.longitude_errors) * KM_PER_DEGREE
    return covariance_of(
        north_km, east_km * math.cos(math.radians(node.latitude)), 0, depth_km, time_s
    )


def _magnitude(node: Any) -> Magnitude:
    uncertainty = _standard_error(node.mag_errors) or None
    return restored(
        Magnitude(float(node.mag), node.magnitude_type or "", uncertainty, _author(node)), node
    )
