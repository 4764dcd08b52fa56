"""Filters on events as people type them: `gap<180 rms<=0.3 status=accepted swarm`."""

import operator
import re
from collections.abc import Callable
from typing import Any

from seisdesk.model import EventSummary, SeisDeskError
from seisdesk.model.event_types import event_type_of
from seisdesk.model.time import display_time, parse_time

EventTest = Callable[[EventSummary], bool]

_NUMBERS = {
    "m": "magnitude",
    "mag": "magnitude",
    "magnitude": "magnitude",
    "z": "depth_km",
    "depth": "depth_km",
    "lat": "latitude",
    "latitude": "latitude",
    "lon": "longitude",
    "longitude": "longitude",
    "rms": "rms_s",
    "gap": "gap_deg",
    "picks": "n_picks",
    "phases": "n_phases",
}
_TEXTS = {"id": "id", "status": "status", "type": "event_type", "comment": "comment"}
_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_TERM = re.compile(rf'(?:(\w+)\s*({"|".join(_COMPARISONS)})\s*)?("[^"]*"|[^\s"]+)')

FILTER_HELP = (
    "Every term must hold. Compare time, m, depth, lat, lon, rms, gap, picks or phases with"
    " <, <=, >, >=, = or !=, and id, status, type or comment with = or !=.\n"
    "Any other word is looked for in the id, time, status, type, comment and stations.\n"
    'Example: time>2010-01-18 gap<180 type="quarry blast"'
)


def parse_filter(text: str) -> EventTest:
    """An event that lacks a value fails every comparison with it. Raises SeisDeskError."""
    tests = [
        _comparison(name.lower(), sign, value.strip('"')) if name else _search(value.strip('"'))
        for name, sign, value in _TERM.findall(text)
        if name or value.lower() != "and"
    ]
    return lambda event: all(test(event) for test in tests)


def _search(word: str) -> EventTest:
    if any(sign in word for sign in "<>="):
        raise SeisDeskError(f"{word!r} is not a whole comparison such as gap<180")
    word = word.casefold()

    def test(event: EventSummary) -> bool:
        parts = (
            event.id,
            display_time(event.time_ns),
            event.status,
            event.event_type,
            event.comment,
        )
        return word in "\n".join((*parts, *event.stations)).casefold()

    return test


def _comparison(name: str, sign: str, text: str) -> EventTest:
    compare = _COMPARISONS[sign]
    if name in _TEXTS:
        if compare not in (operator.eq, operator.ne):
            raise SeisDeskError(f"{name} is text: compare it with = or !=")
        text = event_type_of(text) if name == "type" else text
        return lambda event: compare(getattr(event, _TEXTS[name]).casefold(), text.casefold())
    field = "time_ns" if name == "time" else _NUMBERS.get(name, name)
    if field not in (*_NUMBERS.values(), "time_ns"):
        raise SeisDeskError(f"There is no column {name!r}; try m, depth, rms, gap, picks or time")
    try:
        value: Any = parse_time(text) if field == "time_ns" else float(text)
    except ValueError as error:
        kind = "a time like 2010-01-18T17:04" if field == "time_ns" else "a number"
        raise SeisDeskError(f"{text!r} after {name}{sign} is not {kind}") from error
    return lambda event: (own := getattr(event, field)) is not None and compare(own, value)
