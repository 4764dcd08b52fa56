"""Walking and decoding the bytes of WIN and WIN32 files. No length in a file is trusted.

A frame is a time stamp (a second, in WIN) followed by a packet for each channel: its number, the
width and count of its samples, the first sample, and the differences. WIN32 has a longer stamp, and
two more bytes (organisation and network) before each packet.
"""

import numpy as np
from numpy.typing import NDArray

from seisdesk.model.compilation import njit

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]

NUMBER, START_MS, END_MS, COUNT, FRAME_MS, OFFSET, STOP, CONTINUES = range(8)
"""The columns of `runs`."""

_RUN_SAMPLES = 32768
_RUN_BYTES = 1 << 21
MOST_SAMPLES = _RUN_SAMPLES + 4095
"""In one run."""


@njit(nogil=True, cache=True)
def _unsigned(data: Bytes, at: int, size: int) -> int:
    value = 0
    for i in range(at, at + size):
        value = value << 8 | int(np.int64(data[i]))
    return value


@njit(nogil=True, cache=True)
def _decimal(byte: int) -> int:
    high, low = np.int64(byte) >> 4, np.int64(byte) & 15
    return int(10 * high + low) if high < 10 and low < 10 else 9999


@njit(nogil=True, cache=True)
def _packet_size(width: int, count: int) -> int:
    """From the channel number on. Width 0 is half a byte; 5 is whole samples, not differences."""
    return 8 + (count // 2 if width == 0 else min(width, 4) * (count - 1))


@njit(nogil=True, cache=True)
def _frame(data: Bytes, at: int, extra: int) -> tuple[int, int, int]:
    """A frame's end, its clock time and its length (ms); the end is 0 unless all of it is sound."""
    first = at + 10 + 3 * extra
    if first > len(data):
        return 0, 0, 0
    if extra:
        year, stamp = 100 * _decimal(data[at]) + _decimal(data[at + 1]), at + 2
        ms, length_ms = 10 * _decimal(data[at + 7]), 100 * _unsigned(data, at + 8, 4)
        stop = first + _unsigned(data, at + 12, 4)
    else:
        year, stamp = _decimal(data[at + 4]), at + 5
        year += 1900 if year >= 60 else 2000
        ms, length_ms, stop = 0, 1000, at + _unsigned(data, at, 4)
    month, day, hour = _decimal(data[stamp]), _decimal(data[stamp + 1]), _decimal(data[stamp + 2])
    minute, second = _decimal(data[stamp + 3]), _decimal(data[stamp + 4])
    if not (first <= stop <= len(data) and 1900 <= year < 2200 and 0 < length_ms <= 3_600_000):
        return 0, 0, 0
    if not (0 < month < 13 and 0 < day < 32 and hour < 24 and minute < 60 and second <= 60):
        return 0, 0, 0
    while first + extra + 8 <= stop:
        code = _unsigned(data, first + extra + 2, 2)
        if code >> 12 > 5 or code & 0xFFF == 0:
            break
        first += extra + _packet_size(code >> 12, code & 0xFFF)
    if first != stop or ms > 999:
        return 0, 0, 0
    # Days since 1970, in years that start with March.
    year -= month < 3
    days = 365 * year + year // 4 - year // 100 + year // 400
    days += (153 * ((month + 9) % 12) + 2) // 5 + day - 719469
    return stop, (((days * 24 + hour) * 60 + minute) * 60 + second) * 1000 + ms, length_ms


@njit(nogil=True, cache=True)
def runs(data: Bytes, extra: int) -> tuple[Integers, int, int]:
    """Short gapless runs of each channel, how many bytes are damaged, and the first of those.

    `extra` is 2 for WIN32 and 0 for WIN. After damage the next sound frame is looked for.
    """
    found = np.empty(8 * 64, np.int64)
    latest = np.full(65536, -1, np.int32)
    used = at = damaged = 0
    first_damaged = -1
    while at < len(data):
        stop, time_ms, length_ms = _frame(data, at, extra)
        if stop == 0:
            # Each WIN32 file starts with four zeros, and files are often joined.
            zeros = extra and at + 4 <= len(data) and _unsigned(data, at, 4) == 0
            if zeros and (at + 4 == len(data) or _frame(data, at + 4, extra)[0]):
                at += 4
                continue
            first_damaged = at if damaged == 0 else first_damaged
            damaged += 1
            at += 1
            continue
        packet = at + 10 + 3 * extra
        while packet < stop:
            number, code = (
                _unsigned(data, packet + extra, 2),
                _unsigned(data, packet + extra + 2, 2),
            )
            count, row = code & 0xFFF, int(np.int64(latest[number]))
            packet += extra + _packet_size(code >> 12, count)
            if row >= 0 and found[row + STOP] == stop:
                continue
            continues = (
                row >= 0
                and found[row + END_MS] == time_ms
                and found[row + COUNT] == count
                and found[row + FRAME_MS] == length_ms
            )
            if (
                not continues
                or (time_ms - found[row + START_MS]) * count >= _RUN_SAMPLES * length_ms
                or at - found[row + OFFSET] >= _RUN_BYTES
            ):
                if used == len(found):
                    found = np.concatenate((found, found))
                row = latest[number] = used
                used += 8
                found[row + NUMBER], found[row + START_MS] = number, time_ms
                found[row + COUNT], found[row + FRAME_MS] = count, length_ms
                found[row + OFFSET], found[row + CONTINUES] = at, continues
            found[row + END_MS], found[row + STOP] = time_ms + length_ms, stop
        at = stop
    return found[:used], damaged, first_damaged


@njit(nogil=True, cache=True)
def samples(data: Bytes, extra: int, number: int, out: NDArray[np.float32]) -> int:
    """Fill `out` with one channel's samples while they fit, and say how many there are."""
    at = filled = 0
    while at < len(data):
        stop = _frame(data, at, extra)[0]
        packet = at + 10 + 3 * extra
        at = max(stop, at + 1)
        while packet < stop:
            packet += extra
            code = _unsigned(data, packet + 2, 2)
            width, count = code >> 12, code & 0xFFF
            if _unsigned(data, packet, 2) != number:
                packet += _packet_size(width, count)
                continue
            if filled + count > len(out):
                return filled
            value, size = _unsigned(data, packet + 4, 4), min(width, 4)
            sign = 1 << (8 * size - 1) if size else 8
            out[filled] = np.int32(np.int64(value))
            for i in range(count - 1):
                if size:
                    step = _unsigned(data, packet + 8 + i * size, size)
                else:
                    step = np.int64(data[packet + 8 + i // 2]) >> (0 if i & 1 else 4) & 15
                value = (0 if width == 5 else value) + (step ^ sign) - sign
                out[filled + i + 1] = np.int32(np.int64(value))
            filled += count
            break
    return filled
