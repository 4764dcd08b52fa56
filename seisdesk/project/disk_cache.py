"""Small results of one size, kept between runs in the project's cache folder."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

_SCHEMA = """
    PRAGMA synchronous = OFF;
    CREATE TABLE IF NOT EXISTS entry (key TEXT PRIMARY KEY, rank REAL NOT NULL, value BLOB);
    CREATE INDEX IF NOT EXISTS entry_rank ON entry (rank);
"""


class DiskCache:
    """Drops what was used longest ago; an entry's `grace_s` makes it count as that much newer.

    Safe on any thread. A file that is deleted, damaged or cannot be written only costs a miss.
    """

    def __init__(self, path: Path, limit_entries: int) -> None:
        self._path, self._limit = path, limit_entries
        self._lock = threading.Lock()

    def get(self, key: str, grace_s: float = 0.0) -> bytes | None:
        rows = []
        with suppress(OSError, sqlite3.Error), self._open() as connection:
            query = "UPDATE entry SET rank = ? WHERE key = ? RETURNING value"
            rows = connection.execute(query, (time.time() + grace_s, key)).fetchall()
        return rows[0][0] if rows else None

    def put(self, key: str, value: bytes, grace_s: float = 0.0) -> None:
        with suppress(OSError, sqlite3.Error), self._open() as connection:
            connection.execute(
                "REPLACE INTO entry VALUES (?, ?, ?)", (key, time.time() + grace_s, value)
            )
            connection.execute(
                "DELETE FROM entry WHERE rowid IN (SELECT rowid FROM entry ORDER BY rank"
                " LIMIT max((SELECT count(*) FROM entry) - ?, 0))",
                (self._limit,),
            )

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        """No connection is kept, so that the folder can be deleted at any time."""
        with self._lock:
            self._path.parent.mkdir(exist_ok=True)
            try:
                with closing(sqlite3.connect(self._path, timeout=0.1)) as connection, connection:
                    connection.executescript(_SCHEMA)
                    yield connection
            except sqlite3.DatabaseError as error:
                if not isinstance(error, sqlite3.OperationalError):
                    self._path.unlink()
                raise
