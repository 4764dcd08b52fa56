"""Storing the picks that name no event."""

from collections import defaultdict

from seisdesk.model.loose import HOUR_NS, LooseHour, LoosePick, hour_key
from seisdesk.project import LOOSE_PICKS

from .batch import Batch


def merge_loose_picks(batch: Batch) -> None:
    """A pick with the channel, phase and time of a stored one takes its place."""
    hours: dict[tuple[int, str], list[LoosePick]] = defaultdict(list)
    for contents in batch.files.values():
        for pick in contents.loose_picks:
            hours[pick.time_ns // HOUR_NS, pick.channel.station_name].append(pick)
    for done, ((hour, station), picks) in enumerate(hours.items()):
        batch.progress.report("Storing picks", done, len(hours))
        stored = batch.edit.get(LOOSE_PICKS, hour_key(hour, station))
        known = stored.picks if stored else ()
        merged = {(each.time_ns, each.channel, each.phase): each for each in (*known, *picks)}
        batch.added["loose_picks"] += len(merged) - len(known)
        in_order = tuple(merged[key] for key in sorted(merged))
        batch.edit.put(LOOSE_PICKS, LooseHour(hour, station, in_order))
