"""Time zones, which exist only while a file is being read."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from seisdesk.model import NS, SeisDeskError

ABBREVIATIONS = {"UTC": 0, "UT": 0, "GMT": 0, "Z": 0, "JST": 9, "KST": 9, "NZST": 12, "HST": -10}
"""Hours east of Greenwich. Abbreviations with several meanings (CST, IST) are left out."""

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])([01]?\d)(?::?([0-5]\d))?")


def zone_named(name: str) -> tzinfo:
    """From an IANA name (`Asia/Tokyo`), an abbreviation (`JST`) or an offset (`+09:00`)."""
    key = name.strip().upper()
    if key in ABBREVIATIONS:
        return timezone(timedelta(hours=ABBREVIATIONS[key]))
    if match := _OFFSET.fullmatch(key):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    try:
        return ZoneInfo(name.strip())
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise SeisDeskError(
            f"{name!r} is not a time zone; give one like Asia/Tokyo, JST or +09:00"
        ) from error


def to_utc(clock_ns: int, zone: tzinfo | None) -> int:
    """The instant at which a clock in `zone` showed a time. Raises ValueError if there are two."""
    if zone is None:
        return clock_ns
    clock = datetime.fromtimestamp(0, UTC) + timedelta(seconds=clock_ns // NS)
    first, second = (clock.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1))
    if first is None or first != second:
        raise ValueError(
            f"clocks in {zone} changed at {clock:%Y-%m-%d %H:%M}; give the zone as an offset"
        )
    return clock_ns - round(first.total_seconds()) * NS
