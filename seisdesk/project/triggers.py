"""The stations' trigger lists, and how far each channel has been scanned.

Both are derived from the waveforms, so they are not part of the undo history.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from msgspec.structs import astuple

from seisdesk.model import ChannelId, Trigger

from .database import Database

_CODES = "network, station, location, channel"
_CHUNK = f"({_CODES}, start_ns) = (?, ?, ?, ?, ?)"
_COLUMNS = (
    f"{_CODES}, t.start_ns, t.end_ns, peak_ratio, peak_amplitude, integrated_amplitude,"
    " lta_start, lta_end"
)


class ScannedChunk(NamedTuple):
    """A stretch of one channel that the trigger has passed through."""

    channel: ChannelId
    start_ns: int
    end_ns: int
    settings: str
    """Changes when the trigger's parameters do."""
    fingerprint: str
    """Changes when the samples or their times do."""
    state_before: bytes
    state_after: bytes


class TriggerList:
    """Safe on any thread. `store` and `forget` may not be called inside an edit."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def between(self, start_ns: int, end_ns: int, limit: int | None = None) -> list[Trigger]:
        """The triggers that touch a window, in order of their starts; at most the first `limit`."""
        return list(islice(self.stream(start_ns, end_ns), limit))

    def stream(self, start_ns: int, end_ns: int) -> Iterator[Trigger]:
        """As `between`, each read as it is reached."""
        # No trigger is longer than the longest, which bounds the scan on both sides.
        query = (
            f"SELECT {_COLUMNS} FROM station_trigger t CROSS JOIN scanned_chunk c ON c.id = t.chunk"
            " WHERE t.start_ns BETWEEN ?1 - (SELECT max(end_ns - start_ns) FROM station_trigger)"
            f" AND ?2 AND t.end_ns >= ?1 ORDER BY t.start_ns, {_CODES}"
        )
        with self._database.reading() as connection:
            rows = connection.execute(query, (int(start_ns), int(end_ns)))
            try:
                for row in rows:
                    yield Trigger(ChannelId(*row[:4]), *row[4:])
            finally:
                rows.close()

    def channels(self) -> list[ChannelId]:
        """Those that have a trigger, in order."""
        query = (
            f"SELECT DISTINCT {_CODES} FROM scanned_chunk"
            f" WHERE id IN (SELECT chunk FROM station_trigger) ORDER BY {_CODES}"
        )
        with self._database.reading() as connection:
            return [ChannelId(*row) for row in connection.execute(query)]

    def peak_amplitudes(self, channel: ChannelId) -> list[float]:
        """Of all one channel's triggers, in counts."""
        query = (
            "SELECT peak_amplitude FROM scanned_chunk c JOIN station_trigger t ON c.id = t.chunk"
            f" WHERE ({_CODES}) = (?, ?, ?, ?)"
        )
        with self._database.reading() as connection:
            return [row[0] for row in connection.execute(query, channel)]

    def scanned(self) -> list[ScannedChunk]:
        query = (
            f"SELECT {_CODES}, start_ns, end_ns, settings, fingerprint, state_before, state_after"
            " FROM scanned_chunk"
        )
        with self._database.reading() as connection:
            return [
                ScannedChunk(ChannelId(*row[:4]), *row[4:]) for row in connection.execute(query)
            ]

    def store(self, chunks: Iterable[tuple[ScannedChunk, Sequence[Trigger]]]) -> None:
        """Keep chunks with the triggers that ended in them, in the place of what they held."""
        with self._database.writing() as connection:
            for chunk, triggers in chunks:
                _delete(connection, chunk)
                chunk_id = connection.execute(
                    "INSERT INTO scanned_chunk VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    (*chunk.channel, *chunk[1:]),
                ).lastrowid
                connection.executemany(
                    "INSERT INTO station_trigger VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    ((chunk_id, *astuple(each)[1:]) for each in triggers),
                )

    def forget(self, chunks: Iterable[ScannedChunk]) -> None:
        with self._database.writing() as connection:
            for chunk in chunks:
                _delete(connection, chunk)


def _delete(connection: sqlite3.Connection, chunk: ScannedChunk) -> None:
    query = f"DELETE FROM scanned_chunk WHERE {_CHUNK}"
    connection.execute(query, (*chunk.channel, chunk.start_ns))
