"""The two methods behind one face: a stack through time from which events can be taken out.

Functions are given by station, wave and sample, with NaN where nothing was recorded.
"""

import math

import numpy as np

from seisdesk.model import Floats

from .peaks import Indices
from .semblance import STEP, WINDOW, Semblance
from .stack import Stacker

_SEEN = 0.25
"""The least onset function of a station that counts as having seen an event."""
_FEWEST_LIVE = 3


class OnsetBeam:
    """The sum of the P and S onset functions over the root of the number that are recorded.

    So scaled, the noise keeps its level as stations come and go. Delays are by node, station and
    wave, and they and the `window` are in samples.
    """

    gated = False

    def __init__(self, functions: Floats, delays: Indices, window: int) -> None:
        self._delays, self._window = delays, window
        self._stacker = Stacker(delays.reshape(len(delays), -1))
        self._functions = np.nan_to_num(functions)
        self._rows = self._functions.reshape(-1, functions.shape[-1])
        self.size = functions.shape[-1] - self._stacker.reach
        # A function counts as recorded if any node would read it.
        sums = np.pad(np.cumsum(np.isfinite(functions), axis=-1), ((0, 0), (0, 0), (1, 0)))
        now = np.arange(self.size)
        first, last = delays.min(axis=0)[..., None] + now, delays.max(axis=0)[..., None] + now
        live = np.take_along_axis(sums, last + 1, -1) > np.take_along_axis(sums, first, -1)
        enough = live.any(axis=1).sum(axis=0) >= _FEWEST_LIVE
        count = np.maximum(live.sum(axis=(0, 1)), 1)
        self._scale = (enough * len(self._rows) / np.sqrt(count)).astype(np.float32)
        self.sure = _SEEN * max(math.sqrt(count.max()), _FEWEST_LIVE * 2)

    def maximum(self, first: int, stop: int) -> tuple[Floats, Indices]:
        if not self._scale[first:stop].any():
            return np.zeros(stop - first, np.float32), np.zeros(stop - first, np.int32)
        values, nodes = self._stacker.maximum(self._rows[:, first : stop + self._stacker.reach])
        return values * self._scale[first:stop], nodes

    def volume(self, sample: int) -> Floats:
        return self._stacker.volume(self._rows, sample) * self._scale[sample]

    def take(self, sample: int, node: int) -> tuple[int, int]:
        """Both waves go from both functions: each shows on the other's components too."""
        window, seen = self._window, 0
        for own, arrivals in zip(self._functions, sample + self._delays[node], strict=True):
            seen += bool(max(own[0, arrivals[0]], own[1, arrivals[1]]) >= _SEEN)
            for row in own:
                for arrival in arrivals:
                    _clear(row, arrival, window)
        return seen, self._stacker.reach + 4 * window


def _clear(row: Floats, arrival: int, window: int) -> None:
    """A window on either side, and on to the feet of the bump, whose later slope is the longer."""
    first, last = max(arrival - window, 0), min(arrival + window, len(row) - 1)
    while first > max(arrival - 3 * window, 0) and row[first] > 0:
        first -= 1
    while last < min(arrival + 4 * window, len(row) - 1) and row[last] > 0:
        last += 1
    row[first : last + 1] = 0


class SemblanceBeam:
    """Nakatani's semblance of the P functions, which are gated envelopes: zero where shut.

    A sample of the beam is a window. The functions begin half a window before its first.
    """

    gated = True
    sure = 0.9

    def __init__(self, functions: Floats, delays: Indices) -> None:
        from scipy.ndimage import maximum_filter1d

        self._delays = delays
        self._semblance = Semblance(delays[..., 0])
        # Next to a gap a station counts as shut: a node that read a single one would have S = 1.
        span = 2 * self._semblance.reach + 1
        near = maximum_filter1d(np.isfinite(functions[:, 0]), span, axis=1)
        self._envelopes = np.where(near, np.nan_to_num(functions[:, 0]), np.nan)
        self._on = (self._envelopes > 0) & (near.sum(axis=0) >= _FEWEST_LIVE)
        self.size = (functions.shape[-1] - int(delays.max()) - WINDOW) // STEP + 1

    def maximum(self, first: int, stop: int) -> tuple[Floats, Indices]:
        span = slice(first * STEP, (stop - 1) * STEP + self._semblance.reach + 1)
        return self._semblance.maximum(self._envelopes[:, span], self._on[:, span])

    def volume(self, sample: int) -> Floats:
        return self._semblance.volume(self._envelopes, sample, self._on)

    def take(self, sample: int, node: int) -> tuple[int, int]:
        """The gates are shut on its P and its S, which leaves too few stations for its echoes."""
        seen = 0
        for on, starts in zip(self._on, sample * STEP + self._delays[node], strict=True):
            seen += bool(on[starts[0] : starts[0] + WINDOW].any())
            for start in starts:
                on[max(start - STEP, 0) : start + 2 * WINDOW] = False
        return seen, (int(self._delays[node].max()) + self._semblance.reach) // STEP + 4
