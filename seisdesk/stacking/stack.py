"""Shift and stack: the best node at each origin time, without storing the volume.

Every node is first stacked in 16-bit integers that are rounded up, which takes half the memory
traffic and gives an upper bound. Only a node whose bound beats the best so far is stacked again in
floating point, so the answer is that of a float32 search of all nodes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats
from seisdesk.model.compilation import njit

from .stack_vectors import RUN_BYTES, add_shifted

Integers = NDArray[np.integer[Any]]

_BLOCK = RUN_BYTES // 2
"""Origin samples that are stacked at once."""
_TOP = 65535


def checked_delays(delays: Integers) -> NDArray[np.int32]:
    """A copy for the kernels, which do not check bounds themselves."""
    delays = np.asarray(delays)
    if delays.ndim != 2 or delays.size == 0 or delays.dtype.kind not in "iu":
        raise ValueError("Delays must be whole samples, for at least one node and one trace.")
    if delays.min() < 0 or (int(delays.max()) + 4096) * delays.shape[1] >= 2**30:
        raise ValueError(f"Delays of {delays.min()} to {delays.max()} samples cannot be stacked.")
    return np.array(delays, dtype=np.int32, order="C")


def of_chosen(table: NDArray[Any], chosen: Integers | None) -> NDArray[Any]:
    """Of a table by node and trace, the entries of each node's chosen traces; all, for None."""
    return table if chosen is None else np.take_along_axis(table, chosen, axis=1)


def check_rows(rows: NDArray[Any], delays: Integers) -> None:
    if rows.ndim != 2 or len(rows) != delays.shape[1]:
        raise ValueError(f"Expected {delays.shape[1]} traces, not an array of shape {rows.shape}.")


class Stacker:
    """The weighted mean over traces j of functions[j, origin sample + delays[node, j]].

    Delays are in samples, and not negative. A sample that is not finite counts as zero. Threads
    may share one stacker. With `chosen`, a row of trace numbers for each node, only those terms
    of the mean are added up.
    """

    def __init__(self, delays: Integers, chosen: Integers | None = None) -> None:
        self.delays = checked_delays(delays)
        self._chosen = chosen
        self.reach = int(self.delays.max())
        """The samples that are needed beyond the last origin sample."""
        self._earliest = self.delays.min(axis=0)
        lengths = self.delays.max(axis=0) - self._earliest + _BLOCK
        self._edges = np.concatenate([[0], np.cumsum(lengths)])
        # In the grid's order the best so far would be beaten all the way up each slope; in a
        # random order it is beaten about ln(nodes) times.
        self._order = np.random.default_rng(0).permutation(len(self.delays)).astype(np.int32)
        shifts = self.delays - self._earliest + self._edges[:-1].astype("i4")
        self._shifts = of_chosen(shifts, chosen)[self._order]

    def maximum(
        self, functions: Floats, weights: Floats | None = None
    ) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
        """The highest stack, and a node that has it, for the first `samples - reach` samples."""
        check_rows(functions, self.delays)
        count = max(functions.shape[1] - self.reach, 0)
        values, rows = np.empty(count, np.float32), np.empty(count, np.int32)
        _search(
            np.ascontiguousarray(functions, dtype=np.float32),
            self._shares(weights),
            self._earliest,
            self._edges,
            self._shifts,
            values,
            rows,
        )
        return values, self._order[rows]

    def volume(
        self, functions: Floats, sample: int, weights: Floats | None = None
    ) -> NDArray[np.float32]:
        """The stack of every node at one origin sample."""
        check_rows(functions, self.delays)
        if not 0 <= sample < functions.shape[1] - self.reach:
            raise ValueError(f"The functions do not cover origin sample {sample}.")
        needed = functions[:, sample : sample + self.reach + 1].astype(np.float32)
        needed = self._shares(weights)[:, None] * np.nan_to_num(needed, posinf=0, neginf=0)
        return of_chosen(needed[np.arange(len(needed)), self.delays], self._chosen).sum(axis=1)

    def _shares(self, weights: Floats | None) -> NDArray[np.float32]:
        traces = self.delays.shape[1]
        shares = np.ones(traces) if weights is None else np.asarray(weights, dtype=float)
        if shares.shape != (traces,) or not (np.isfinite(shares) & (shares >= 0)).all():
            raise ValueError(f"Expected {traces} weights, none of them negative.")
        return (shares / (shares.sum() or 1)).astype(np.float32)


@njit(nogil=True, cache=True, error_model="numpy")
def _search(
    functions: Floats,
    shares: Floats,
    earliest: Integers,
    edges: Integers,
    shifts: Integers,
    values: Floats,
    rows: Integers,
) -> None:
    """Trace j's samples for one block lie from edges[j] to edges[j + 1] of `exact` and `rough`."""
    traces, samples = functions.shape
    exact, rough = np.empty(edges[traces], np.float32), np.empty(edges[traces], np.uint16)
    lows = np.empty(traces, np.float32)
    stack, best = np.empty(_BLOCK, np.float32), np.empty(_BLOCK, np.float32)
    bound, to_beat = np.empty(_BLOCK, np.uint16), np.empty(_BLOCK, np.uint16)
    best_row = np.empty(_BLOCK, np.int32)
    for first in range(0, len(values), _BLOCK):
        floor, spread = np.float64(0), np.float64(0)
        for j in range(traces):
            low, high = np.float32(np.inf), np.float32(-np.inf)
            for i in range(edges[j + 1] - edges[j]):
                value = shares[j] * functions[j, min(first + earliest[j] + i, samples - 1)]
                value = value if np.isfinite(value) else np.float32(0)
                exact[edges[j] + i] = value
                low, high = min(low, value), max(high, value)
            lows[j] = low
            floor += low
            spread += np.float64(high) - low
        if shifts.shape[1] < traces:
            # Nodes add up different traces, so their bounds compare only from a common zero.
            low = lows.min()
            lows[:] = low
            floor = shifts.shape[1] * np.float64(low)
            spread = shifts.shape[1] * (np.float64(exact.max()) - low)
        # Rounding up adds at most one for each trace, and the sum must not overflow.
        scale = (_TOP - traces) / spread if spread > 0 else 0.0
        for j in range(traces):
            for i in range(edges[j], edges[j + 1]):
                rough[i] = np.uint16(np.ceil((np.float64(exact[i]) - lows[j]) * scale))
        for i in range(_BLOCK):
            best[i], best_row[i] = -np.inf, 0
        for row in range(len(shifts)):
            add_shifted(rough, 0, shifts, row, bound, 0)
            hopeful = row == 0
            for i in range(len(bound)):
                hopeful |= bound[i] > to_beat[i]
            if not hopeful:
                continue
            add_shifted(exact, 0, shifts, row, stack, 0)
            add_shifted(exact, _BLOCK // 2, shifts, row, stack, _BLOCK // 2)
            # Beside a huge spike the bounds are coarse, and most hopes come to nothing.
            better = False
            for i in range(len(stack)):
                better |= stack[i] > best[i]
            for i in range(len(stack) if better else 0):
                if stack[i] > best[i]:
                    best[i], best_row[i] = stack[i], row
                    to_beat[i] = np.int32(min(max((best[i] - floor) * scale, 0.0), _TOP))
        for i in range(min(_BLOCK, len(values) - first)):
            values[first + i], rows[first + i] = best[i], best_row[i]
