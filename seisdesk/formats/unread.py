"""Files that are known by their content but hold nothing that a project keeps."""

import re

from .fields import NUMBER
from .source import Source

_KINDS = {
    "hypoDD's catalog differential times (dt.ct)": re.compile(
        rf"\s*#\s*\d+\s+\d+ *\n\s*\S+(?: +{NUMBER}){{3}} +[PS]\s"
    ),
}


def kind_of(source: Source) -> str:
    """What the file holds, in words; empty if it is none of these."""
    start = "\n".join(source.head_lines[:3]) + "\n"
    return next((name for name, pattern in _KINDS.items() if pattern.match(start)), "")
