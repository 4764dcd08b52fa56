"""The lines of a GeoJSON file (RFC 7946), and its polygons as their outlines."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from seisdesk.model import Floats, SeisDeskError
from seisdesk.model.overlay import Lines, Overlay, OverlayData
from seisdesk.model.plural import counted

from ..contents import Contents
from ..limits import GEOJSON_BYTES, LINE_POINTS, require_size
from ..source import Source

_STEP_DEG = 0.5
_SIGN = re.compile(r'"type"\s*:\s*"(Feature|GeometryCollection|(Multi)?(LineString|Polygon))')
_NESTING = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


def recognise(source: Source) -> bool:
    text = "".join(source.head_lines).lstrip()
    return text.startswith("{") and bool(_SIGN.search(text))


def read(source: Source) -> Contents:
    require_size(source.path, GEOJSON_BYTES, "GeoJSON", "cut it to your region or simplify it")
    parts, labels, others, points = [], [], 0, 0
    try:
        for label, geometry in _geometries(json.loads(source.text), ""):
            if geometry["type"] not in _NESTING:
                others += 1
                continue
            lines = [geometry["coordinates"]]
            for _ in range(_NESTING[geometry["type"]]):
                lines = [inner for outer in lines for inner in outer]
            for line in lines:
                if len(line) > 1:
                    parts += [_points(line), np.full((1, 2), np.nan)]
                    labels.append(label)
                    if (points := points + len(parts[-2])) > LINE_POINTS:
                        raise SeisDeskError(f"it has over {LINE_POINTS:,} points; simplify it")
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError) as error:
        raise SeisDeskError(f"damaged or incomplete GeoJSON: {error}") from error
    if not parts:
        raise SeisDeskError("it is GeoJSON with no lines or polygons")
    if others:
        source.note(f"left out {counted(others, 'feature')} with neither lines nor polygons")
    longitudes, latitudes = np.concatenate(parts).T
    data = OverlayData.of(source.name, Lines(latitudes, longitudes, labels))
    return Contents(overlays=((Overlay(source.name, "lines"), data),))


def _geometries(node: Any, label: str) -> Iterator[tuple[str, Any]]:
    if node["type"] == "Feature":
        names = (v for key, v in (node.get("properties") or {}).items() if key.lower() == "name")
        label = str(next(names, None) or "").encode(errors="replace").decode()
        members = [node.get("geometry")]
    elif node["type"] in ("FeatureCollection", "GeometryCollection"):
        members = node.get("features") or node.get("geometries") or []
    else:
        yield label, node
        return
    for each in filter(None, members):
        yield from _geometries(each, label)


def _points(line: Any) -> Floats:
    """Long segments are divided, since they are straight in degrees and not on a map."""
    points = np.array([(each[0], each[1]) for each in line], dtype=float)
    if not (np.abs(points) <= (720, 90.001)).all():
        raise SeisDeskError("its coordinates are not longitude and latitude in degrees (WGS84)")
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    pieces = np.ceil(np.abs(np.diff(points, axis=0)).max(axis=1) / _STEP_DEG).clip(1)
    knots = np.append(0, np.cumsum(pieces))
    return np.column_stack([np.interp(np.arange(knots[-1] + 1), knots, each) for each in points.T])
