"""The names that channel tables give to numbered channels. They are part of the waveform index."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from seisdesk.formats.win.waveforms import unnamed
from seisdesk.model import ChannelId, Segment, replace

from .waveform_files import decode, encode


class ChannelNames:
    """Recorders reuse numbers, so of the tables that list one the nearest to the file counts.

    That is `FILE.ch`, else the one that shares most folders with it; of equals, one that belongs
    to no other file, then the last imported.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._tables: dict[Path, dict[int, ChannelId]] = defaultdict(dict)
        query = "SELECT path, number, station, location, channel FROM channel_name ORDER BY id"
        for path, number, *codes in connection.execute(query):
            self._tables[decode(path)][number] = ChannelId("", *codes)
        self._by_folder: dict[Path, dict[int, ChannelId]] = {}
        self._last: tuple[Path, dict[int, ChannelId]] | None = None

    def table(self, path: Path) -> Mapping[int, ChannelId]:
        return self._tables.get(path, {})

    def near(self, path: Path) -> Mapping[int, ChannelId]:
        """The names that hold for a file."""
        if self._last is None or self._last[0] != path:
            own = self.table(path.parent / f"{path.name}.ch")
            self._last = path, {**self._in(path.parent), **own}
        return self._last[1]

    def _in(self, folder: Path) -> dict[int, ChannelId]:
        if folder not in self._by_folder:

            def nearness(table: Path) -> tuple[int, bool, bool]:
                shared = {*table.parents} & {folder, *folder.parents}
                return len(shared), table.parent == folder, table.suffix != ".ch"

            tables = (self._tables[each] for each in sorted(self._tables, key=nearness))
            self._by_folder[folder] = {n: name for each in tables for n, name in each.items()}
        return self._by_folder[folder]

    def named(self, path: Path, segment: Segment) -> Segment:
        """A segment of a file, under the name of its number if it has one."""
        number = segment.blocks[0].number if segment.blocks else None
        if number is None:
            return segment
        return replace(segment, channel=self.near(path).get(number) or unnamed(number))


def store_tables(
    connection: sqlite3.Connection, tables: Mapping[Path, Mapping[int, ChannelId]]
) -> bool:
    """Keep tables in the place of what their files said before, and say if anything differs."""
    known = ChannelNames(connection)
    changed = {path: names for path, names in tables.items() if known.table(path) != names}
    for path, names in changed.items():
        connection.execute("DELETE FROM channel_name WHERE path = ?", (encode(path),))
        connection.executemany(
            "INSERT INTO channel_name VALUES (NULL, ?, ?, ?, ?, ?)",
            [(encode(path), number, *codes[1:]) for number, codes in names.items()],
        )
    return bool(changed)
