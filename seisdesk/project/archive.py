"""The waveform archive: an index of segments in SQLite, and samples read by time window.

The files stay where they are and are never written to. The index is derived from them, so it is
not part of the undo history.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from seisdesk.formats import waveforms
from seisdesk.model import NS, ChannelId, Segment, SeisDeskError, Trace
from seisdesk.model.time import EARLIEST_NS, LATEST_NS
from seisdesk.model.waveform import Block

from . import waveform_files as files
from .cache import BlockCache
from .database import Database
from .splice import splice

_BLOCKS = msgspec.msgpack.Decoder(tuple[Block, ...])
_CODES = "c.network, c.station, c.location, c.channel"
_ONE_CHANNEL = f" AND ({_CODES}) = (?3, ?4, ?5, ?6)"
# No segment of a channel is longer than `longest_ns`, which bounds the scan on both sides. CROSS
# JOIN makes SQLite go channel by channel, as that bound needs.
_SEGMENTS = "waveform_channel c CROSS JOIN segment s ON s.channel = c.id"
_IN_WINDOW = "s.start_ns BETWEEN ?1 - c.longest_ns AND ?2 AND s.end_ns >= ?1"

_ROUNDING_NS = 1000
"""Some readers round the time of a segment's last sample to a microsecond."""


class _Source(NamedTuple):
    """A segment and the file that holds it, as it was when it was indexed."""

    segment: Segment
    path: Path
    format_name: str
    stamp: files.Stamp


class Archive:
    """Safe on any thread. Windows include both of their ends.

    `add`, `relink` and `read` can write to the index, so none may be called inside an edit.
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
                    _insert(connection, file_id, segment)

    def channels(self) -> list[ChannelId]:
        """Every channel that has samples, sorted."""
        query = (
            f"SELECT {_CODES} FROM waveform_channel c"
            f" WHERE EXISTS (SELECT 1 FROM segment WHERE channel = c.id) ORDER BY {_CODES}"
        )
        with self._database.reading() as connection:
            return [ChannelId(*row) for row in connection.execute(query)]

    def span(self) -> tuple[int, int] | None:
        """The times of the first and the last sample."""
        query = """SELECT
            min((SELECT min(start_ns) FROM segment WHERE channel = c.id)),
            max((SELECT max(end_ns) FROM segment WHERE channel = c.id AND start_ns >=
                (SELECT max(start_ns) FROM segment WHERE channel = c.id) - c.longest_ns))
            FROM waveform_channel c"""
        with self._database.reading() as connection:
            start_ns, end_ns = connection.execute(query).fetchone()
        return None if start_ns is None else (start_ns, end_ns)

    def segments(
        self, start_ns: int, end_ns: int, channel: ChannelId | None = None
    ) -> list[Segment]:
        """The segments that touch a window, by channel and time. No file is opened."""
        query = (
            f"SELECT {_CODES}, s.start_ns, s.end_ns, s.rate_hz FROM {_SEGMENTS}"
            f" WHERE {_IN_WINDOW}{_ONE_CHANNEL if channel else ''} ORDER BY {_CODES}, s.start_ns"
        )
        with self._database.reading() as connection:
            rows = connection.execute(query, (*_window(start_ns, end_ns), *(channel or ())))
            return [Segment(ChannelId(*row[:4]), *row[4:]) for row in rows]

    def read(
        self, channel: ChannelId, start_ns: int, end_ns: int, *, keep: bool = True
    ) -> list[Trace]:
        """The float32 samples of a window, a trace for each stretch without a gap.

        Where segments overlap, the one that starts first is used, and of equals the one indexed
        first. A file that has changed is indexed again; one that has gone is a `SeisDeskError`.
        A pass through the data turns `keep` off, and leaves the cache to the analyst's views.
        """
        start_ns, end_ns = _window(start_ns, end_ns)
        sources = self._sources(channel, start_ns, end_ns)
        if changed := {each.path for each in sources if files.stamp_of(each.path) != each.stamp}:
            self.add(_index_again(path) for path in changed)
            sources = self._sources(channel, start_ns, end_ns)
        pieces = (piece for each in sources for piece in self._pieces(each, start_ns, end_ns, keep))
        return splice(
            pieces, sum(_most_samples(each.segment, start_ns, end_ns) for each in sources)
        )

    def missing_files(self) -> list[Path]:
        return [path for _, path, _ in files.missing(self._database)]

    def relink(self, folder: Path) -> int:
        """Look for the missing files in and below a folder, and say how many were found."""
        found = list(files.search(files.missing(self._database), folder))
        files.move(self._database, self._folder, found)
        return len(found)

    def _sources(self, channel: ChannelId, start_ns: int, end_ns: int) -> list[_Source]:
        query = (
            "SELECT s.start_ns, s.end_ns, s.rate_hz, s.blocks, path, format, size, modified_ns"
            f" FROM {_SEGMENTS} CROSS JOIN waveform_file f ON f.id = s.file"
            f" WHERE {_IN_WINDOW}{_ONE_CHANNEL} ORDER BY s.start_ns, f.id"
        )
        with self._database.reading() as connection:
            rows = connection.execute(query, (start_ns, end_ns, *channel)).fetchall()
        return [
            _Source(
                Segment(channel, first_ns, last_ns, rate_hz, _BLOCKS.decode(blocks)),
                files.decode(path),
                format_name,
                files.Stamp(*stamp),
            )
            for first_ns, last_ns, rate_hz, blocks, path, format_name, *stamp in rows
        ]

    def _pieces(self, source: _Source, start_ns: int, end_ns: int, keep: bool) -> Iterator[Trace]:
        """A segment's samples in a window, timed by the segment whichever block they are from."""
        segment, path, format_name, stamp = source
        blocks = waveforms.blocks_between(segment, start_ns, end_ns)
        rate_hz = segment.rate_hz
        start_ns, end_ns = (
            max(start_ns, segment.start_ns),
            min(end_ns, segment.end_ns + _ROUNDING_NS),
        )
        for block in blocks:
            key = (path, stamp, block and block.offset)
            traces = self.cache.get(key)
            if traces is None:
                traces = waveforms.decode(path, format_name, segment, block)
                if keep:
                    self.cache.put(key, traces)
            for trace in _of_segment(traces, segment, block):
                index = round((trace.start_ns - segment.start_ns) * rate_hz / NS)
                first_ns = segment.start_ns + round(index * NS / rate_hz)
                yield Trace(segment.channel, first_ns, rate_hz, trace.samples).cut(start_ns, end_ns)


def _of_segment(traces: list[Trace], segment: Segment, block: Block | None) -> list[Trace]:
    """Of all that a block holds, what belongs to one segment, in time order."""
    first_ns = (block.start_ns if block else segment.start_ns) - NS / segment.rate_hz / 2
    own = (
        trace
        for trace in traces
        if trace.channel == segment.channel
        and abs(trace.rate_hz / segment.rate_hz - 1) < 1e-4
        and first_ns <= trace.start_ns <= segment.end_ns + NS / segment.rate_hz / 2
    )
    return sorted(own, key=lambda trace: trace.start_ns)


def _most_samples(segment: Segment, start_ns: int, end_ns: int) -> int:
    length_ns = min(end_ns, segment.end_ns + _ROUNDING_NS) - max(start_ns, segment.start_ns)
    return max(int(length_ns * segment.rate_hz / NS), 0) + 3


def _window(start_ns: int, end_ns: int) -> tuple[int, int]:
    """As SQLite takes them: plain integers of 64 bits."""
    return max(int(start_ns), EARLIEST_NS), min(int(end_ns), LATEST_NS)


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


def _index_again(path: Path) -> tuple[Path, str, Sequence[Segment]]:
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
    return path, format_name, waveforms.read(path, format_name).segments
