"""One δV/V of each wave for a whole network, with station terms free (Kakuta, section 5.2).

Unknown station delays displace the hypocentres, and that alone makes residuals follow travel time.
So whatever a small shift of each hypocentre could explain is set aside too (section 2.4).

This judges a model; `joint` mends one. It is a single linear step on residuals that are at hand, so
it serves any earth, tells P from S, and has no prior that would flatter a model.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats
from seisdesk.model.reading_table import Integers, ReadingTable

from .residual_fit import computed_s, is_settled, precisions


class NetworkFit(NamedTuple):
    deviations: dict[str, tuple[float, float]]
    """δV/V and its standard error in percent, of the waves for which the readings settle it."""
    left_s: Floats
    """The weighted readings' residuals with terms and shifts, but not the deviations, out."""


def fit_network(table: ReadingTable) -> NetworkFit:
    from scipy.sparse.linalg import LinearOperator, lsqr

    rows = np.flatnonzero(precisions(table) > 0)
    root, is_s = np.sqrt(precisions(table)[rows]), table.is_s[rows]
    unshifted, ranks = _without_shifts(table, rows, root)
    term = np.unique(2 * table.station[rows] + is_s, return_inverse=True)[1]
    scaled = root / np.sqrt(np.bincount(term, root**2))[term]
    terms = LinearOperator(
        (len(rows), term.max() + 1),
        matvec=lambda sizes: unshifted(scaled * sizes[term]),
        rmatvec=lambda values: np.bincount(term, scaled * unshifted(values)),
        dtype=float,
    )

    def unexplained(values: Floats) -> Floats:
        values = unshifted(root * values)
        return values - terms @ lsqr(terms, values, atol=1e-8, btol=1e-8, iter_lim=1000)[0]

    y, times = unexplained(table.residual_s[rows]), computed_s(table)[rows]
    waves = {wave: which for wave, which in (("P", ~is_s), ("S", is_s)) if which.any()}
    x = np.column_stack([unexplained(-times * which) for which in waves.values()])
    deviations = {}
    if (freedom := len(rows) - ranks - term.max() - len(waves)) > 0:
        # The trace of damping leaves a wave that the terms explain entirely with a vast error.
        damping = 1e-12 * float(((root * times) ** 2).sum())
        inverse = np.linalg.inv(x.T @ x + damping * np.eye(len(waves)))
        best = inverse @ x.T @ y
        variance = float(((y - x @ best) ** 2).sum()) / freedom
        for i, (wave, which) in enumerate(waves.items()):
            if is_settled(error := math.sqrt(variance * inverse[i, i]), int(which.sum())):
                deviations[wave] = 100 * float(best[i]), 100 * error
    return NetworkFit(deviations, y / root)


def _without_shifts(
    table: ReadingTable, rows: Integers, root: Floats
) -> tuple[Callable[[Floats], Floats], int]:
    """What takes shifts in space and time out of weighted values, and how many unknowns they are.

    The velocity at a source only scales its derivatives, so no more than Vp/Vs is needed.
    """
    times, (p, s) = computed_s(table), table.pairs
    vp_vs = times[s].sum() / times[p].sum() if len(p) else math.sqrt(3)
    slopes = root[:, None] * np.column_stack([np.ones(len(rows)), *table.slopes(rows, vp_vs)])
    _, starts, event = np.unique(table.event[rows], return_index=True, return_inverse=True)
    sizes, axes = np.linalg.eigh(np.add.reduceat(slopes[:, :, None] * slopes[:, None], starts))
    kept = sizes > 1e-10 * sizes[:, -1:]
    axes *= (kept / np.sqrt(np.where(kept, sizes, 1)))[:, None]
    basis = np.einsum("ij,ijk->ik", slopes, axes[event])

    def unshifted(values: Floats) -> Floats:
        shifts = np.add.reduceat(basis * values[:, None], starts)
        return values - np.einsum("ij,ij->i", basis, shifts[event])

    return unshifted, int(kept.sum())
