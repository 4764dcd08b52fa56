"""Numbers, coordinates and station labels as they are typed. Bad text raises ValueError."""

import re

from seisdesk.model import ChannelId
from seisdesk.model.geodesy import wrap_longitude

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d\d?)?"
"""A pattern; unlike `float`, it takes no `nan`, `inf` or `1_000`."""

_NUMBER = re.compile(NUMBER)
_ANGLE = re.compile(
    r"([NSEW]?)\s*([+-]?)(\d+\.?\d*)[°º˚:\s]*"
    r"(?:(?<=[°º˚:\s])(\d+\.?\d*)['′’:\s]*(?:(?<=['′’:\s])(\d+\.?\d*)[\"″”'\s]*)?)?([NSEW]?)"
)
_LABEL = re.compile(
    r"(\w{1,2})\.([^.]+)(?:\.([^.]{0,2})(?:\.(\w{3}))?)?|([^_]{2})_([^_]+)_(.{0,2})"
)


def number(text: str, what: str) -> float:
    if not _NUMBER.fullmatch(text.strip()):
        raise ValueError(f"{what} {text.strip()!r} is not a number")
    return float(text)


def latitude(text: str) -> float:
    """Degrees north, from decimal degrees or degrees and minutes, with a sign or N or S."""
    degrees = _angle(text, "latitude", "NS")
    if abs(degrees) > 90:
        raise ValueError(f"latitude {text} is beyond 90°; is it the longitude?")
    return degrees


def longitude(text: str) -> float:
    """Degrees east between -180° and 180°, also from longitudes that run to 360°."""
    degrees = _angle(text, "longitude", "EW")
    if abs(degrees) > 360:
        raise ValueError(f"longitude {text} is beyond 360°")
    return degrees if abs(degrees) <= 180 else round(wrap_longitude(degrees), 10)


def _angle(text: str, what: str, hemispheres: str) -> float:
    if _NUMBER.fullmatch(text):
        return float(text)
    match = _ANGLE.fullmatch(text.strip().upper())
    if match:
        before, sign, *parts, after = match.groups()
        letter = before + after
        given = [part for part in parts if part]
        if (
            letter in ("", *hemispheres)
            and not (sign == "-" and letter == hemispheres[0])
            and all(part.isdigit() for part in given[:-1])
            and all(float(part) <= 60 for part in given[1:])
        ):
            degrees = sum(float(part) / 60**place for place, part in enumerate(given))
            return -degrees if sign == "-" or letter == hemispheres[1] else degrees
    raise ValueError(f"{text!r} is not a {what}")


def label_codes(label: str) -> ChannelId:
    """The codes in `AK_RC01_--`, `CL.AGE` or `CL.AGE.00.EHZ`; anything else is a station code."""
    match = _LABEL.fullmatch(label)
    if match is None:
        return ChannelId("", label)
    network, station, location, channel = (
        match.groups("")[:4] if match[1] else (*match.groups()[4:], "")
    )
    return ChannelId(network, station, location.strip("-"), channel)


def full_year(year: int) -> int:
    """Two-digit years run from 1960 to 2059."""
    return year if year >= 100 else year + (1900 if year >= 60 else 2000)
