"""QuakeML 1.2 through ObsPy, and the exchange of a `Catalog` with it.

What QuakeML has no element for travels in one attribute of our own; see `details`.
"""

from ..contents import Contents
from ..markup import document, root_element
from ..source import Source
from .reading import catalog_contents
from .writing import to_catalog, write

__all__ = ["catalog_contents", "read", "recognise", "to_catalog", "write"]


def recognise(source: Source) -> bool:
    return root_element(source) == "quakeml"


def read(source: Source) -> Contents:
    from obspy.io.quakeml.core import Unpickler

    # Despite its name, ObsPy's Unpickler only parses XML.
    with source.through_obspy("QuakeML"):
        return catalog_contents(Unpickler().load(document(source)))
