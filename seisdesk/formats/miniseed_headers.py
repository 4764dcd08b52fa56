"""A quick pass over the fixed headers of miniSEED 2 (SEED 2.4 manual, chapter 8).

Most files are one channel in records of one length and layout. Their headers are read here as
arrays, to find the blocks of records that hold nothing unusual. All others are left to libmseed.
"""

import struct
from collections.abc import Iterator
from io import FileIO
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import NS

Bytes = NDArray[np.uint8]

_FIXED_BYTES = 48
_FIELDS = {
    "year": ("u2", 20),
    "day": ("u2", 22),
    "hour": ("u1", 24),
    "minute": ("u1", 25),
    "second": ("u1", 26),
    "ticks": ("u2", 28),
    "samples": ("u2", 30),
    "activity": ("u1", 36),
    "correction": ("i4", 40),
}
_TICK_NS = 100_000
_CORRECTED, _LEAP_SECOND = 0x02, 0x30
_BLOCKETTE_BYTES = {100: 12, 1000: 8, 1001: 8}
_YEARS = range(1900, 2056)
"""2056 reads the same in both byte orders."""
_NEW_YEAR_DAYS = np.array([str(year) for year in _YEARS], "M8[D]").astype(np.int64)
_IN_SEQUENCE_NUMBER = np.isin(np.arange(256), list(b"0123456789 \0"))
_JITTER_SAMPLES = 0.45
"""Safely inside the half sample within which libmseed joins two records."""
_BLOCKS_A_PASS = 128


class PlainBlock(NamedTuple):
    """Records laid out as the file's first, which follow one another without a gap."""

    offset: int
    size: int
    start_ns: int
    samples: int


class _Layout(NamedTuple):
    fields: np.dtype[np.void]
    alike: NDArray[np.bool_]
    """The bytes of a header that must be those of the first record."""


def plain_blocks(
    file: FileIO, first: memoryview, rate_hz: float, block_bytes: int
) -> Iterator[PlainBlock]:
    """The plain blocks of a file that starts with the record `first`, which is sound."""
    length, layout = len(first), _layout(first)
    if layout is None or block_bytes % length:
        return
    model = np.frombuffer(first, np.uint8, layout.fields.itemsize)
    block = np.empty((block_bytes // length, length), np.uint8)
    offset = 0
    while len(headers := _headers(file, offset, block, len(model))):
        fields = headers.view(layout.fields)[:, 0]
        starts_ns, samples = _starts_ns(fields), fields["samples"].astype(np.int64)
        ends_ns = starts_ns + (samples * (NS / rate_hz)).astype(np.int64)
        firsts = np.arange(0, len(headers), len(block))
        stops = np.minimum(firsts + len(block), len(headers))
        odd = np.zeros(len(headers), bool)
        odd[1:] = np.abs(starts_ns[1:] - ends_ns[:-1]) > _JITTER_SAMPLES * NS / rate_hz
        odd[firsts] = False
        odd |= _unlike(headers, model, layout.alike) | _out_of_range(fields)
        plain = ~np.logical_or.reduceat(odd, firsts)
        # libmseed knows the leap seconds, which come at the end of a month.
        plain &= _month(starts_ns[firsts]) == _month(ends_ns[stops - 1])
        if not plain.any():
            return
        columns = (
            offset + firsts * length,
            (stops - firsts) * length,
            starts_ns[firsts],
            np.add.reduceat(samples, firsts),
        )
        yield from map(PlainBlock, *(each[plain].tolist() for each in columns))
        offset += _BLOCKS_A_PASS * block_bytes


def samples_before(records: memoryview, length: int, total: int) -> list[int] | None:
    """For each of some records of one length, and for their end. None unless that makes `total`."""
    kind, position = _FIELDS["samples"]
    for order in "><":
        counts = np.ndarray(len(records) // length, order + kind, records, position, (length,))
        if (sums := list(accumulate(counts.tolist(), initial=0)))[-1] == total:
            return sums
    return None


def _layout(record: memoryview) -> _Layout | None:
    """None for miniSEED 3, and for a record with any but the usual blockettes."""
    if record[6] not in b"DRQM" or bytes(record[:2]) == b"MS":
        return None
    order = "<" if struct.unpack_from("<H", record, 20)[0] in _YEARS else ">"
    # The quality and the codes, the rate, the number of blockettes, and the offsets.
    alike = [*range(6, 20), *range(32, 36), 39, *range(44, _FIXED_BYTES)]
    fields, kinds, end = dict(_FIELDS), set(), _FIXED_BYTES
    (position,) = struct.unpack_from(f"{order}H", record, 46)
    while position:
        if not end <= position <= min(len(record), 128) - 16:
            return None
        kind, following = struct.unpack_from(f"{order}HH", record, position)
        if kind not in _BLOCKETTE_BYTES or kind in kinds:
            return None
        kinds.add(kind)
        if kind == 1001:
            fields["microseconds"] = ("i1", position + 5)
        alike += range(position, position + (4 if kind == 1001 else 8))
        position, end = following, position + _BLOCKETTE_BYTES[kind]
    if 1000 not in kinds:
        return None
    mask = np.zeros(-(-end // 8) * 8, bool)
    mask[alike] = True
    types, offsets = zip(*fields.values(), strict=True)
    formats = [order + each for each in types]
    dtype = np.dtype(
        {"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": len(mask)}
    )
    return _Layout(dtype, mask)


def _headers(file: FileIO, offset: int, block: Bytes, width: int) -> Bytes:
    """A row for each record of one pass. The file is not mapped: a pulled disk would be fatal."""
    headers = np.empty((_BLOCKS_A_PASS * len(block), width), np.uint8)
    file.seek(offset)
    count, heads = 0, block[:, :width]
    while count < len(headers):
        records = (file.readinto(block.data) or 0) // block.shape[1]
        headers[count : count + len(block)] = heads
        count += records
        if records < len(block):
            break
    return headers[:count]


def _starts_ns(fields: NDArray[np.void]) -> NDArray[np.int64]:
    days = _NEW_YEAR_DAYS.take(fields["year"] - _YEARS.start, mode="clip") + fields["day"] - 1
    seconds = ((days * 24 + fields["hour"]) * 60 + fields["minute"]) * 60 + fields["second"]
    pending = np.where(fields["activity"] & _CORRECTED, 0, fields["correction"])
    starts_ns = (seconds * (NS // _TICK_NS) + fields["ticks"] + pending) * _TICK_NS
    if "microseconds" in (fields.dtype.names or ()):
        starts_ns += fields["microseconds"].astype(np.int64) * 1000
    return np.asarray(starts_ns)


def _unlike(headers: Bytes, model: Bytes, alike: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Compared eight bytes at a time."""
    masks = (alike * np.uint8(255)).view(np.uint64)
    differences = np.zeros(len(headers), np.uint64)
    for words, word, mask in zip(headers.view(np.uint64).T, model.view("u8"), masks, strict=True):
        differences |= (words ^ word) & mask
    unlike: NDArray[np.bool_] = differences != 0
    for digits in headers.T[:6]:
        unlike |= ~_IN_SEQUENCE_NUMBER.take(digits)
    return unlike


def _out_of_range(fields: NDArray[np.void]) -> NDArray[np.bool_]:
    limits = {
        "year": (_YEARS[0], _YEARS[-1]),
        "day": (1, 366),
        "hour": (0, 23),
        "minute": (0, 59),
        "second": (0, 59),
        "ticks": (0, 9999),
        "samples": (1, 65535),
    }
    outside: NDArray[np.bool_] = fields["activity"] & _LEAP_SECOND != 0
    for name, (least, most) in limits.items():
        # Being unsigned, a value below the least wraps round to a great one.
        outside |= fields[name] - least > most - least
    return outside


def _month(times_ns: NDArray[np.int64]) -> NDArray[np.datetime64]:
    return times_ns.view("M8[ns]").astype("M8[M]")
