"""The waveform archive: an index of segments in SQLite, and samples read by time window.

The files stay where they are and are never written to. The index is derived from them, so it is
not part of the undo history. It keeps the files' own times; whatever goes in or out of `Archive` as
a window, a trace or a span is in true time, by the stations' clocks.
"""

import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import msgspec

from seisdesk.formats import waveforms
from seisdesk.formats.win.waveforms import in_zone, is_win, zone_in
from seisdesk.model import ChannelId, Segment, SeisDeskError, Trace
from seisdesk.model.clock import Clock, ClockIndex
from seisdesk.model.waveform import Block

from . import waveform_files as files
from .cache import BlockCache
from .channel_names import ChannelNames, store_tables
from .database import Database
from .excerpt import Excerpt, Source, read_sources, recorded_window
from .tables import CLOCKS

_BLOCKS = msgspec.msgpack.Decoder(tuple[Block, ...])
_CODES = "c.network, c.station, c.location, c.channel"
_ONE_CHANNEL = f" AND ({_CODES}) = (?3, ?4, ?5, ?6)"
# No segment of a channel is longer than `longest_ns`, which bounds the scan on both sides. CROSS
# JOIN makes SQLite go channel by channel, as that bound needs.
_SEGMENTS = "waveform_channel c CROSS JOIN segment s ON s.channel = c.id"
_IN_WINDOW = "s.start_ns BETWEEN ?1 - c.longest_ns AND ?2 AND s.end_ns >= ?1"


class Archive:
    """Safe on any thread. Windows include both of their ends.

    `add`, `relink`, `read` and `excerpt` can write to the index: never call them inside an edit.
    """

    def __init__(self, database: Database, folder: Path) -> None:
        self._database = database
        self._folder = folder
        self.cache = BlockCache()
        files.follow_project(database, folder)

    def is_current(self, path: Path) -> bool:
        """Whether the file is indexed and has not changed since."""
        query = "SELECT size, modified_ns FROM waveform_file WHERE path = ?"
        with self._database.reading() as connection:
            row = connection.execute(query, (files.encode(path),)).fetchone()
        return row is not None and row == files.stamp_of(path)

    def add(self, indexed: Iterable[tuple[Path, str, Sequence[Segment]]]) -> None:
        """Store files with their formats and segments, in the place of what was known of them."""
        # Stamped before the transaction opens, as a generator may be slow to read its files.
        stamped = [(each, files.stamp_of(each[0]) or files.Stamp(0, 0)) for each in indexed]
        here = files.encode(self._folder)
        with self._database.writing() as connection:
            names = ChannelNames(connection)
            for (path, format_name, segments), stamp in stamped:
                (file_id,) = connection.execute(
                    "INSERT INTO waveform_file VALUES (NULL, ?1, ?2, ?3, ?4, ?5)"
                    " ON CONFLICT (path) DO UPDATE"
                    " SET project_folder = ?2, format = ?3, size = ?4, modified_ns = ?5"
                    " RETURNING id",
                    (files.encode(path), here, format_name, *stamp),
                ).fetchone()
                connection.execute("DELETE FROM segment WHERE file = ?", (file_id,))
                for segment in segments:
                    _insert(connection, file_id, names.named(path, segment))

    def name_channels(self, tables: Mapping[Path, Mapping[int, ChannelId]]) -> None:
        """Name numbered channels, now and in files to come."""
        query = (
            f"SELECT s.rowid, {_CODES}, s.start_ns, s.end_ns, s.rate_hz, s.blocks"
            " FROM segment s JOIN waveform_channel c ON s.channel = c.id WHERE s.file = ?"
        )
        with self._database.writing() as connection:
            if not store_tables(connection, tables):
                return
            names = ChannelNames(connection)
            numbered = "SELECT id, path FROM waveform_file WHERE format GLOB 'WIN*'"
            for file_id, raw in connection.execute(numbered).fetchall():
                path = files.decode(raw)
                for row_id, *row, blocks in connection.execute(query, (file_id,)).fetchall():
                    old = Segment(
                        ChannelId(*row[:4]), row[4], row[5], row[6], _BLOCKS.decode(blocks)
                    )
                    if (new := names.named(path, old)) != old:
                        connection.execute("DELETE FROM segment WHERE rowid = ?", (row_id,))
                        _insert(connection, file_id, new)

    def channel_names(self) -> ChannelNames:
        with self._database.reading() as connection:
            return ChannelNames(connection)

    def time_zone(self, path: Path) -> str | None:
        """That in which a WIN file was indexed; None for any other file."""
        query = "SELECT format FROM waveform_file WHERE path = ?"
        with self._database.reading() as connection:
            row = connection.execute(query, (files.encode(path),)).fetchone()
        return zone_in(row[0]) if row and is_win(row[0]) else None

    def win_file_at(self, time_ns: int) -> tuple[Path, str, int] | None:
        """A WIN file that covers a time, with its zone and the time of its first sample."""
        query = (
            "SELECT path, format, (SELECT min(start_ns) FROM segment WHERE file = f.id)"
            f" FROM {_SEGMENTS} CROSS JOIN waveform_file f ON f.id = s.file"
            f" WHERE {_IN_WINDOW} AND format GLOB 'WIN*' LIMIT 1"
        )
        with self._database.reading() as connection:
            row = connection.execute(query, (time_ns, time_ns)).fetchone()
        return (files.decode(row[0]), zone_in(row[1]), row[2]) if row else None

    def channels(self) -> list[ChannelId]:
        """Every channel that has samples, sorted."""
        query = (
            f"SELECT {_CODES} FROM waveform_channel c"
            f" WHERE EXISTS (SELECT 1 FROM segment WHERE channel = c.id) ORDER BY {_CODES}"
        )
        with self._database.reading() as connection:
            return [ChannelId(*row) for row in connection.execute(query)]

    def clocks(self) -> ClockIndex:
        """The clocks as they are stored now."""
        with self._database.reading() as connection:
            return _clock_index(tuple(connection.execute(f"SELECT document FROM {CLOCKS.name}")))

    def span(self) -> tuple[int, int] | None:
        """The times of the first and the last sample."""
        query = f"""SELECT {_CODES},
            (SELECT min(start_ns) FROM segment WHERE channel = c.id),
            (SELECT max(end_ns) FROM segment WHERE channel = c.id AND start_ns >=
                (SELECT max(start_ns) FROM segment WHERE channel = c.id) - c.longest_ns)
            FROM waveform_channel c"""
        with self._database.reading() as connection:
            rows = connection.execute(query).fetchall()
        clocks = self.clocks()
        ends = [
            clocks.true_ns(ChannelId(*row[:4]), time_ns)
            for row in rows
            for time_ns in row[4:]
            if time_ns is not None
        ]
        return (min(ends), max(ends)) if ends else None

    def segments(
        self, start_ns: int, end_ns: int, channel: ChannelId | None = None
    ) -> list[Segment]:
        """The segments that touch a window, by channel and time. No file is opened."""
        clocks = self.clocks()
        if clocks and channel is None:
            return [s for each in self.channels() for s in self.segments(start_ns, end_ns, each)]
        clock = clocks.of(channel) if channel else None
        window = recorded_window(channel or ChannelId("", ""), start_ns, end_ns, clock)
        query = (
            f"SELECT {_CODES}, s.start_ns, s.end_ns, s.rate_hz FROM {_SEGMENTS}"
            f" WHERE {_IN_WINDOW}{_ONE_CHANNEL if channel else ''} ORDER BY {_CODES}, s.start_ns"
        )
        with self._database.reading() as connection:
            rows = connection.execute(query, (*window, *(channel or ())))
            found = [Segment(ChannelId(*row[:4]), *row[4:]) for row in rows]
        if clock is None:
            return found
        parts = (part for each in found for part in clock.true_segments(each))
        touching = (part for part in parts if part.start_ns <= end_ns and part.end_ns >= start_ns)
        return sorted(touching, key=lambda part: part.start_ns)

    def read(
        self, channel: ChannelId, start_ns: int, end_ns: int, *, keep: bool = True
    ) -> list[Trace]:
        """The float32 samples of a window, a trace for each stretch without a gap.

        A drifting clock shows as a true rate a little off the nominal one, and a new trace starts
        where the drift changes; nothing is resampled.

        Where segments overlap, the one that starts first is used, and of equals the one indexed
        first. A file that has changed is indexed again; one that has gone is a `SeisDeskError`.
        A pass through the data turns `keep` off, and leaves the cache to the analyst's views.
        """
        clock = self.clocks().of(channel)
        sources = self._current_sources(channel, start_ns, end_ns, clock)
        return read_sources(sources, int(start_ns), int(end_ns), clock, self.cache, keep=keep)

    def excerpt(self, channels: Iterable[ChannelId], start_ns: int, end_ns: int) -> Excerpt:
        """What reading a window takes, for another process. A lost file fails when it is read."""
        index = self.clocks()
        excerpt = Excerpt(int(start_ns), int(end_ns), {}, {})
        for channel in channels:
            clock = index.of(channel)
            try:
                sources = self._current_sources(channel, start_ns, end_ns, clock)
            except SeisDeskError:
                sources = self._sources(channel, *recorded_window(channel, start_ns, end_ns, clock))
            if sources:
                excerpt.sources[channel] = sources
                if clock:
                    excerpt.clocks[channel] = clock
        return excerpt

    def missing_files(self) -> list[Path]:
        return [path for _, path, _ in files.missing(self._database)]

    def relink(self, folder: Path) -> int:
        """Look for the missing files in and below a folder, and say how many were found."""
        found = list(files.search(files.missing(self._database), folder))
        files.move(self._database, self._folder, found)
        return len(found)

    def _current_sources(
        self, channel: ChannelId, start_ns: int, end_ns: int, clock: Clock | None
    ) -> list[Source]:
        window = recorded_window(channel, start_ns, end_ns, clock)
        sources = self._sources(channel, *window)
        if changed := {each.path for each in sources if files.stamp_of(each.path) != each.stamp}:
            self.add(_index_again(path, self.time_zone(path)) for path in changed)
            sources = self._sources(channel, *window)
        return sources

    def _sources(self, channel: ChannelId, start_ns: int, end_ns: int) -> list[Source]:
        query = (
            "SELECT s.start_ns, s.end_ns, s.rate_hz, s.blocks, path, format, size, modified_ns"
            f" FROM {_SEGMENTS} CROSS JOIN waveform_file f ON f.id = s.file"
            f" WHERE {_IN_WINDOW}{_ONE_CHANNEL} ORDER BY s.start_ns, f.id"
        )
        with self._database.reading() as connection:
            rows = connection.execute(query, (start_ns, end_ns, *channel)).fetchall()
        return [
            Source(
                Segment(channel, first_ns, last_ns, rate_hz, _BLOCKS.decode(blocks)),
                files.decode(path),
                format_name,
                files.Stamp(*stamp),
            )
            for first_ns, last_ns, rate_hz, blocks, path, format_name, *stamp in rows
        ]


@lru_cache(maxsize=4)
def _clock_index(rows: tuple[tuple[str], ...]) -> ClockIndex:
    return ClockIndex(CLOCKS.decode(document) for (document,) in rows)


def _insert(connection: sqlite3.Connection, file_id: int, segment: Segment) -> None:
    (channel_id,) = connection.execute(
        "INSERT INTO waveform_channel VALUES (NULL, ?1, ?2, ?3, ?4, ?5)"
        " ON CONFLICT (network, station, location, channel)"
        " DO UPDATE SET longest_ns = max(longest_ns, ?5) RETURNING id",
        (*segment.channel, segment.end_ns - segment.start_ns),
    ).fetchone()
    blocks = msgspec.msgpack.encode(segment.blocks)
    row = (file_id, channel_id, segment.start_ns, segment.end_ns, segment.rate_hz, blocks)
    connection.execute("INSERT INTO segment VALUES (?, ?, ?, ?, ?, ?)", row)


def _index_again(path: Path, time_zone: str | None) -> tuple[Path, str, Sequence[Segment]]:
    try:
        with path.open("rb") as file:
            head = file.read(4096)
    except FileNotFoundError as error:
        raise SeisDeskError(f"{path}: the file has gone; if it was moved, relink it") from error
    except OSError as error:
        raise SeisDeskError(f"{path}: {error.strerror}") from error
    format_name = waveforms.recognise(path, head)
    if format_name is None:
        raise SeisDeskError(f"{path}: the file has changed and no longer holds waveforms")
    format_name = in_zone(format_name, time_zone)
    return path, format_name, waveforms.read(path, format_name).segments
