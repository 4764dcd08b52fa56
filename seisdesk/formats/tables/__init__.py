"""Tables of events, picks, stations, clocks and velocities, as people save them.

`grid` finds the heading and the rows, `columns` says what a heading means, `times` reads dates,
and one module for each kind of table turns rows into records and back.
"""

from collections.abc import Callable

from ..contents import Contents
from ..source import Source
from . import clocks, events, geophones, picks, polarities, stations, velocities
from .columns import Kind
from .grid import Grid, find_heading

_READERS: dict[Kind, Callable[[Grid], Contents]] = {
    "events": events.read,
    "picks": picks.read,
    "stations": stations.read,
    "model": velocities.read,
    "clocks": clocks.read,
    "geophones": geophones.read,
    "polarities": polarities.refuse_import,
}


def recognise(source: Source) -> bool:
    heading = find_heading(source.head_lines)
    return heading is not None and heading.kind is not None


def read(source: Source) -> Contents:
    heading = find_heading(source.head_lines)
    if heading is None or heading.kind is None:
        return Contents()
    return _READERS[heading.kind](Grid(source, heading))
