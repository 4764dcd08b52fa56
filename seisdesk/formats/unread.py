"""Files that are known by their content but hold nothing that a project keeps."""

import re

from seisdesk.model import SeisDeskError

from .contents import Contents
from .fields import NUMBER
from .source import Source

_KINDS = {
    "a JMA travel-time table": re.compile(rf"(?:P +{NUMBER} +S +{NUMBER} +\d+ +\d+\s*\n){{2}}"),
    "hypoDD's cross-correlation times (dt.cc)": re.compile(
        rf"\s*#\s*\d+\s+\d+\s+{NUMBER} *\n\s*\S+ +{NUMBER} +{NUMBER} +[PS]\s"
    ),
    "hypoDD's catalog differential times (dt.ct)": re.compile(
        rf"\s*#\s*\d+\s+\d+ *\n\s*\S+(?: +{NUMBER}){{3}} +[PS]\s"
    ),
}


def _kind(source: Source) -> str:
    start = "\n".join(source.head_lines[:3]) + "\n"
    return next((name for name, pattern in _KINDS.items() if pattern.match(start)), "")


def recognise(source: Source) -> bool:
    return bool(_kind(source))


def read(source: Source) -> Contents:
    raise SeisDeskError(f"it holds {_kind(source)}, of which SeisDesk imports nothing")
