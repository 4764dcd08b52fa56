"""Amplitudes and station magnitudes as QuakeML elements."""

from typing import Any

from seisdesk.model import Event, Pick
from seisdesk.model.event import AUTHOR

from ..markup import xml_text

_AMPLITUDE_TYPES = {"ML": "AML", "Mv": "AMV", "Md": "END"}


def add_station_magnitudes(node: Any, event: Event, picks: dict[str, Any]) -> None:
    """To an event's element that has its picks, origins and magnitudes."""
    from obspy.core import event as qml

    own = {
        magnitude.type: element
        for magnitude, element in zip(event.magnitudes, node.magnitudes, strict=True)
        if magnitude.author == AUTHOR
    }
    for number, each in enumerate(event.station_magnitudes, start=1):
        network, _, station = each.station.rpartition(".")
        codes = each.reading.channel if each.reading else (network, station)
        stream = qml.WaveformStreamID(*(xml_text(code, 8) for code in codes))
        amplitude_id = None
        if each.reading and (each.duration_s or each.reading.amplitude):
            amplitude = _amplitude(each.reading, each.duration_s)
            amplitude.resource_id = amplitude_id = f"{node.resource_id}/amplitude/{number}"
            amplitude.type, amplitude.magnitude_hint = _AMPLITUDE_TYPES.get(each.type), each.type
            amplitude.waveform_id = stream
            amplitude.evaluation_status = "rejected" if each.fault else None
            if each.reading.id in picks:
                amplitude.pick_id = picks[each.reading.id].resource_id
            node.amplitudes.append(amplitude)
        # The schema ties a station magnitude to an origin.
        if each.value is None or not node.origins:
            continue
        element = qml.StationMagnitude(
            resource_id=f"{node.resource_id}/station-magnitude/{number}",
            origin_id=node.preferred_origin_id,
            mag=each.value,
            station_magnitude_type=each.type,
            amplitude_id=amplitude_id,
            waveform_id=stream,
        )
        node.station_magnitudes.append(element)
        if magnitude := own.get(each.type):
            magnitude.origin_id = node.preferred_origin_id
            magnitude.station_count = (magnitude.station_count or 0) + each.used
            residual = round(each.value - magnitude.mag, 3)
            magnitude.station_magnitude_contributions.append(
                qml.StationMagnitudeContribution(element.resource_id, residual, float(each.used))
            )


def _amplitude(reading: Pick, duration_s: float | None) -> Any:
    from obspy import UTCDateTime
    from obspy.core import event as qml

    return qml.Amplitude(
        generic_amplitude=duration_s or reading.amplitude,
        unit="s" if duration_s else reading.unit,
        category="duration" if duration_s else "point",
        period=reading.period_s,
        time_window=qml.TimeWindow(duration_s or 0.0, 0.0, UTCDateTime(ns=reading.time_ns)),
        evaluation_mode=reading.mode,
    )
