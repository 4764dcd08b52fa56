"""Rolling, verified copies of a project's database, and putting one back."""

import logging
import shutil
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from seisdesk.formats.atomic import replacing
from seisdesk.model import Cancelled, SeisDeskError

from .database import DATABASE, Database, advice_to_check, held_alone
from .verification import damage_of_copy, open_copy

_STAMP = "%Y%m%dT%H%M%S.%fZ"
_KEPT_NEWEST = 4
_KEPT_DAYS = 4
_MOST_BYTES = 4_000_000_000
"""What the backups together may take, though there are always two."""
_INTERVAL_S = 600.0
_BYTES_A_SECOND = 500_000
"""On average backups write no more than this, so a large project has them less often."""
_PAGES_A_STEP = 4096
_ABANDONED_S = 3600
_REVISION = "SELECT (SELECT max(serial) FROM change), count(*), total(size) FROM waveform_file"


class Backup(NamedTuple):
    time: datetime
    path: Path


def list_backups(folder: Path) -> list[Backup]:
    """Newest first."""
    found = []
    for path in (folder / "backups").glob("*.sqlite"):
        with suppress(ValueError):
            found.append(Backup(datetime.strptime(path.stem, _STAMP).replace(tzinfo=UTC), path))
    return sorted(found, reverse=True)


def back_up_if_due(
    database: Database, stopped: Callable[[], bool] = lambda: False
) -> Backup | None:
    """Make a backup if the newest is old enough and the project has changed since."""
    if database.read_only:
        return None
    now = datetime.now(UTC)
    with database.reading() as connection:
        revision = connection.execute(_REVISION).fetchone()
        (size,) = connection.execute(
            "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        ).fetchone()
    if revision == (None, 0, 0):
        return None
    if past := [each for each in list_backups(database.path.parent) if each.time <= now]:
        if (now - past[0].time).total_seconds() < max(_INTERVAL_S, size / _BYTES_A_SECOND):
            return None
        with suppress(sqlite3.Error), closing(open_copy(past[0].path)) as newest:
            if newest.execute(_REVISION).fetchone() == revision:
                return None
    # A backup must never take the room that the next edit needs.
    if shutil.disk_usage(database.path.parent).free < 2 * size:
        raise SeisDeskError("the disk is nearly full")
    return back_up(database, stopped)


def back_up_on_leaving(database: Database) -> None:
    """The work is stored by now, so a failure is only a warning."""
    try:
        if not database.closed:
            back_up_if_due(database)
    except SeisDeskError as error:
        logging.getLogger(__name__).warning("No backup was made: %s", error)


def back_up(database: Database, stopped: Callable[[], bool] = lambda: False) -> Backup:
    """Edits go on meanwhile. The copy counts, and older ones go, only once it is found sound."""

    def look(*_: int) -> None:
        if stopped():
            raise Cancelled

    folder, now = database.path.parent, datetime.now(UTC)
    backup = Backup(now, folder / "backups" / f"{now:{_STAMP}}.sqlite")
    with replacing(backup.path) as draft:
        with database.reading() as source, closing(sqlite3.connect(draft)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            # Without one snapshot throughout, each edit would start the copy anew.
            source.execute("BEGIN")
            try:
                source.execute(_REVISION).fetchone()
                source.backup(copy, pages=_PAGES_A_STEP, progress=look)
            finally:
                source.rollback()
        problems = damage_of_copy(draft, stopped)
        look()
        if problems:
            raise SeisDeskError(f"{problems[0].message}. {advice_to_check(folder)}")
    with suppress(OSError):
        _thin_out(folder, backup)
    return backup


def restore(folder: Path, backup: Path) -> Path | None:
    """Put a sound backup in the database's place. Returns the folder that keeps the old one."""
    target = folder / DATABASE
    log, index = (folder / f"{DATABASE}-{each}" for each in ("wal", "shm"))
    kept = folder / f"replaced-{datetime.now(UTC):{_STAMP}}"
    present = [each for each in (target, log) if each.exists()]
    with held_alone(folder), replacing(target) as draft:
        shutil.copyfile(backup, draft)
        for path in present:
            with replacing(kept / path.name) as copy:
                shutil.copyfile(path, copy)
        # The old file's log would be replayed into the restored one.
        log.unlink(missing_ok=True)
        index.unlink(missing_ok=True)
    return kept if present else None


def _thin_out(folder: Path, made: Backup) -> None:
    """Keep the newest few, and the last of each of a few days before them, if they fit."""
    others = [each for each in list_backups(folder) if each != made]
    older = others[_KEPT_NEWEST - 1 :]
    covered = {each.time.date() for each in (made, *others[: _KEPT_NEWEST - 1])}
    last_of_day = {e.time.date(): e for e in reversed(older) if e.time.date() not in covered}
    kept = [*others[: _KEPT_NEWEST - 1], *sorted(last_of_day.values(), reverse=True)[:_KEPT_DAYS]]
    room = max(_MOST_BYTES // made.path.stat().st_size - 1, 1)
    for each in set(others) - set(kept[:room]):
        each.path.unlink()
    for draft in made.path.parent.glob(".*.sqlite"):
        if draft.stat().st_mtime < time.time() - _ABANDONED_S:
            draft.unlink()
