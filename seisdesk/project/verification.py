"""Finding damage in a project's database or in a copy of it."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

import msgspec

from seisdesk.model import Problem, SeisDeskError
from seisdesk.model.waveform import Block

from . import schema
from .tables import EDITABLE, SUMMARIES

_MOST_PROBLEMS = 100
_STEPS_A_LOOK = 100_000


def open_copy(path: Path) -> sqlite3.Connection:
    """For a file that nobody writes to, such as a backup; it leaves nothing beside it."""
    place = path.resolve().as_uri().removeprefix("file://")
    # SQLite takes a Windows server's name only as a part of the path.
    place = place if place.startswith("/") else f"//{place}"
    return sqlite3.connect(f"file://{place}?immutable=1", uri=True)


def damage_of_copy(path: Path, stopped: Callable[[], bool] = lambda: False) -> list[Problem]:
    try:
        with closing(open_copy(path)) as connection:
            connection.set_progress_handler(stopped, _STEPS_A_LOOK)
            return damage(connection, path.name)
    except sqlite3.Error as error:
        return [Problem(path.name, str(error))]


def damage(connection: sqlite3.Connection, name: str) -> list[Problem]:
    """What is wrong with the pages, the indexes and every record, those kept for undo too."""
    problems: list[Problem] = []
    try:
        connection.execute("BEGIN")
        problems.extend(islice(_faults(connection, name), _MOST_PROBLEMS))
        connection.rollback()
    except sqlite3.Error as error:
        problems.append(Problem(name, str(error)[:200]))
        connection.rollback()
    return problems


def _faults(connection: sqlite3.Connection, name: str) -> Iterator[Problem]:
    execute = connection.execute
    if execute("PRAGMA application_id").fetchone() != (schema.APPLICATION_ID,):
        yield Problem(name, "it is not a SeisDesk project")
        return
    for (finding,) in execute("PRAGMA integrity_check").fetchall():
        if finding != "ok":
            yield Problem(name, " ".join(finding.split()))
    if execute("PRAGMA user_version").fetchone() != (len(schema.MIGRATIONS),):
        return  # The records of an older backup can be read only once it is migrated.
    for child, _, parent, _ in execute("PRAGMA foreign_key_check").fetchall():
        yield Problem(name, f"a row of {child} has lost its {parent}")
    tables = {**EDITABLE, SUMMARIES.name: SUMMARIES}
    queries = [f"SELECT '{each}', key, document, '' FROM {each}" for each in tables]
    queries.append(
        "SELECT table_name, key, document, ' in the undo history' FROM step_image"
        " WHERE document NOT NULL"
    )
    for query in queries:
        for kind, key, document, place in execute(query):
            try:
                if tables[kind].key(tables[kind].decode(document)) != key:
                    yield Problem(f"{kind} {key}{place}", "it holds another record")
            except (SeisDeskError, KeyError, TypeError, ValueError) as error:
                yield Problem(f"{kind} {key}{place}", f"it cannot be read: {error}")
    for has, lacks in (("event", "event_summary"), ("event_summary", "event")):
        for (key,) in execute(f"SELECT key FROM {has} EXCEPT SELECT key FROM {lacks}"):
            yield Problem(f"{has} {key}", f"its {lacks} is missing")
    decoder = msgspec.msgpack.Decoder(tuple[Block, ...])
    for file_id, blocks in execute("SELECT file, blocks FROM segment"):
        try:
            decoder.decode(blocks)
        except (msgspec.DecodeError, TypeError) as error:
            yield Problem(f"waveform file {file_id}", f"its index cannot be read: {error}")
