"""QuakeML, read and written one event at a time, and the exchange of a `Catalog` with ObsPy.

`parts` turns elements into plain fields and `reading` those into records; `writing` goes the other
way. What QuakeML has no element for travels in one attribute of our own; see `details`.
"""

from ..markup import root_element
from ..source import Source
from .catalogs import catalog_contents, to_catalog
from .reading import read
from .writing import write

__all__ = ["catalog_contents", "read", "recognise", "to_catalog", "write"]


def recognise(source: Source) -> bool:
    return root_element(source) == "quakeml"
