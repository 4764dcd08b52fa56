"""The pick table: a row for each pick, with the id of its event."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from seisdesk.model import NS, Event, Pick, SeisDeskError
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


def read(grid: Grid) -> Contents:
    times = Times(grid)
    second = 1000 if grid.unit("uncertainty") == "ms" else 1

    def reading(row: Row) -> _Reading:
        phase = grid.text(row, "phase") or grid.text(row, "type")
        if not phase:
            raise ValueError("it has no phase")
        error = grid.optional(row, "uncertainty")
        error_s = error / second if error and error > 0 else None
        pick = Pick(
            "",
            grid.codes(row),
            phase.upper() if phase in ("p", "s") else phase,
            times.of(row, needs_clock=True),
            error_s,
            error_s,
            polarity_of(grid.text(row, "polarity")),
            onset_of(grid.text(row, "onset")),
            used=grid.text(row, "used").lower() not in _UNUSED,
            mode="automatic" if grid.text(row, "mode")[:1] in ("a", "A") else "manual",
        )
        return _Reading(grid.text(row, "event_id"), pick, grid.optional(row, "residual"))

    named: dict[str, list[_Reading]] = defaultdict(list)
    for each in grid.each(reading):
        named[each.event_id].append(each)
    groups = [*_by_time(named.pop("", []), grid), *named.values()]
    events, residuals_s = [], {}
    for group in groups:
        picks = [each.pick for each in group]
        for pick, each in zip(identified(picks), group, strict=True):
            if each.residual_s is not None:
                residuals_s[pick.id] = each.residual_s
        kept = identified(picks) if "used" in grid.columns else counted_once(picks, grid.source)
        events.append(Event(group[0].event_id, kept))
    return Contents(events=tuple(events), residuals_s=residuals_s)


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
            cause = (
                f"{len(readings)} picks name no event, and near {display_time(pick.time_ns, 0)}"
                " their times do not tell one event from the next; give them an event_id"
            )
            if "event_id" not in grid.columns:
                raise SeisDeskError(cause)
            grid.source.note(f"skipped: {cause}")
            return []
        groups[-1].append(each)
    if groups:
        grid.source.note("picks that name no event were grouped by the silences between them")
    return groups
