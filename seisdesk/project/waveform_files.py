"""Where the archive's files are, and how they are found again after a move."""

import operator
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from .database import Database


class Stamp(NamedTuple):
    """What tells one state of a file from another without reading it."""

    size: int
    modified_ns: int


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_size, status.st_mtime_ns)


def encode(path: Path) -> bytes:
    return os.fsencode(path.resolve())


def decode(stored: bytes) -> Path:
    return Path(os.fsdecode(stored))


def follow_project(database: Database, folder: Path) -> None:
    """After a project has moved or been copied, take up the files that went along with it."""
    here = encode(folder)
    query = "SELECT id, path, project_folder, size FROM waveform_file WHERE project_folder != ?"
    with database.reading() as connection:
        rows = connection.execute(query, (here,)).fetchall()
    moves = []
    for file_id, stored, old_folder, size in rows:
        path = decode(stored)
        try:
            carried = folder / os.path.relpath(path, decode(old_folder))
        except ValueError:  # It was on another drive.
            carried = path
        if (stamp := stamp_of(carried)) and stamp.size == size:
            moves.append((file_id, carried))
        elif path.exists():
            moves.append((file_id, path))
    move(database, folder, moves)


def move(database: Database, folder: Path, moves: list[tuple[int, Path]]) -> None:
    """Give files their new paths. One whose new path is indexed already replaces that entry."""
    if moves:
        here = encode(folder)
        with database.writing() as connection:
            for file_id, path in moves:
                stored = encode(path)
                query = "DELETE FROM waveform_file WHERE path = ? AND id != ?"
                connection.execute(query, (stored, file_id))
                query = "UPDATE waveform_file SET path = ?, project_folder = ? WHERE id = ?"
                connection.execute(query, (stored, here, file_id))


def missing(database: Database) -> list[tuple[int, Path, int]]:
    """The id, path and size of each file that is no longer where it was."""
    with database.reading() as connection:
        rows = connection.execute("SELECT id, path, size FROM waveform_file ORDER BY path")
        files = [(file_id, decode(stored), size) for file_id, stored, size in rows]
    return [each for each in files if stamp_of(each[1]) is None]


def search(lost: Iterable[tuple[int, Path, int]], folder: Path) -> Iterator[tuple[int, Path]]:
    """Find files by name and size; of several, the one whose folders are named most alike."""
    wanted = defaultdict(list)
    for file_id, path, size in lost:
        wanted[path.name].append((file_id, path, size))
    candidates = defaultdict(list)
    for parent, _, names in os.walk(folder):
        for name in wanted.keys() & names:
            if stamp := stamp_of(path := Path(parent, name)):
                candidates[name, stamp.size].append(path)
    for name, files in wanted.items():
        pairs = [
            (-_likeness(old, new), file_id, new)
            for file_id, old, size in files
            for new in candidates[name, size]
        ]
        paired: set[int | Path] = set()
        for _, file_id, new in sorted(pairs):
            if paired.isdisjoint((file_id, new)):
                paired.update((file_id, new))
                yield file_id, new


def _likeness(old: Path, new: Path) -> int:
    """How many names two paths share, counted from their ends."""
    same = map(operator.eq, reversed(old.parts), reversed(new.parts))
    return sum(takewhile(bool, same))
