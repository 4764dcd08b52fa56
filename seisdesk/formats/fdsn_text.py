"""The text of an FDSN station service, at station or channel level, through ObsPy."""

import io
import re
from collections import defaultdict
from copy import copy
from typing import Any

from .contents import Contents
from .inventory import inventory_contents
from .source import Source

_HEADING = re.compile(
    r"#\s*network\|station\|(?:latitude\|longitude\|elevation\|sitename"
    r"|location\|channel\|latitude\|longitude\|elevation\|depth\|.*)\|starttime\|endtime"
)


def recognise(source: Source) -> bool:
    return any(_HEADING.fullmatch("".join(x.lower().split())) for x in source.head_lines[:1])


def read(source: Source) -> Contents:
    from obspy.io.stationtxt.core import read_fdsn_station_text_file

    bars = source.head_lines[0].count("|")
    rows = []
    for line, text in source.lines():
        if text.count("|") == bars and (line == 1 or not text.startswith("#")):
            rows.append(text)
        elif text.strip() and not text.startswith("#"):
            source.skip(line, f"it does not have the heading's {bars + 1} fields")
    with source.through_obspy("FDSN station text"):
        inventory = read_fdsn_station_text_file(io.BytesIO("\n".join(rows).encode()))
        for network in inventory:
            network.stations = [epoch for site in network for epoch in _epochs(site)]
        return inventory_contents(inventory)


def _epochs(site: Any) -> list[Any]:
    """ObsPy puts a station where its first channel is, though later ones may have moved."""
    places = defaultdict(list)
    for channel in site:
        places[float(channel.latitude), float(channel.longitude)].append(channel)
    epochs = []
    for place, channels in places.items():
        epoch = copy(site)
        epoch.latitude, epoch.longitude = place
        epoch.elevation, epoch.channels = float(channels[0].elevation), channels
        ends = [channel.end_date for channel in channels]
        epoch.start_date = min(channel.start_date for channel in channels)
        epoch.end_date = max(ends) if all(end is not None for end in ends) else None
        epochs.append(epoch)
    return epochs or [site]
