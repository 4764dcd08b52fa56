"""Keeping what archives hold in the project's `unpacked` folder, where waveforms stay readable."""

import filecmp
import hashlib
import os
import shutil
from contextlib import suppress
from pathlib import Path

import msgspec

from seisdesk.formats.containers import unpack
from seisdesk.formats.source import abridged, path_text
from seisdesk.model import Record, SeisDeskError, new_id

from .progress import Progress


class _Receipt(Record, frozen=True):
    """What an archive of this size and age gave, so that it need not be unpacked again."""

    stamp: tuple[int, int]
    members: list[bytes]
    notes: list[str]


def unpacked(project_folder: Path, archive: Path, progress: Progress) -> tuple[Path, list[str]]:
    """The folder with an archive's files, and notes on any that were left out.

    An archive always has the same folder, so a changed one updates what came from it.
    """
    digest = hashlib.sha256(os.fsencode(archive)).hexdigest()[:8]
    folder = project_folder.resolve() / "unpacked" / f"{archive.name[:60].lstrip('.')}-{digest}"
    status, receipt_path = archive.stat(), folder / ".receipt.json"
    stamp = status.st_size, status.st_mtime_ns
    with suppress(OSError, msgspec.DecodeError):
        old = msgspec.json.decode(receipt_path.read_bytes(), type=_Receipt)
        if old.stamp == stamp and all((folder / os.fsdecode(m)).is_file() for m in old.members):
            return folder, old.notes
    draft = folder.with_name(f".{digest}-{new_id()}")
    for left_by_a_kill in folder.parent.glob(f".{digest}-*"):
        shutil.rmtree(left_by_a_kill, ignore_errors=True)
    try:
        found = unpack(archive, draft, progress.check)
        notes = [note.encode(errors="replace").decode() for note in abridged(found)]
        members = [each.relative_to(draft) for each in draft.rglob("*") if each.is_file()]
        if not members:
            raise SeisDeskError("; ".join(notes) or f"{path_text(Path(archive.name))} is empty")
        for member in members:
            new, target = draft / member, folder / member
            if not (target.is_file() and filecmp.cmp(new, target, shallow=False)):
                target.parent.mkdir(parents=True, exist_ok=True)
                new.replace(target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    receipt = _Receipt(stamp, [os.fsencode(each) for each in members], notes)
    receipt_path.write_bytes(msgspec.json.encode(receipt))
    return folder, notes
