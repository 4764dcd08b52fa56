"""Time is UTC in integer nanoseconds since 1970; these convert it to and from calendars."""

import re
from datetime import date, datetime, timedelta

NS = 1_000_000_000
"""Nanoseconds in a second."""

EARLIEST_NS = -(2**63) + 1
LATEST_NS = 2**63 - 1

_EPOCH = datetime(1970, 1, 1)
_ISO = re.compile(
    r"(\d{4})[-/](\d\d?)[-/](\d\d?)"
    r"(?:[T\s]+(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,](\d*))?)?)?"
    r"\s*(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)


def to_ns(seconds: float) -> int:
    """A duration in seconds as whole nanoseconds."""
    return round(seconds * NS)


def calendar_ns(
    year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: float = 0.0
) -> int:
    """The instant of a UTC calendar time. Seconds may be negative or run past 60.

    Raises ValueError for a date that does not exist or that 64-bit nanoseconds cannot hold.
    """
    days = (date(year, month, day) - _EPOCH.date()).days
    if not (0 <= hour <= 24 and 0 <= minute <= 60):
        raise ValueError(f"{hour:02d}:{minute:02d} is not a time of day")
    if not 1678 <= year <= 2261:
        raise ValueError(f"the year {year} is outside 1678 to 2261")
    if not abs(second) < 1e7:
        raise ValueError(f"{second} is not a number of seconds")
    return ((days * 24 + hour) * 60 + minute) * 60 * NS + to_ns(second)


def parse_time(text: str, utc_offset_s: int = 0) -> int:
    """Read a year-first time such as `2010-01-18T17:04:06.39Z`.

    `utc_offset_s` is the zone of a text that names none, east positive. Raises ValueError.
    """
    match = _ISO.fullmatch(text.strip())
    if match is None:
        raise ValueError(f"{text!r} is not a time like 2010-01-18T17:04:06.39")
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    fraction, zone = match[7] or "", match[8]
    if zone and zone[0] in "+-":
        digits = zone[1:].replace(":", "").ljust(4, "0")
        utc_offset_s = int(f"{zone[0]}1") * (int(digits[:2]) * 3600 + int(digits[2:]) * 60)
    elif zone:
        utc_offset_s = 0
    whole_ns = calendar_ns(year, month, day, hour, minute, second)
    return whole_ns + int(fraction[:9].ljust(9, "0")) - utc_offset_s * NS


def format_time(time_ns: int) -> str:
    """The form of exported tables: `2010-01-18T17:04:06.390000Z`."""
    return display_time(time_ns, 6).replace(" ", "T") + "Z"


def display_time(time_ns: int, decimals: int = 2) -> str:
    """The form for people: `2010-01-18 17:04:06.39`, rounded to `decimals`."""
    unit = 10 ** (9 - decimals)
    seconds, fraction = divmod((int(time_ns) + unit // 2) // unit, 10**decimals)
    whole = (_EPOCH + timedelta(seconds=seconds)).isoformat(" ")
    return f"{whole}.{fraction:0{decimals}d}" if decimals else whole
