"""TauP's `.nd` and `.tvel` models: rows of depth, Vp, Vs and density, linear between them.

A `.tvel` file begins with two lines of comment; a `.nd` file may name its discontinuities.
"""

import re

from seisdesk.model import SeisDeskError, VelocityModel

from .contents import Contents
from .fields import NUMBER
from .source import Source

_ROW = re.compile(rf"\s*({NUMBER})\s+({NUMBER})\s+({NUMBER})((?:\s+{NUMBER}){{0,3}})\s*")
_NAME = re.compile(r"\s*[A-Za-z][\w-]*\s*")
_MANTLE = re.compile(r"\s*(?:mantle|moho)\s*", re.IGNORECASE)
_CORE_BELOW_KM = 1000


def _content(line: str) -> str:
    return re.split("#|//", line)[0]


def recognise(source: Source) -> bool:
    """Three bare columns could be anything, so a density or a named mantle must be there."""
    lines = [_content(line) for line in source.head_lines[:60]]
    rows = [row for line in lines if (row := _ROW.fullmatch(line))]
    strays = [x for x in lines[2:] if x.strip() and not (_ROW.fullmatch(x) or _NAME.fullmatch(x))]
    depths = [float(row[1]) for row in rows]
    dense = all(row[4] and 0.9 < float(row[4].split()[0]) < 15 for row in rows)
    titled = [bool(x.strip()) and not _ROW.fullmatch(x) for x in lines[:2]]
    return (
        len(rows) > max(1, 4 * len(strays))
        and titled != [True, False]
        and depths == sorted(depths)
        and depths[0] <= 0 < depths[-1]
        and all(0 <= float(row[3]) < float(row[2]) < 20 for row in rows)
        and (dense or any(map(_MANTLE.fullmatch, lines)))
    )


def read(source: Source) -> Contents:
    rows: list[tuple[float, ...]] = []
    for line, text in source.lines():
        if row := _ROW.fullmatch(text := _content(text)):
            depth_km, vp, vs = map(float, row.groups()[:3])
            if vs == 0 and depth_km > _CORE_BELOW_KM:
                source.note(f"the model was cut at the liquid core, {depth_km:g} km down")
                break
            rows.append((depth_km, vp, vs))
        elif text.strip() and not _NAME.fullmatch(text) and (rows or line > 2):
            raise SeisDeskError(f"line {line} is not a depth, Vp and Vs; a model needs every row")
    depths_km, p, s = zip(*rows, strict=True)
    return Contents(models=(VelocityModel(source.name, depths_km, p, s),))
