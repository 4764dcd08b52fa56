"""Events to an ObsPy `Catalog` that is valid QuakeML whatever their ids and texts are."""

import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seisdesk.model import Arrival, Event, Magnitude, Origin, Pick
from seisdesk.model.ellipse import confidence_scale, map_ellipse, standard_error
from seisdesk.model.event import Matrix

from ..markup import xml_text
from ..uncertainty import Ellipsoid
from .details import KM_PER_DEGREE, NAMESPACE, attach
from .magnitudes import add_station_magnitudes
from .mechanisms import mechanism_node

if TYPE_CHECKING:
    from obspy import Catalog

_ROOT = "smi:local/seisdesk"
_ORIGIN_DETAILS = (
    *("covariance", "method", "model", "settings", "depth_control", "resolution", "rank"),
    *("contraction", "set_by_prior", "second_minimum"),
)
_STATUSES = {"automatic": "preliminary", "accepted": "reviewed", "rejected": "rejected"}


def write(path: Path, events: Iterable[Event], confidence: float) -> int:
    """Write a file, and count its events."""
    catalog = to_catalog(events, confidence)
    with path.open("wb") as file:
        catalog.write(file, "QUAKEML", nsmap={"seisdesk": NAMESPACE})
    return len(catalog)


def to_catalog(events: Iterable[Event], confidence: float) -> "Catalog":
    """Each error of an origin is stated at `confidence` (0 to 1), in its own dimensions."""
    from obspy import Catalog

    return Catalog([_event(event, confidence) for event in events], resource_id=f"{_ROOT}/catalog")


def _escaped(name: str) -> str:
    """An id in the few characters that a resource identifier may have; no two ids become one."""
    return re.sub(r"[^A-Za-z0-9_.-]", lambda match: f"({ord(match[0]):x})", name)


def _altered(record: object, **longest: int | None) -> Iterator[str]:
    """The names of text fields that will not come back from XML as they are."""
    for name, length in longest.items():
        text = getattr(record, name)
        if text != xml_text(text, length).strip():
            yield name


def _made_by(author: str) -> Any:
    from obspy.core.event import CreationInfo

    return CreationInfo(author=xml_text(author, 128)) if author else None


def _event(event: Event, confidence: float) -> Any:
    from obspy.core import event as qml
    from obspy.core.event.header import EventType

    root = f"{_ROOT}/event/{_escaped(event.id)}"
    known_type = event.event_type in EventType.values()
    node = qml.Event(resource_id=root, event_type=event.event_type if known_type else None)
    node.picks = [_pick(pick, f"{root}/pick/{_escaped(pick.id)}") for pick in event.picks]
    picks = {pick.id: each for pick, each in zip(event.picks, node.picks, strict=True)}
    for number, origin in enumerate(event.origins, start=1):
        node.origins.append(_origin(origin, f"{root}/origin/{number}", picks, confidence))
    for number, magnitude in enumerate(event.magnitudes, start=1):
        node.magnitudes.append(_magnitude(magnitude, f"{root}/magnitude/{number}"))
    if node.origins:
        node.preferred_origin_id = node.origins[0].resource_id
        node.origins[0].evaluation_status = _STATUSES[event.status]
        node.origins[0].evaluation_mode = "manual" if event.reviewed else "automatic"
    if node.magnitudes:
        node.preferred_magnitude_id = node.magnitudes[0].resource_id
    add_station_magnitudes(node, event, picks)
    if event.mechanism:
        made_by = _made_by(event.mechanism.author)
        node.focal_mechanisms = [mechanism_node(event.mechanism, f"{root}/mechanism", made_by)]
        node.focal_mechanisms[0].triggering_origin_id = node.preferred_origin_id
        node.preferred_focal_mechanism_id = node.focal_mechanisms[0].resource_id
    if event.comment:
        node.comments = [qml.Comment(text=xml_text(event.comment), force_resource_id=False)]
    names = ["id", "status", "window_ns", "fixed_depth_km", "chosen_depth_km", "station_magnitudes"]
    attach(
        node, event, [*names, *_altered(event, comment=None), *["event_type"] * (not known_type)]
    )
    return node


def _pick(pick: Pick, resource_id: str) -> Any:
    from obspy import UTCDateTime
    from obspy.core import event as qml

    codes = [xml_text(code, 8) for code in pick.channel]
    errors = qml.QuantityError(uncertainty=pick.uncertainty_s)
    if pick.lower_uncertainty_s != pick.upper_uncertainty_s:
        errors.lower_uncertainty = pick.lower_uncertainty_s
        errors.upper_uncertainty = pick.upper_uncertainty_s
    node = qml.Pick(
        resource_id=resource_id,
        time=UTCDateTime(ns=pick.time_ns),
        time_errors=errors,
        waveform_id=qml.WaveformStreamID(*codes),
        phase_hint=xml_text(pick.phase, 32),
        polarity={"up": "positive", "down": "negative", None: None}[pick.polarity],
        onset=pick.onset,
        evaluation_mode=pick.mode,
        creation_info=_made_by(pick.author),
    )
    names = ["id", "used", "filter", "amplitude", "unit", "period_s"]
    names += _altered(pick, phase=32, author=128)
    attach(node, pick, names + ["channel"] * (codes != list(pick.channel)))
    return node


def _origin(origin: Origin, resource_id: str, picks: dict[str, Any], confidence: float) -> Any:
    from obspy import UTCDateTime
    from obspy.core import event as qml

    node = qml.Origin(
        resource_id=resource_id,
        time=UTCDateTime(ns=origin.time_ns),
        latitude=origin.latitude,
        longitude=origin.longitude,
        creation_info=_made_by(origin.author),
        quality=qml.OriginQuality(
            associated_phase_count=len(origin.arrivals) or None,
            used_phase_count=origin.n_phases,
            standard_error=origin.rms_s,
            azimuthal_gap=origin.gap_deg,
        ),
    )
    if origin.depth_km is not None:
        node.depth = round(origin.depth_km * 1000, 6)
        depth_types = {"free": "from location", "fixed": "operator assigned", "bound": "other"}
        node.depth_type = depth_types[origin.depth_control]
    if origin.method:
        node.method_id = f"{_ROOT}/method/{_escaped(origin.method)}"
    if origin.model:
        node.earth_model_id = f"{_ROOT}/model/{_escaped(origin.model)}"
    node.arrivals = [
        _arrival(arrival, f"{resource_id}/arrival/{number}", picks[arrival.pick_id])
        for number, arrival in enumerate(origin.arrivals, start=1)
        if arrival.pick_id in picks
    ]
    if origin.covariance:
        _state_errors(node, origin.covariance, confidence)
    attach(node, origin, [*_ORIGIN_DETAILS, *_altered(origin, author=128)])
    return node


def _arrival(arrival: Arrival, resource_id: str, pick: Any) -> Any:
    from obspy.core import event as qml

    node = qml.Arrival(
        resource_id=resource_id,
        pick_id=pick.resource_id,
        phase=pick.phase_hint,
        time_residual=arrival.residual_s,
        time_weight=arrival.weight,
        distance=None if arrival.distance_km is None else arrival.distance_km / KM_PER_DEGREE,
        azimuth=arrival.azimuth_deg,
        takeoff_angle=arrival.takeoff_deg,
    )
    attach(node, arrival, ["sigma_s"])
    return node


def _state_errors(node: Any, covariance: Matrix, confidence: float) -> None:
    from obspy.core import event as qml

    percent = round(100 * confidence, 8)
    east_km_per_degree = KM_PER_DEGREE * max(math.cos(math.radians(node.latitude)), 1e-6)
    for name, parameter, unit in (
        ("time", "time", 1.0),
        ("depth", "depth", 1000.0),
        ("latitude", "north", 1 / KM_PER_DEGREE),
        ("longitude", "east", 1 / east_km_per_degree),
    ):
        if error := standard_error(covariance, parameter):
            stated = error * unit * confidence_scale(confidence, 1)
            node[f"{name}_errors"] = qml.QuantityError(stated, confidence_level=percent)
    ellipse = map_ellipse(covariance, confidence)
    if not ellipse.major_km:
        return
    region = node.origin_uncertainty = qml.OriginUncertainty(
        max_horizontal_uncertainty=ellipse.major_km * 1000,
        min_horizontal_uncertainty=ellipse.minor_km * 1000,
        azimuth_max_horizontal_uncertainty=ellipse.azimuth_deg,
        preferred_description="uncertainty ellipse",
        confidence_level=percent,
    )
    if standard_error(covariance, "depth"):
        ellipsoid, metres = Ellipsoid.of(covariance), 1000 * confidence_scale(confidence, 3)
        region.preferred_description = "confidence ellipsoid"
        region.confidence_ellipsoid = qml.ConfidenceEllipsoid(
            semi_major_axis_length=ellipsoid.major_km * metres,
            semi_minor_axis_length=ellipsoid.minor_km * metres,
            semi_intermediate_axis_length=ellipsoid.intermediate_km * metres,
            major_axis_azimuth=ellipsoid.azimuth_deg,
            major_axis_plunge=ellipsoid.plunge_deg,
            major_axis_rotation=ellipsoid.rotation_deg,
        )


def _magnitude(magnitude: Magnitude, resource_id: str) -> Any:
    from obspy.core import event as qml

    node = qml.Magnitude(
        resource_id=resource_id,
        mag=magnitude.value,
        mag_errors=qml.QuantityError(magnitude.uncertainty),
        magnitude_type=xml_text(magnitude.type, 32) or None,
        creation_info=_made_by(magnitude.author),
    )
    attach(node, magnitude, _altered(magnitude, type=32, author=128))
    return node
