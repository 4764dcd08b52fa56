"""Semblance of envelopes that are shifted by each node's P times (Nakatani, 3.4, eq. 1).

Window w holds the 33 samples from 16 w + delay on: at 16 Hz, 2 s windows every 1 s. Its middle is
origin sample `STEP` × (w + 1). With each trace's mean over the window removed,

    S = Σ_time (Σ_stations a)² / (N Σ_time Σ_stations a²).

The stack of traces less their means is the stack less its mean, so each node is stacked only once
for all windows; and the terms of the denominator do not depend on the node, so they are tabulated.
"""

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats
from seisdesk.model.compilation import njit

from .stack import Integers, check_rows, checked_delays, of_chosen
from .stack_vectors import RUN_BYTES, SCATTER_SAMPLES, add_shifted, scatter

WINDOW = SCATTER_SAMPLES
STEP = WINDOW // 2
ON_PERCENT = 70

Flags = NDArray[np.bool_]

_RUN = RUN_BYTES // 4
"""Both the windows in a block and the samples in a piece of its stack."""
_PIECES = STEP + 1
_TILE = 32
"""Nodes stacked piece by piece together: neighbours read the same samples from the first cache."""


class Semblance:
    """Delays are [nodes, stations] in samples, and not negative. Threads may share one.

    Envelopes are [stations, samples], NaN where a station has no data: N counts the stations with
    data in the window. `on` has the same shape; a station is on if its gate is open anywhere in its
    shifted window. S is 0 unless over 70% of the N are on. Without `on`, all are. With
    `chosen`, a row of station numbers for each node, those stations alone are the node's array.
    """

    def __init__(self, delays: Integers, chosen: Integers | None = None) -> None:
        self.delays = checked_delays(delays)
        self.reach = int(self.delays.max()) + WINDOW - 1
        """The samples that are needed beyond the first of the last window."""
        self._steps = self.reach // STEP + _PIECES * _RUN // STEP
        row = np.arange(self.delays.shape[1], dtype=np.int32) * (self._steps * STEP)
        self._shifts = of_chosen(row + self.delays, chosen)
        places = row + self.delays % STEP * self._steps + self.delays // STEP
        self._table_shifts = of_chosen(places, chosen)

    def maximum(
        self, envelopes: Floats, on: Flags | None = None
    ) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
        """The highest semblance and its node, for each window that the envelopes cover."""
        count = self._windows(envelopes, on)
        values, nodes = np.zeros(count, np.float32), np.zeros(count, np.int32)
        for first in range(0, count, _RUN):
            block = slice(first, first + _RUN)
            self._scan(envelopes, on, first, values[block], nodes[block], np.empty(0, np.float32))
        return values, nodes

    def volume(
        self, envelopes: Floats, window: int, on: Flags | None = None
    ) -> NDArray[np.float32]:
        """The semblance of every node in one window."""
        if not 0 <= window < self._windows(envelopes, on):
            raise ValueError(f"The envelopes do not cover window {window}.")
        volume = np.zeros(len(self.delays), np.float32)
        self._scan(envelopes, on, window, np.zeros(1, np.float32), np.zeros(1, np.int32), volume)
        return volume

    def _windows(self, envelopes: Floats, on: Flags | None) -> int:
        check_rows(envelopes, self.delays)
        if on is not None and on.shape != envelopes.shape:
            raise ValueError("The gates and the envelopes differ in shape.")
        return max((envelopes.shape[1] - self.reach - 1) // STEP + 1, 0)

    def _scan(
        self,
        envelopes: Floats,
        on: Flags | None,
        first: int,
        values: Floats,
        nodes: Integers,
        volume: Floats,
    ) -> None:
        span = slice(first * STEP, (first + self._steps) * STEP)
        given = envelopes[:, span]
        samples = np.full((len(given), self._steps * STEP), np.nan, np.float32)
        samples[:, : given.shape[1]] = given
        live = np.isfinite(samples)
        samples[~live] = 0
        opened = live.copy()
        if on is not None:
            opened[:, : given.shape[1]] &= on[:, span].astype(bool)
        tables = np.zeros((3, len(given), STEP, self._steps), np.float32)
        _tabulate(samples, live, opened, tables)
        _search(samples, tables, self._shifts, self._table_shifts, values, nodes, volume)


@njit(nogil=True, cache=True)
def _tabulate(samples: Floats, live: Flags, opened: Flags, tables: Floats) -> None:
    """For a window from each sample on: its energy, whether it has data, and its vote.

    Votes sum to over zero where enough stations are on. Entries are laid out by the sample's place
    within a step, so that one node's successive windows are adjacent.
    """
    stations, length = samples.shape
    for j in range(stations):
        last_live = last_open = -1
        for end in range(length):
            last_live = end if live[j, end] else last_live
            last_open = end if opened[j, end] else last_open
            start = end - WINDOW + 1
            if 0 <= start <= last_live:
                step, place = divmod(start, STEP)
                tables[0, j, place, step] = scatter(samples, j * length + start)
                tables[1, j, place, step] = 1
                tables[2, j, place, step] = 100 * (last_open >= start) - ON_PERCENT


@njit(nogil=True, cache=True, error_model="numpy")
def _search(
    samples: Floats,
    tables: Floats,
    shifts: Integers,
    table_shifts: Integers,
    values: Floats,
    nodes: Integers,
    volume: Floats,
) -> None:
    """Up to `_RUN` windows. A `volume` that is not empty receives the first of them."""
    count, length = len(values), _PIECES * _RUN
    pieces = ((count - 1) * STEP + WINDOW - 1) // _RUN + 1
    stacks = np.zeros((_TILE, length), np.float32)
    votes = np.empty((_TILE, _RUN), np.float32)
    wanted = np.empty(_TILE, np.bool_)
    energy, stations = np.empty(_RUN, np.float32), np.empty(_RUN, np.float32)
    power = np.empty(_RUN, np.float32)
    for first in range(0, len(shifts), _TILE):
        tile = min(_TILE, len(shifts) - first)
        for k in range(tile):
            add_shifted(tables, 2 * samples.size, table_shifts, first + k, votes, k * _RUN)
            passed = False
            for w in range(count):
                passed |= votes[k, w] > 0
            wanted[k] = passed
        for piece in range(pieces):
            for k in range(tile):
                if wanted[k]:
                    at = piece * _RUN
                    add_shifted(samples, at, shifts, first + k, stacks, k * length + at)
        for k in range(tile):
            if not wanted[k]:
                continue
            add_shifted(tables, 0, table_shifts, first + k, energy, 0)
            add_shifted(tables, samples.size, table_shifts, first + k, stations, 0)
            for w in range(count):
                power[w] = scatter(stacks, k * length + w * STEP)
            for w in range(count):
                ratio = min(power[w] / (stations[w] * energy[w]), np.float32(1))
                power[w] = ratio if (votes[k, w] > 0) & (energy[w] > 0) else np.float32(0)
            for w in range(count):
                if power[w] > values[w]:
                    values[w], nodes[w] = power[w], first + k
            if len(volume):
                volume[first + k] = power[0]
