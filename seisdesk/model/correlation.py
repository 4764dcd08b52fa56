"""Differential times that were measured elsewhere by cross-correlation."""

from .record import Record


class CorrelatedPair(Record, frozen=True):
    """Two events, by their ids in a phase file, with one entry in each tuple for a measurement.

    `dt_s` is the first's travel time less the second's, from the origin times of that file.
    """

    first_id: str
    second_id: str
    stations: tuple[str, ...]
    waves: tuple[str, ...]
    dt_s: tuple[float, ...]
    weights: tuple[float, ...]


class CorrelationFile(Record, frozen=True):
    path: str
    pairs: tuple[CorrelatedPair, ...]
