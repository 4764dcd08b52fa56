"""Events out of a stack, the strongest first, and the level that its noise reaches.

An event's arrivals also line up, less well, at other nodes and times, and with the arrivals of
its neighbours. So each event is taken out of the station functions before the next is sought.
"""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats

Indices = NDArray[np.integer]

_BLOCK = 128
"""Samples that are stacked again at a time."""
_ROUNDS = 10
_FEWEST_SAMPLES = 16


class Beam(Protocol):
    """Station functions that can be stacked over all nodes, and have arrivals taken out."""

    sure: float
    """A peak this high is no noise, even where events leave no quiet time to measure it in."""
    gated: bool
    """Nothing is stacked between events, so the noise is the misaligned stack round their peaks."""

    def maximum(self, first: int, stop: int) -> tuple[Floats, Indices]:
        """The greatest value and its node, for each origin time of a stretch."""

    def take(self, sample: int, node: int) -> tuple[int, int]:
        """Take one source out. Returns how many stations saw it, and how far the stack changes."""


class Peak(NamedTuple):
    sample: int
    node: int
    value: float
    """With the stronger events taken out."""
    stations: int


class Noise(NamedTuple):
    """The median of the maximum through time, and its robust standard deviation."""

    level: float
    scatter: float

    @classmethod
    def of(cls, values: Floats) -> "Noise":
        """Zeros are times at which nothing could be stacked."""
        live = values[values > 0]
        if len(live) < _FEWEST_SAMPLES:
            return cls(0.0, 0.0)
        # From the lower half alone: events too weak to be taken out swell the upper one.
        low, level = np.quantile(live, (0.159, 0.5)).tolist()
        return cls(level, level - low)

    def above(self, deviations: float) -> float:
        return self.level + deviations * self.scatter


def separate(
    beam: Beam, values: Floats, nodes: Indices, deviations: float, at_most: float = np.inf
) -> tuple[list[Peak], Floats, float]:
    """The peaks above a floor, the maximum that counts as noise, and that floor.

    `values` and `nodes` are the beam's maximum. The floor lies some `deviations` above the noise
    of what is left, so it sinks as a crowded stretch is cleared. No peak depends on a lower one,
    so any threshold above the floor only selects among them.
    """
    given, values, nodes = values, values.copy(), nodes.copy()
    noisy = given if beam.gated else values
    stale = np.zeros(len(values), bool)
    peaks: list[Peak] = []

    def refresh(first: int, stop: int) -> None:
        values[first:stop], nodes[first:stop] = beam.maximum(first, min(stop, len(values)))
        stale[first:stop] = False

    floor = beam.sure
    for _ in range(_ROUNDS):
        noise = Noise.of(noisy)
        floor = min(noise.above(deviations), max(at_most, noise.level), floor)
        before = len(peaks)
        while values[sample := int(values.argmax())] > floor:
            # Taking an event out only lowers the stack, so a stale value is a bound on the new one.
            if stale[sample]:
                first = sample - sample % _BLOCK
                refresh(first, first + _BLOCK)
                continue
            stations, reach = beam.take(sample, int(nodes[sample]))
            peaks.append(Peak(sample, int(nodes[sample]), float(values[sample]), stations))
            stale[max(sample - reach, 0) : sample + reach + 1] = True
        if len(peaks) == before:
            break
        for first, stop in np.flatnonzero(np.diff(stale, prepend=False, append=False)).reshape(
            -1, 2
        ):
            refresh(first, stop)
    return sorted(peaks), noisy, float(floor)
