"""Focal mechanisms. Faults follow Aki and Richards."""

from typing import Literal

from .record import Record


class NodalPlane(Record, frozen=True):
    strike_deg: float
    dip_deg: float
    rake_deg: float


class Mechanism(Record, frozen=True):
    """A double couple, given by one of its planes."""

    plane: NodalPlane
    quality: str = ""
    """From `A`, the best, to `D`; empty if it was not graded."""
    mode: Literal["manual", "automatic"] = "automatic"
    author: str = ""
