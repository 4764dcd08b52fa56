"""Storing imported events: each joins the event that it is another account of, or is added."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from seisdesk.formats.contents import Contents
from seisdesk.model import Event, replace
from seisdesk.model.time import display_time
from seisdesk.project import EVENT_SOURCES, EVENTS, EventSource, EventSources

from .batch import Batch, unused_name
from .combining import combine, ranked, superseding, with_edits
from .likeness import REACH_NS, mismatch

_MADE_UP = "sac-"
"""The SAC reader's ids serve only to bring the files of one event together."""


@dataclass(eq=False)
class _Group:
    """One event of the project, or one that will be, and the accounts of it."""

    name: str = ""
    stored: Event | None = None
    old: tuple[EventSource, ...] = ()
    sources: dict[str, EventSource] = field(default_factory=dict)
    paths: list[str] = field(default_factory=list)
    """The files of this import that tell of it."""

    @cached_property
    def combined(self) -> Event:
        return combine(self.name, self.sources.values()).event

    def mismatch(self, event: Event) -> float | None:
        accounts = [each.event for each in self.sources.values()]
        known = {self.name, *(each.id for each in accounts)}
        views = [self.combined] * bool(accounts) + ([self.stored] if self.stored else [])
        name = event.id if event.id in known else ""
        misfits = (mismatch(replace(view, id=name), event) for view in views)
        return min((each for each in misfits if each is not None), default=None)

    def add(self, source: EventSource) -> None:
        self.paths.append(source.path)
        if source.path in self.sources:
            source = superseding(self.sources[source.path], source)
        elif any(replace(each, path=source.path) == source for each in self.sources.values()):
            return
        self.sources[source.path] = source
        self.__dict__.pop("combined", None)


class _Groups:
    """Finds the groups near an event in time or with its id, reading stored ones only then."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self.stored_ids = set(batch.edit.keys(EVENTS))
        self.deleted_ids = set(batch.edit.keys(EVENT_SOURCES)) - self.stored_ids
        self._loaded: dict[str, _Group] = {}
        self._slots: dict[int, dict[_Group, None]] = defaultdict(dict)
        self._named: dict[str, dict[_Group, None]] = defaultdict(dict)
        self._read_slots: set[int] = set()
        for name in sorted(self.deleted_ids):
            self._load(name)

    def enter(self, group: _Group, event: Event) -> None:
        self._slots[event.time_ns // REACH_NS][group] = None
        if event.id:
            self._named[event.id][group] = None

    def near(self, event: Event) -> list[_Group]:
        if event.id in self.stored_ids:
            self._load(event.id)
        found = dict(self._named.get(event.id, {}))
        middle = event.time_ns // REACH_NS
        for slot in (middle - 1, middle, middle + 1):
            if self.stored_ids and slot not in self._read_slots:
                self._read_slots.add(slot)
                for summary in self._batch.project.summaries(
                    slot * REACH_NS, (slot + 1) * REACH_NS
                ):
                    self._load(summary.id)
            found |= self._slots.get(slot, {})
        return list(found)

    def _load(self, name: str) -> None:
        if name in self._loaded:
            return
        stored, history = (
            self._batch.edit.get(EVENTS, name),
            self._batch.edit.get(EVENT_SOURCES, name),
        )
        old = history.sources if history else ()
        group = self._loaded[name] = _Group(name, stored, old, {each.path: each for each in old})
        for event in [each.event for each in old] + ([stored] if stored else []):
            self.enter(group, event)


def merge_events(batch: Batch) -> None:
    # Full accounts go first, since fragments such as SAC headers are best matched against them.
    files = sorted(
        (item for item in batch.files.items() if item[1].events),
        key=lambda item: -max(len(each.picks) + len(each.origins) for each in item[1].events),
    )
    if not files:
        return
    groups = _Groups(batch)
    touched: dict[_Group, None] = {}
    for done, (path, contents) in enumerate(files):
        batch.progress.report("Matching events", done, len(files))
        for group, event in _pairs(contents, groups, batch):
            residuals = {
                p.id: contents.residuals_s[p.id]
                for p in event.picks
                if p.id in contents.residuals_s
            }
            group.add(EventSource(path, event, residuals))
            groups.enter(group, event)
            touched[group] = None
    taken = groups.stored_ids | groups.deleted_ids
    for done, group in enumerate(sorted(touched, key=lambda each: each.combined.time_ns)):
        batch.progress.report("Storing events", done, len(touched))
        _store(group, taken, batch)


def _pairs(contents: Contents, groups: _Groups, batch: Batch) -> Iterator[tuple[_Group, Event]]:
    """Each event of one file with a group of its own, the best likenesses first."""
    candidates = []
    for place, event in enumerate(contents.events):
        batch.progress.check()
        near = groups.near(event)
        # An account that is there already needs no comparing.
        same = [g for g in near if any(each.event == event for each in g.sources.values())]
        for group in same or near:
            if (misfit := -1 if same else group.mismatch(event)) is not None:
                candidates.append((misfit, place, group))
    paired: dict[int, _Group] = {}
    used: set[_Group] = set()
    for _, place, group in sorted(candidates, key=lambda each: each[:2]):
        if place not in paired and group not in used:
            paired[place] = group
            used.add(group)
    for place, event in enumerate(contents.events):
        yield paired.get(place) or _Group(), event


def _given_id(sources: tuple[EventSource, ...]) -> str:
    ids = (each.event.id for each in ranked(sources))
    return next((name for name in ids if name and not name.startswith(_MADE_UP)), "")


def _store(group: _Group, taken: set[str], batch: Batch) -> None:
    def note(message: str) -> None:
        for path in group.paths:
            batch.note(path, message)

    stored, sources = group.stored, tuple(ranked(group.sources.values()))
    if group.name and stored is None:
        note(f"event {group.name} was deleted from the project and has not been brought back")
        return
    event, notes = combine(group.name, sources)
    before = combine(group.name, group.old).event
    if stored and stored != before:
        event, refused = with_edits(before, event, stored)
        if stored.reviewed and stored.status != before.status:
            if event != stored or refused:
                note(f"event {stored.id} has been reviewed and was left as it is")
            return
        if refused:
            note(f"event {stored.id}: picks that differ from your edits were left out: {refused}")
            notes = []
    elif not _given_id(group.old):
        # Until it is worked on, an event is named as if all its files had come at once.
        taken.discard(group.name)
        given = _given_id(sources)
        wanted = given or _name_from_time(event)
        event = replace(event, id=unused_name(wanted, taken))
        taken.add(event.id)
        if given and event.id != given:
            note(f"another event has the id {given}, so this one is {event.id}")
    if stored and stored.id != event.id:
        batch.edit.remove(EVENTS, stored.id)
        batch.edit.remove(EVENT_SOURCES, stored.id)
    batch.edit.put(EVENTS, event)
    batch.edit.put(EVENT_SOURCES, EventSources(event.id, sources))
    batch.added["events"] += stored is None
    batch.added["picks"] += max(len(event.picks) - len(stored.picks if stored else ()), 0)
    for path, message in notes:
        batch.note(path if path in group.paths else group.paths[0], message)


def _name_from_time(event: Event) -> str:
    """Like `20100118-170406`."""
    return display_time(event.time_ns, 9)[:19].replace("-", "").replace(":", "").replace(" ", "-")
