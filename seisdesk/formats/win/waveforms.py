"""WIN and WIN32 waveform files. Their channels have only numbers, which a channel table names."""

import re
from pathlib import Path

import numpy as np

from seisdesk.model import NS, ChannelId, Problem, Segment, SeisDeskError, Trace
from seisdesk.model.waveform import Block

from ..contents import Contents
from ..zones import to_utc, zone_named
from .clock import USUAL_ZONE

_MS = NS // 1000
_STAMP = r"(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])[0-2]\d[0-5]\d[0-6]\d"
_PACKET = r"....[0-5](?!000)"
_STARTS = {
    "WIN": re.compile(
        rf"00(?!00000|000010|000011).{{6}}\d\d{_STAMP}{_PACKET}|0000000a\d\d{_STAMP}"
    ),
    "WIN32": re.compile(rf"0{{8}}(?:19|2[01])\d\d{_STAMP}\d\d0000(?!0000)....00"),
}
"""In hexadecimal, as the time stamps are binary-coded decimals."""


def recognise(head: bytes) -> str | None:
    start = head[:24].hex()
    return next((name for name, form in _STARTS.items() if form.match(start)), None)


def is_win(format_name: str) -> bool:
    return format_name.partition(" in ")[0] in _STARTS


def in_zone(format_name: str, time_zone: str | None) -> str:
    """A format's name with the zone of its clock, which is how the index remembers that."""
    return f"{format_name} in {time_zone}" if time_zone and is_win(format_name) else format_name


def zone_in(format_name: str) -> str:
    return format_name.partition(" in ")[2] or USUAL_ZONE


def unnamed(number: int) -> ChannelId:
    """What a channel is called until a table names it."""
    return ChannelId("", f"{number:04X}")


def read(path: Path, format_name: str) -> Contents:
    """A new segment starts at every gap, overlap and change of rate."""
    from . import kernels

    data = np.asarray(np.memmap(path, np.uint8, "r"))
    runs, damaged, first_damaged = kernels.runs(data, _extra_bytes(format_name))
    if not len(runs):
        raise SeisDeskError(f"{path}: it starts as a WIN file does, but holds no whole second")
    zone = zone_named(zone_in(format_name))
    stretches: list[tuple[float, list[Block], list[int]]] = []
    latest: dict[int, tuple[float, list[Block], list[int]]] = {}
    for run in runs.reshape(-1, 8).tolist():
        number, start_ms, end_ms, count, frame_ms, offset, stop, continues = run
        if not continues:
            latest[number] = (1000 * count / frame_ms, [], [to_utc(start_ms * _MS, zone)])
            stretches.append(latest[number])
        _, blocks, edges_ns = latest[number]
        blocks.append(Block(edges_ns[-1], offset, stop - offset, number))
        edges_ns.append(edges_ns[-1] + (end_ms - start_ms) * _MS)
    segments = tuple(
        Segment(unnamed(blocks[0].number or 0), ns[0], ns[-1] - round(NS / hz), hz, tuple(blocks))
        for hz, blocks, ns in stretches
    )
    loss = f"{damaged} damaged or incomplete bytes were skipped, from byte {first_damaged} on"
    return Contents(segments=segments, problems=(Problem(str(path), loss),) if damaged else ())


def decode(path: Path, format_name: str, segment: Segment, block: Block | None) -> list[Trace]:
    """The samples of the segment's own channel in one of its blocks."""
    from . import kernels

    if block is None or block.number is None:
        raise SeisDeskError(f"{path}: its index is out of date; import it again")
    data = np.fromfile(path, np.uint8, block.size, offset=block.offset)
    data.flags.writeable = False  # The same type as a mapped file, so nothing is compiled twice.
    left = round((segment.end_ns - block.start_ns) * segment.rate_hz / NS) + 1
    out = np.empty(min(left, kernels.MOST_SAMPLES), np.float32)
    count = kernels.samples(data, _extra_bytes(format_name), block.number, out)
    return [Trace(segment.channel, block.start_ns, segment.rate_hz, out[:count])] if count else []


def _extra_bytes(format_name: str) -> int:
    return 2 if format_name.startswith("WIN32") else 0
