"""The numbers, times and errors among an element's fields."""

from datetime import UTC, datetime
from functools import lru_cache

from seisdesk.model.ellipse import confidence_scale
from seisdesk.model.time import NS, parse_time

from .parts import Fields

UNREADABLE = "unreadable"
"""Under this key `number` leaves word, in the fields, of a text that was no number."""

_LARGEST = 1e15
_minute_ns = lru_cache(maxsize=1024)(parse_time)


def number(fields: Fields, path: str) -> float | None:
    """None where it is missing, NaN or infinite, or no number at all."""
    text = fields.get(path)
    if text is None:
        return None
    try:
        value = float(text)
    except ValueError:
        if text.strip():
            fields[UNREADABLE] = f"{path.removesuffix('/value')} {text.strip()[:40]!r}"
        return None
    return value if -_LARGEST < value < _LARGEST else None


def count(fields: Fields, path: str) -> int | None:
    value = number(fields, path)
    return None if value is None else round(value)


def word(fields: Fields, path: str) -> str:
    """One of an enumeration."""
    text = fields.get(path)
    return text.strip().lower() if text else ""


def time_ns(fields: Fields) -> int | None:
    """Any ISO 8601 time, by default in UTC; None if it is none, or outside 1678 to 2261."""
    text = fields.get("time/value") or ""
    try:
        if text[16:17] == ":" and text[-1] == "Z" and 0 <= (second := float(text[17:-1])) < 61:
            return _minute_ns(text[:16]) + round(second * NS)
    except ValueError:
        pass
    try:
        return parse_time(text)
    except ValueError:
        return _unusual_time_ns(text.strip())


def _unusual_time_ns(text: str) -> int | None:
    try:
        time = datetime.fromisoformat(text)
        return parse_time(time.replace(tzinfo=time.tzinfo or UTC).isoformat())
    except ValueError:
        return None


@lru_cache(maxsize=64)
def scale(percent: float | None, dimensions: int) -> float:
    """How many standard errors a stated error is. With no stated confidence, one."""
    return confidence_scale(percent / 100, dimensions) if percent and 1 < percent < 100 else 1.0


def standard_error(fields: Fields, quantity: str) -> float:
    """0 if there is none."""
    stated = number(fields, f"{quantity}/uncertainty")
    return stated / scale(number(fields, f"{quantity}/confidenceLevel"), 1) if stated else 0.0
