"""Reading the summaries of many events at once.

SQLite joins a page of them into one JSON text. Row by row, each would wait for Python's lock,
and all in one piece would hold that lock for long enough to stall the window.
"""

import sqlite3
from collections.abc import Collection
from operator import attrgetter

import msgspec

from seisdesk.model import EventSummary

from .tables import SUMMARIES

_PAGE = 1000
_DECODER = msgspec.json.Decoder(EventSummary)


def between(connection: sqlite3.Connection, start_ns: int, end_ns: int) -> list[EventSummary]:
    return _chosen(connection, "time_ns BETWEEN ? AND ?", (start_ns, end_ns))


def named(connection: sqlite3.Connection, event_ids: Collection[str]) -> list[EventSummary]:
    return _chosen(connection, "key IN (SELECT value FROM json_each(?))", (_json(list(event_ids)),))


def _chosen(
    connection: sqlite3.Connection, condition: str, values: tuple[object, ...]
) -> list[EventSummary]:
    listing = f"SELECT json_group_array(rowid) FROM event_summary WHERE {condition}"
    page = (
        "SELECT CAST(group_concat(document, char(10)) AS BLOB) FROM event_summary"
        " WHERE rowid IN (SELECT value FROM json_each(?))"
    )
    found: list[EventSummary] = []
    connection.execute("BEGIN")
    try:
        rows = sorted(msgspec.json.decode(connection.execute(listing, values).fetchone()[0]))
        for first in range(0, len(rows), _PAGE):
            (lines,) = connection.execute(page, (_json(rows[first : first + _PAGE]),)).fetchone()
            found += _decoded(lines)
    finally:
        connection.rollback()
    return sorted(found, key=attrgetter("time_ns"))


def _decoded(lines: bytes) -> list[EventSummary]:
    try:
        return _DECODER.decode_lines(lines)
    except (msgspec.DecodeError, UnicodeDecodeError):
        # One by one, so that the error names the damaged record.
        return [SUMMARIES.decode(each.decode(errors="replace")) for each in lines.splitlines()]


def _json(values: list[int] | list[str]) -> str:
    return msgspec.json.encode(values).decode()
