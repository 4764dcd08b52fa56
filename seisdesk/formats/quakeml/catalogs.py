"""ObsPy's `Catalog`, exchanged as QuakeML so that events have one mapping each way."""

import io
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from seisdesk.model import Event, Problem, SeisDeskError, replace

from ..contents import Contents, ReadOptions
from ..source import Source
from .reading import read
from .writing import document

if TYPE_CHECKING:
    from obspy import Catalog


def to_catalog(events: Iterable[Event], confidence: float) -> "Catalog":
    from obspy import read_events

    return read_events(io.BytesIO("".join(document(events, confidence)).encode()), "QUAKEML")


def catalog_contents(catalog: "Catalog") -> Contents:
    with tempfile.TemporaryDirectory(prefix="seisdesk-") as folder:
        path = Path(folder, "catalog.xml")
        # ObsPy warns of identifiers that the schema forbids, which are read here all the same.
        with path.open("wb") as file, warnings.catch_warnings(action="ignore"):
            try:
                catalog.write(file, "QUAKEML")
            except (AttributeError, TypeError, ValueError) as error:
                raise SeisDeskError(f"ObsPy cannot put the catalog as QuakeML: {error}") from error
        source = Source(path, ReadOptions())
        contents = read(source)
    return replace(contents, problems=tuple(Problem("catalog", note) for note in source.notes))
