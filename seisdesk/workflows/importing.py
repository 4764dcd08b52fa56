"""Importing files and folders: find them, read each by content, and store all as one step."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from seisdesk.formats.containers import is_container
from seisdesk.formats.contents import Contents, ReadOptions
from seisdesk.formats.registry import NODE_TABLE, TABLE, read_file
from seisdesk.formats.source import abridged, path_text
from seisdesk.formats.tables.corrections import Correction
from seisdesk.formats.zones import zone_named
from seisdesk.model import Cancelled, ChannelId, Problem, Record, Segment, SeisDeskError, replace
from seisdesk.model.clock import ClockIndex
from seisdesk.model.plural import counted
from seisdesk.project import (
    CHANNELS,
    EVENT_SOURCES,
    FILE_REPORTS,
    MODEL_SOURCES,
    FileReport,
    ProjectStore,
    is_project,
)
from seisdesk.project.tables import TABLE_SOURCES

from . import win
from .clocks import carried, relocate
from .merging.batch import Batch
from .merging.clocks import merge_clocks
from .merging.correlations import merge_correlations
from .merging.events import merge_events
from .merging.loose import merge_loose_picks
from .merging.models import merge_models
from .merging.overlays import merge_overlays
from .merging.rereading import Rereading
from .merging.stations import merge_channels, merge_stations
from .merging.volumes import merge_volumes
from .progress import Progress
from .unpacking import unpacked

_FILES_A_TRANSACTION = 200
_OWN = re.compile(r"settings\.toml|cache|backups|replaced-.*|project\.lock|.*\.sqlite.*")
_CLUTTER = (
    "__MACOSX",
    "Thumbs.db",
    "desktop.ini",
    "$RECYCLE.BIN",
    "System Volume Information",
    "lost+found",
)


class ImportReport(Record, frozen=True):
    """`files` were read and `unread_files` could not be; the other counts are of what is new."""

    files: int = 0
    unread_files: int = 0
    waveform_files: int = 0
    stations: int = 0
    channels: int = 0
    events: int = 0
    picks: int = 0
    loose_picks: int = 0
    models: int = 0
    problems: tuple[Problem, ...] = ()
    changed: bool = False
    """Whether anything was added or updated."""
    clocks: int = 0
    grids: int = 0
    lines: int = 0
    """Files of them."""
    moved_picks: int = 0
    """Those that new clocks carried along with their waveforms."""
    correlation_times: int = 0

    def summary(self) -> str:
        counts = {
            "waveform file": self.waveform_files,
            "station": self.stations,
            "channel": self.channels,
            "event": self.events,
            "pick": self.picks,
            "loose pick": self.loose_picks,
            "velocity model": self.models,
            "correlation time": self.correlation_times,
            "clock": self.clocks,
            "grid": self.grids,
            "line layer": self.lines,
        }
        added = [counted(count, noun) for noun, count in counts.items() if count]
        if added:
            listed = " and ".join(filter(None, (", ".join(added[:-1]), added[-1])))
            outcome = f"Imported {listed}"
        else:
            outcome = "Updated the project" if self.changed else "Found nothing new"
        if self.files:
            outcome += f" {'from' if self.changed else 'in'} {counted(self.files, 'file')}"
        if self.moved_picks:
            outcome += f"; {counted(self.moved_picks, 'pick')} moved with the waveforms"
        if self.unread_files:
            outcome += f"; {counted(self.unread_files, 'file')} could not be read"
        if self.loose_picks:
            outcome += ". Loose picks belong to no event yet: detect and pick events to attach them"
        return f"{outcome}."


def import_paths(
    project: ProjectStore,
    paths: Iterable[str | os.PathLike[str]],
    options: ReadOptions = ReadOptions(),  # noqa: B008 (frozen)
    progress: Progress | None = None,
) -> ImportReport:
    """Import files, and folders with all that is in them.

    Waveforms are indexed as they are read, so a cancelled import resumes, and undo leaves them
    indexed. Everything else is stored at the end, as one step.
    """
    progress = progress or Progress()
    if options.time_zone:
        zone_named(options.time_zone)
    roots = [_existing(path) for path in paths]
    if list(map(Correction.parse, options.columns)) and any(root.is_dir() for root in roots):
        raise SeisDeskError("columns can be named for files, but not for a folder")
    tables = Rereading(project, options)
    files: dict[str, Contents] = {}
    found = sorted(set(_walk(roots, files, progress)))
    found, archives = _with_members(project, found, files, progress)
    known = _channel_ids(project)
    clocks = project.archive.clocks()
    counts = Counter(unread_files=len(files))
    files |= archives
    waiting: list[tuple[Path, str, Sequence[Segment]]] = []
    try:
        for done, path in enumerate(found):
            progress.report("Reading files", done, len(found))
            own, indexed = win.remembered(project, path, tables.options(path))
            reading = read_file(path, own, indexed=indexed)
            if reading.succeeded and reading.format_name in (TABLE, NODE_TABLE):
                tables.was_read(path)
            counts["files" if reading.succeeded else "unread_files"] += 1
            if reading.contents is None:
                continue
            files[path_text(path)] = _beside_samples(reading.contents, clocks)
            if reading.contents.segments and not indexed:
                waiting.append((path, reading.format_name, reading.contents.segments))
                counts["waveform_files"] += 1
            if len(waiting) >= _FILES_A_TRANSACTION:
                full, waiting = waiting, []
                project.archive.add(full)
    finally:
        if waiting:
            project.archive.add(waiting)
    win.name_channels(project, files, options)
    label = f"Import {path_text(Path(roots[0].name))}" if len(roots) == 1 else "Import files"
    return _store(project, files, label, progress, counts, known, roots, tables)


def import_contents(project: ProjectStore, contents: Contents, label: str) -> ImportReport:
    """Import what comes from no file. `label` names the undo step and the source of problems."""
    return _store(
        project, {label: contents}, label, Progress(), Counter(), _channel_ids(project), []
    )


def _beside_samples(contents: Contents, clocks: ClockIndex) -> Contents:
    """All but the segments. Picks in a waveform's header are on the clock of its samples."""
    events = contents.events
    if contents.segments and clocks:
        events = tuple(carried(each, ClockIndex(()), clocks) for each in events)
    return replace(contents, segments=(), events=events)


def _existing(name: str | os.PathLike[str]) -> Path:
    path = Path(name).expanduser()
    try:
        return path.resolve(strict=True)
    except FileNotFoundError as error:
        raise SeisDeskError(f"{path}: there is no such file or folder") from error
    except (OSError, RuntimeError, ValueError) as error:
        raise SeisDeskError(f"{path}: {getattr(error, 'strerror', error)}") from error


def _walk(roots: list[Path], refused: dict[str, Contents], progress: Progress) -> Iterator[Path]:
    """Every ordinary file, by its real path. What cannot be entered is put in `refused`."""

    def refuse(path: Path, cause: object) -> None:
        name = path_text(path)
        refused[name] = Contents(problems=(Problem(name, f"not imported: {cause}"),))

    waiting, seen = list(roots), set()
    while waiting:
        path = waiting.pop()
        progress.check()
        try:
            path = path.resolve(strict=True) if path.is_symlink() else path
            if path.is_file():
                yield path
            elif not path.is_dir():
                refuse(path, "it is not an ordinary file")
            elif path not in seen:
                seen.add(path)
                waiting += _entries(path, named=path in roots)
        except (OSError, RuntimeError) as error:
            cause = (
                "the link leads nowhere" if path.is_symlink() else getattr(error, "strerror", error)
            )
            refuse(path, cause)


def _with_members(
    project: ProjectStore, found: list[Path], refused: dict[str, Contents], progress: Progress
) -> tuple[list[Path], dict[str, Contents]]:
    """The files, with each archive's members in its place; and what the archives left out."""
    paths, archives = set(), {}
    for done, path in enumerate(found):
        name = path_text(path)
        try:
            if not is_container(path):
                paths.add(path)
                continue
            progress.report("Unpacking", done, len(found))
            folder, notes = unpacked(project.folder, path, progress)
        except Cancelled:
            raise
        except (SeisDeskError, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            refused[name] = Contents(problems=(Problem(name, f"not imported: {cause}"),))
        else:
            paths.update(_walk([folder], refused, progress))
            archives[name] = Contents(problems=tuple(Problem(name, note) for note in notes))
    return sorted(paths), archives


def _entries(folder: Path, *, named: bool) -> list[Path]:
    """A project is entered only if it was named, for the data that people keep inside one."""
    entries = [e for e in folder.iterdir() if e.name[0] != "." and e.name not in _CLUTTER]
    if not is_project(folder):
        return entries
    return [e for e in entries if named and not _OWN.fullmatch(e.name)]


def _channel_ids(project: ProjectStore) -> set[ChannelId]:
    return {*project.archive.channels(), *(channel.id for channel in project.all(CHANNELS))}


def _store(
    project: ProjectStore,
    files: dict[str, Contents],
    label: str,
    progress: Progress,
    counts: Counter[str],
    known_channels: set[ChannelId],
    roots: list[Path],
    tables: Rereading | None = None,
) -> ImportReport:
    problems: list[Problem] = []
    with project.edit(label) as edit:
        batch = Batch(project, edit, progress, files, counts)
        if tables:
            tables.store(batch)
        for merge in (merge_stations, merge_channels, merge_models, merge_events):
            merge(batch)
        win.name_stored_picks(batch)
        merge_loose_picks(batch)
        merge_correlations(batch)
        merge_overlays(batch)
        merge_volumes(batch)
        counts["moved_picks"], stale_ids = merge_clocks(batch)
        touched = edit.changes.keys.keys() - {
            EVENT_SOURCES.name,
            MODEL_SOURCES.name,
            TABLE_SOURCES.name,
        }
        changed = bool(touched or counts["waveform_files"])
        reported = project.keys(FILE_REPORTS)
        for path, contents in files.items():
            notes = [each.message for each in contents.problems] + abridged(
                batch.notes.get(path, ())
            )
            found = tuple(Problem(path, note) for note in notes)
            problems += found
            if found:
                edit.put(FILE_REPORTS, FileReport(path, found))
            elif path in reported:
                edit.remove(FILE_REPORTS, path)
        for path in reported - files.keys():
            if any(Path(path).is_relative_to(root) for root in roots) and not os.path.lexists(path):
                edit.remove(FILE_REPORTS, path)
    if counts["models"] or counts["events"]:
        problems += win.adopt_hypomh(project, files)
    problems += relocate(project, stale_ids, edit.step, progress)
    counts["channels"] = len(_channel_ids(project) - known_channels)
    return ImportReport(**counts, problems=tuple(problems), changed=changed)
