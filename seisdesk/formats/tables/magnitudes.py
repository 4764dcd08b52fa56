"""The table of station magnitudes, which is only written, and a user's table of β."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from seisdesk.magnitude.scales import BetaTable
from seisdesk.model import Event, SeisDeskError
from seisdesk.model.time import format_time

from .faults import rounded

# Columns named `type` and `time` would have an import take these rows for picks.
HEADINGS = (
    *("event_id", "scale", "station", "magnitude", "uncalibrated", "distance_km", "left_out"),
    *("duration_s", "channel", "read_at", "amplitude", "unit", "period_s", "mode"),
)
_BETA = ("distance_km", "depth_km", "beta")


def rows_of(event: Event) -> Iterator[tuple[object, ...]]:
    for each in event.station_magnitudes:
        reading: tuple[object, ...] = (None,) * 6
        if pick := each.reading:
            unit = None if pick.amplitude is None else pick.unit
            reading = str(pick.channel), format_time(pick.time_ns), pick.amplitude, unit
            reading += pick.period_s, pick.mode
        row = (event.id, each.type, each.station, each.value, each.uncalibrated, each.distance_km)
        yield tuple(map(rounded, (*row, each.why_left_out, each.duration_s, *reading)))


def read_beta(path: Path) -> BetaTable:
    """A row for each node of a full grid of epicentral distances and depths."""
    try:
        lines = path.read_text(encoding="utf-8-sig", errors="replace").lower().splitlines()
    except OSError as error:
        raise SeisDeskError(f"{path}: {error.strerror}") from error
    reader, nodes = csv.DictReader(lines, skipinitialspace=True), {}
    try:
        for row in reader:
            distance_km, depth_km, beta = (float(row[name]) for name in _BETA)
            nodes[distance_km, depth_km] = beta
    except (KeyError, TypeError, ValueError, csv.Error) as error:
        cause = f"it needs numbers under {', '.join(_BETA)}"
        raise SeisDeskError(f"{path}, line {reader.line_num}: {cause}") from error
    distances, depths = (sorted({node[axis] for node in nodes}) for axis in (0, 1))
    values = np.array([[nodes.get((x, z), np.nan) for z in depths] for x in distances])
    if len(distances) < 2 or not np.isfinite(values).all():
        raise SeisDeskError(f"{path}: it needs β at every depth for two or more distances")
    return BetaTable(np.array(distances), np.array(depths), values)
