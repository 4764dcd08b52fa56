"""Where the power of a recording rises: the rough places of its onsets."""

import numpy as np
from numpy.typing import ArrayLike

from seisdesk.model import Floats

from .octaves import Grid, Indices, Octaves

STEP = 4
"""Samples between the places that are tried."""

_SHORTEST = 30
_CYCLES = 4
_NOISE_WINDOWS = 8


def signal_lengths(grid: Grid) -> Indices:
    """For each octave (rows), the samples after an onset by which it is judged."""
    return np.maximum(_CYCLES * grid.periods, _SHORTEST).astype(np.int64)[:, None]


def ratios(octaves: Octaves, at: ArrayLike, scale: float = 1) -> Floats:
    """By octave, the power after each place over that before it; 1 where that is not known.

    The power before is the greater of a long and a short mean, so that an onset counts only once.
    """
    length = (signal_lengths(octaves.grid) * scale).astype(np.int64)
    at = np.asarray(at)
    before = np.fmax(
        octaves.power(at - _NOISE_WINDOWS * length, at), octaves.power(at - 2 * length, at)
    )
    return np.nan_to_num(octaves.power(at, at + length) / before, nan=1.0)


def rise(by_octave: Floats) -> Floats:
    """One figure for each place: about the logarithm of the power ratio in its best two octaves."""
    logs = np.sort(np.log(np.maximum(by_octave, 1)), axis=0)
    return np.asarray(0.45 * logs[-1] + 0.35 * logs[-2] + 0.2 * logs[-3])


def peaks(values: Floats, least: float, apart: int) -> Indices:
    """The places of maxima that reach a height and stand clear of their neighbours."""
    from scipy.signal import find_peaks

    found, _ = find_peaks(values, height=least, distance=apart, prominence=least / 2)
    return np.asarray(found, np.int64)
