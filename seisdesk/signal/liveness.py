"""Which parts of a trace hold a recording."""

from collections.abc import Iterator

import numpy as np

from seisdesk.model import Floats

_FLAT_SAMPLES = 30
"""So many equal samples are padding or a dead channel."""


def live_stretches(samples: Floats) -> Iterator[tuple[int, int]]:
    """First and stop of each stretch that is finite and moves. A clipped peak is no gap."""
    dead = ~np.isfinite(samples)
    flat = np.concatenate(([False], samples[1:] == samples[:-1], [False]))
    runs = np.flatnonzero(flat[1:] != flat[:-1]).reshape(-1, 2)
    for first, last in runs[runs[:, 1] - runs[:, 0] >= _FLAT_SAMPLES]:
        dead[first : last + 1] = True
    bounded = np.concatenate(([True], dead, [True]))
    for first, stop in np.flatnonzero(bounded[1:] != bounded[:-1]).reshape(-1, 2):
        if stop - first > _FLAT_SAMPLES:
            yield int(first), int(stop)
