"""The TRANSFORM line of a NonLinLoc grid: between its x and y in km, and degrees."""

import math
from collections.abc import Sequence

import numpy as np

from seisdesk.model import Floats, SeisDeskError
from seisdesk.model.geodesy import wrapped_deg

from .columns import Mapping

_KM_A_DEGREE = math.pi * 6371.0087714 / 180
"""On NonLinLoc's own sphere, which its grids were laid out on."""
_PROJECTIONS = {"LAMBERT": "lcc", "TRANS_MERC": "tmerc", "AZIMUTHAL_EQUIDIST": "aeqd"}
_ELLIPSOIDS = {
    "WGS-84": "WGS84",
    "GRS-80": "GRS80",
    "WGS-72": "WGS72",
    "Australian": "aust_SA",
    "Krasovsky": "krass",
    "International": "intl",
    "Hayford-1909": "intl",
    "Clarke-1880": "clrk80",
    "Clarke-1866": "clrk66",
    "Airy": "airy",
    "Bessel": "bessel",
    "Sphere": "sphere",
}


def transform(words: Sequence[str]) -> tuple[Mapping, Mapping]:
    """From x and y to latitude and longitude, and back. `words` are those after TRANSFORM."""
    kind = words[0] if words else "NONE"
    if kind == "GLOBAL":
        return lambda x, y: (y, x), lambda latitude, longitude: (longitude, latitude)
    if kind not in ("SIMPLE", *_PROJECTIONS):
        raise SeisDeskError(
            f"its transform is {kind}; to be placed on the earth its header needs a TRANSFORM line"
            f" of SIMPLE, {', '.join(_PROJECTIONS)} or GLOBAL"
        )
    fields = dict(zip(words[1::2], words[2::2], strict=False))
    try:
        forward, inverse = _simple(fields) if kind == "SIMPLE" else _projected(kind, fields)
    except KeyError as error:
        raise SeisDeskError(f"its TRANSFORM line lacks or misuses {error.args[0]}") from error
    angle = math.radians(float(fields.get("RotCW", 0)))
    sin, cos = math.sin(angle), math.cos(angle)

    def from_degrees(latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
        east, north = forward(latitude, longitude)
        return east * cos + north * sin, north * cos - east * sin

    return lambda x, y: inverse(x * cos - y * sin, y * cos + x * sin), from_degrees


def _simple(fields: dict[str, str]) -> tuple[Mapping, Mapping]:
    """A degree of longitude shrinks with the latitude of the place, not that of the origin."""
    parallel, meridian = float(fields["LatOrig"]), float(fields["LongOrig"])

    def forward(latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
        east = wrapped_deg(longitude - meridian) * np.cos(np.radians(latitude))
        return east * _KM_A_DEGREE, (latitude - parallel) * _KM_A_DEGREE

    def inverse(east: Floats, north: Floats) -> tuple[Floats, Floats]:
        latitude = parallel + north / _KM_A_DEGREE
        return latitude, meridian + east / _KM_A_DEGREE / np.cos(np.radians(latitude))

    return forward, inverse


def _projected(kind: str, fields: dict[str, str]) -> tuple[Mapping, Mapping]:
    from pyproj import Proj
    from pyproj.exceptions import ProjError

    names = {"lat_0": "LatOrig", "lon_0": "LongOrig"}
    if kind == "LAMBERT":
        names |= {"lat_1": "FirstStdParal", "lat_2": "SecondStdParal"}
    numbers = {ours: float(fields[theirs]) for ours, theirs in names.items()}
    if kind == "TRANS_MERC":
        numbers["k_0"] = float(fields.get("ScaleFactor", 1))
        shifted = fields.get("UseFalseEasting") == "1"
        numbers["x_0"] = float(fields.get("FalseEasting", 500_000)) if shifted else 0.0
    ellipsoid = _ELLIPSOIDS[fields["RefEllipsoid"]]
    try:
        plane = Proj({"proj": _PROJECTIONS[kind], "ellps": ellipsoid, "units": "km", **numbers})
    except ProjError as error:
        raise SeisDeskError(f"its TRANSFORM line is not a possible {kind} projection") from error
    return (
        lambda latitude, longitude: plane(longitude, latitude),
        lambda east, north: plane(east, north, inverse=True)[::-1],
    )
