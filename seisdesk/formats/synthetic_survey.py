"""The files of a synthetic survey: miniSEED, StationXML, clock log, and tables of its truth."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from seisdesk.model import Trace
from seisdesk.model.time import format_time, to_ns
from seisdesk.synthetic import Site, Source, Survey, TrueOnset, Truth
from seisdesk.synthetic.instrument import (
    CODES,
    LAND_CODES,
    Sensor,
    geophone,
    hydrophone,
    seismometer,
)
from seisdesk.synthetic.survey import NETWORK

from .atomic import replacing
from .tables.grid import write_rows

_DESCRIPTION = "Synthetic survey made by SeisDesk; nothing here was recorded"
TRUTH_TABLES = {"sources": Source, "sites": Site, "onsets": TrueOnset}


def write_miniseed(path: Path, traces: Sequence[Trace]) -> None:
    """The samples must be whole counts."""
    import obspy

    stream = obspy.Stream()
    for trace in traces:
        start = obspy.UTCDateTime(ns=trace.start_ns)
        header = {**trace.channel._asdict(), "starttime": start, "sampling_rate": trace.rate_hz}
        stream.append(obspy.Trace(trace.samples.astype(np.int32), header))
    with replacing(path) as draft, draft.open("wb") as file:
        stream.write(file, "MSEED", encoding="STEIM2", reclen=4096)


def write_stationxml(path: Path, survey: Survey) -> None:
    """What the owners would know: positions and responses, but no horizontal's azimuth."""
    sensors = (*[seismometer(survey.rate_hz)] * 3, hydrophone(survey.rate_hz))
    # A hydrophone that is positive for compression counts as pointing up.
    orientations = ((0, -90), (None, 0), (None, 0), (0, -90))
    _write_inventory(path, survey, list(zip(CODES, orientations, sensors, strict=True)))


def write_land_stationxml(path: Path, survey: Survey) -> None:
    sensors, orientations = [geophone(survey.rate_hz)] * 3, ((0, -90), (0, 0), (90, 0))
    _write_inventory(path, survey, list(zip(LAND_CODES, orientations, sensors, strict=True)))


def _write_inventory(
    path: Path, survey: Survey, layout: Sequence[tuple[str, tuple[int | None, int], Sensor]]
) -> None:
    """`layout` is the code, the azimuth and dip, and the sensor of each channel of a site."""
    from obspy.core import inventory

    stations = []
    for site in survey.sites:
        position = site.latitude, site.longitude, site.elevation_m
        channels = [
            inventory.Channel(
                code,
                "",
                *position,
                0,
                *angles,
                sample_rate=survey.rate_hz,
                response=_response(each),
            )
            for code, angles, each in layout
        ]
        place = inventory.Site(f"Synthetic {site.station}")
        stations.append(inventory.Station(site.station, *position, channels, site=place))
    network = inventory.Network(NETWORK, stations, description=_DESCRIPTION)
    with replacing(path) as draft, draft.open("wb") as file:
        inventory.Inventory([network], "SeisDesk").write(file, "STATIONXML")


def write_clocks(path: Path, survey: Survey) -> None:
    """The ship's log: each clock read against the true time, at deployment and at recovery."""
    rows = (
        (
            NETWORK,
            site.station,
            format_time(true_ns + to_ns(survey.clock_error_s(site, true_ns))),
            format_time(true_ns),
        )
        for site in survey.sites
        for true_ns in (survey.start_ns, survey.start_ns + to_ns(survey.duration_s))
    )
    with replacing(path) as draft:
        write_rows(draft, ["network", "station", "instrument_time", "true_time"], rows)


def _response(sensor: Sensor) -> Any:
    from obspy.core.inventory import InstrumentSensitivity, PolesZerosResponseStage, Response

    gain = sensor.sensitivity, sensor.reference_hz, sensor.units, "count"
    stage = PolesZerosResponseStage(
        1,
        *gain,
        "LAPLACE (RADIANS/SECOND)",
        sensor.reference_hz,
        list(sensor.zeros),
        list(sensor.poles),
        sensor.normalization,
    )
    return Response(instrument_sensitivity=InstrumentSensitivity(*gain), response_stages=[stage])


def write_truth(folder: Path, truth: Truth) -> None:
    """A table for each part, with a column for each field; times are written as dates."""
    for name, record_type in TRUTH_TABLES.items():
        records = getattr(truth, name)
        fields = (type(records[0]) if records else record_type).__struct_fields__
        rows = ([_cell(field, getattr(record, field)) for field in fields] for record in records)
        with replacing(folder / f"{name}.csv") as draft:
            write_rows(draft, [field.removesuffix("_ns") for field in fields], rows)


def _cell(field: str, value: Any) -> object:
    return format_time(value) if field.endswith("_ns") and value is not None else value
