"""The SQLite file: durable transactions, readers on any thread, and format versions."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from seisdesk.model import SeisDeskError

from . import schema

_BUSY_TIMEOUT_S = 30.0


class Database:
    """One writer at a time and any number of readers, which never wait for it.

    A transaction is on the disk when `writing` returns.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._idle: list[sqlite3.Connection] = []
        self._write_lock = threading.Lock()
        self._closed = False
        try:
            self._migrate()
        except BaseException:
            self.close()
            raise

    @property
    def version(self) -> int:
        with self.reading() as connection:
            return int(connection.execute("PRAGMA user_version").fetchone()[0])

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A connection that is this thread's alone until the block ends."""
        if self._closed:
            raise SeisDeskError(f"{self.path.parent}: the project has been closed")
        try:
            try:
                connection = self._idle.pop()
            except IndexError:
                connection = self._connect()
            try:
                yield connection
            finally:
                if self._closed:
                    connection.close()
                else:
                    self._idle.append(connection)
        except sqlite3.Error as error:
            raise SeisDeskError(f"{self.path}: {error}") from error

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction: all of it is stored or, after an exception, none."""
        with self._write_lock, self.reading() as connection:
            connection.execute("BEGIN IMMEDIATE")
            try:
                yield connection
                connection.commit()
            except BaseException:
                connection.rollback()
                raise

    def close(self) -> None:
        self._closed = True
        while self._idle:
            self._idle.pop().close()

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self.path, timeout=_BUSY_TIMEOUT_S, isolation_level=None, check_same_thread=False
        )
        try:
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA foreign_keys = ON")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def _migrate(self) -> None:
        latest = len(schema.MIGRATIONS)
        with self.reading() as connection:
            application, version, tables = connection.execute(
                "SELECT *, (SELECT count(*) FROM sqlite_master)"
                " FROM pragma_application_id, pragma_user_version"
            ).fetchone()
            if tables and application != schema.APPLICATION_ID:
                raise SeisDeskError(f"{self.path} is a database, but not a SeisDesk project")
            if version > latest:
                raise SeisDeskError(
                    f"{self.path.parent} has format version {version}, and this SeisDesk reads"
                    f" up to version {latest}. Upgrade SeisDesk to open it."
                )
            if version == latest:
                return
            if version > 0:
                backup_path = self.path.with_suffix(f".v{version}.sqlite")
                with closing(sqlite3.connect(backup_path)) as backup:
                    connection.backup(backup)
            connection.execute("PRAGMA journal_mode = WAL")
        with self.writing() as connection:
            # Another process may have migrated while this one waited for the lock.
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            for migration in schema.MIGRATIONS[version:]:
                for statement in migration:
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {latest}")
