"""What the readers of picks share: remarks, stable ids, and readings given twice."""

import hashlib
from collections.abc import Iterable

from seisdesk.model import Pick, replace
from seisdesk.model.event import Onset, Polarity
from seisdesk.model.time import display_time

from .source import Source

_ONSETS: dict[str, Onset] = {"i": "impulsive", "e": "emergent"}
_POLARITIES: dict[str, Polarity] = {
    **dict.fromkeys(("u", "c", "+", "up", "1", "+1", "1.0", "positive", "compression"), "up"),
    **dict.fromkeys(("d", "-", "down", "-1", "-1.0", "negative", "dilatation"), "down"),
}


def onset_of(text: str | None) -> Onset | None:
    return _ONSETS.get((text or "")[:1].lower())


def polarity_of(text: str | None) -> Polarity | None:
    return _POLARITIES.get((text or "").lower())


def identified(picks: Iterable[Pick]) -> tuple[Pick, ...]:
    """The picks of one event, with ids that are distinct and the same at every reading."""
    found: dict[str, Pick] = {}
    for pick in picks:
        name = pick.id or _digest(f"{pick.channel} {pick.phase} {pick.time_ns}")
        while name in found:
            name = _digest(name)
        found[name] = pick if name == pick.id else replace(pick, id=name)
    return tuple(found.values())


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=6).hexdigest()


def counted_once(picks: Iterable[Pick], source: Source) -> tuple[Pick, ...]:
    """The picks of one event, of which only the surest of a phase on a channel is used.

    An exact copy is dropped; another reading stays, unused, for the analyst to judge.
    """
    kept: list[Pick] = []
    places: dict[object, list[int]] = {}
    for pick in picks:
        earlier = places.setdefault((pick.channel, pick.phase), [])
        rival = next((place for place in earlier if kept[place].used), None) if earlier else None
        if earlier and pick in (kept[place] for place in earlier):
            source.note(f"{_named(pick)} is given twice; the copy was dropped")
            continue
        if pick.used and rival is not None:
            if (pick.uncertainty_s or 0) < (kept[rival].uncertainty_s or 0):
                spare = kept[rival] = replace(kept[rival], used=False)
            else:
                spare = pick = replace(pick, used=False)
            source.note(f"{_named(spare)} is a second reading; it is kept but not used")
        earlier.append(len(kept))
        kept.append(pick)
    return identified(kept)


def _named(pick: Pick) -> str:
    return f"{pick.channel.station_name} {pick.phase} at {display_time(pick.time_ns)}"
