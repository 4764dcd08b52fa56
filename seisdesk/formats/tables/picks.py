"""The pick table: a row for each pick, with the id of its event.

SeisBench and PhaseNet write such tables with a probability and no event: their picks stay loose.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from seisdesk.model import NS, ChannelId, Event, Pick
from seisdesk.model.loose import LoosePick
from seisdesk.model.plural import counted
from seisdesk.model.time import display_time, format_time

from ..contents import Contents
from ..readings import counted_once, identified, onset_of, polarity_of
from .grid import Grid, Row
from .times import Times

HEADINGS = (
    *("event_id", "network", "station", "location", "channel", "phase", "time"),
    *("uncertainty_s", "polarity", "mode", "residual_s", "onset", "used"),
)

_SILENCE_NS = 60 * NS
_FILE_ENDING = re.compile(r"\.(mseed|miniseed|ms|sac|npz)$", re.IGNORECASE)
_SENSOR = re.compile(r"^((?:[^.]*\.){2}[^.]*)\.(?:\w\w[?*]?)?$")
_UNASSOCIATED = ("-1", "-1.0")
_UNUSED = ("false", "no", "n", "f", "0", "0.0")


def rows_of(event: Event) -> Iterator[tuple[object, ...]]:
    arrivals = event.origin.arrivals if event.origin else ()
    residuals = {a.pick_id: round(a.residual_s, 6) for a in arrivals if a.residual_s is not None}
    for pick in event.picks:
        yield (
            *(event.id, *pick.channel, pick.phase, format_time(pick.time_ns), pick.uncertainty_s),
            *(pick.polarity, pick.mode, residuals.get(pick.id), pick.onset, str(pick.used).lower()),
        )


class _Reading(NamedTuple):
    event_id: str
    pick: Pick
    residual_s: float | None
    probability: float | None


def read(grid: Grid) -> Contents:
    times = Times(grid)
    second = 1000 if grid.unit("uncertainty") == "ms" else 1
    scored = "probability" in grid.columns
    if "station" not in grid.columns:
        grid.columns["station"] = grid.columns["id"]
    usual_mode = "automatic" if scored else "manual"

    def reading(row: Row) -> _Reading:
        phase = grid.text(row, "phase") or grid.text(row, "type")
        if not phase:
            raise ValueError("it has no phase")
        error = grid.optional(row, "uncertainty")
        error_s = error / second if error and error > 0 else None
        pick = Pick(
            "",
            _sensor_codes(grid, row) if scored else grid.codes(row),
            phase.upper() if phase in ("p", "s") else phase,
            times.of(row, needs_clock=True),
            error_s,
            error_s,
            polarity_of(grid.text(row, "polarity")),
            onset_of(grid.text(row, "onset")),
            used=grid.text(row, "used").lower() not in _UNUSED,
            mode="automatic" if (grid.text(row, "mode") or usual_mode)[0] in "aA" else "manual",
        )
        event_id = grid.text(row, "event_id")
        if scored and event_id in _UNASSOCIATED:
            event_id = ""
        return _Reading(event_id, pick, grid.optional(row, "residual"), _probability(grid, row))

    named: dict[str, list[_Reading]] = defaultdict(list)
    for each in grid.each(reading):
        named[each.event_id].append(each)
    unnamed = named.pop("", [])
    grouped = [] if scored else _by_time(unnamed, grid)
    groups = [*grouped, *named.values()]
    events, residuals_s = [], {}
    for group in groups:
        picks = [each.pick for each in group]
        for pick, each in zip(identified(picks), group, strict=True):
            if each.residual_s is not None:
                residuals_s[pick.id] = each.residual_s
        kept = identified(picks) if "used" in grid.columns else counted_once(picks, grid.source)
        events.append(Event(group[0].event_id, kept))
    loose = () if grouped else tuple(map(_loose, unnamed))
    return Contents(events=tuple(events), loose_picks=loose, residuals_s=residuals_s)


def _sensor_codes(grid: Grid, row: Row) -> ChannelId:
    """PhaseNet names a sensor (`CI.CCC..HH`), or else the file that it read (`CCC.mseed`)."""
    place = grid.columns["station"].place
    row.cells[place] = _SENSOR.sub(r"\1", _FILE_ENDING.sub("", row.cells[place]))
    return grid.codes(row)


def _probability(grid: Grid, row: Row) -> float | None:
    value = grid.optional(row, "probability")
    if value is not None and not 0 <= value <= 1:
        grid.source.note(f"line {row.line}: a probability of {value:g} was left empty")
        return None
    return value and round(value, 3)


def _loose(reading: _Reading) -> LoosePick:
    pick = reading.pick
    return LoosePick(
        pick.time_ns,
        pick.channel,
        pick.phase,
        reading.probability,
        pick.uncertainty_s,
        pick.polarity,
        pick.used,
    )


def _by_time(readings: list[_Reading], grid: Grid) -> list[list[_Reading]]:
    """Picks that name no event are grouped only where silence leaves no doubt."""
    groups: list[list[_Reading]] = []
    seen: dict[object, int] = {}
    for each in sorted(readings, key=lambda each: each.pick.time_ns):
        pick = each.pick
        if not groups or pick.time_ns - groups[-1][-1].pick.time_ns > _SILENCE_NS:
            groups.append([])
            seen = {}
        if pick.time_ns - seen.setdefault((pick.channel, pick.phase), pick.time_ns) > NS:
            grid.source.note(
                f"{counted(len(readings), 'pick')} name no event, and near"
                f" {display_time(pick.time_ns, 0)} their times do not tell one event from the"
                " next; they are kept as loose picks"
            )
            return []
        groups[-1].append(each)
    if groups:
        grid.source.note("picks that name no event were grouped by the silences between them")
    return groups
