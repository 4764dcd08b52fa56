"""Hypocentres, station terms and velocity deviation together (Kakuta, eq. 2.4.1).

The equations are linearised again at each step, and a step is kept only if it lowers the misfit.
A constant in all terms would trade off with the origin times, so the P terms have a mean of zero.
Priors decide whatever else the picks leave open, and so enter the stated errors.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse

from seisdesk.model import Floats
from seisdesk.model.geodesy import displaced
from seisdesk.model.reading_table import Mask
from seisdesk.signal.robust import MAD_TO_SIGMA
from seisdesk.traveltime.interface import TIME, Report

from .joint_system import (
    Reduced,
    constrained_covariance,
    constrained_step,
    inherited_covariances,
    reduce,
)
from .joint_times import CatalogTimes, Indices

_ITERATIONS = 25
_SETTLED = 0.01
"""The fall in χ² that is not worth another step: a move of a tenth of a standard error."""

_COMMON_PRIOR, _LAYER_PRIOR, _LAYERS_ALIKE = 0.1, 0.05, 3.0
"""Standard errors of all log velocities together and of each layer's, and over how many layers
the latter are correlated."""

_LARGEST_LOG_STEP = 0.1
_DEEPEST_KM = 800.0


class JointProblem(NamedTuple):
    times: CatalogTimes
    observed_s: Floats
    """Each pick's time less its station's present delay, on the clock of its event's place."""
    sigma_s: Floats
    share: Floats
    """How much each pick counts."""
    term: Indices
    """Which station term each pick has, or -1."""
    is_p: Mask
    """Of each term."""
    places: Floats
    """To start from."""
    held: Mask
    """The events whose depths stay."""
    ground_km: Callable[[Floats, Floats], Floats]
    """The least depth under each latitude and longitude."""
    robust: bool = True


class JointSolution(NamedTuple):
    places: Floats
    terms_s: Floats
    term_errors_s: Floats
    logs: Floats
    """The logarithms of the factors on the velocities."""
    log_covariance: Floats
    time_shares: Floats
    """How much of all the travel time each of the logs governs."""
    inherited: Floats
    """What the errors of terms and velocities add to each event's covariance."""
    settled: bool


class _State(NamedTuple):
    places: Floats
    shared: Floats
    """The terms, then the logs."""
    rays: Floats


def solve_joint(problem: JointProblem, report: Report | None = None) -> JointSolution:
    """There must be at least one event, and one term or velocity to solve for."""
    return _Solver(problem).solve(report)


class _Solver:
    def __init__(self, problem: JointProblem) -> None:
        self.problem, self.times = problem, problem.times
        self.terms, self.counts = len(problem.is_p), np.diff(self.times.starts)
        self.event = np.repeat(np.arange(len(self.counts)), self.counts)
        termed = np.flatnonzero(problem.term >= 0)
        self.of_terms = sparse.csr_array(
            (np.ones(len(termed)), (termed, problem.term[termed])), (len(self.event), self.terms)
        )
        # Levenberg's damping of each event, for the creases that interfaces put in its misfit.
        self.damping = np.zeros(len(self.counts))
        self.summed: Floats = np.zeros(self.terms + self.times.unknowns)
        self.summed[: self.terms] = problem.is_p | ~problem.is_p.any()

        logs = np.zeros(self.times.unknowns)
        rays = self.times.tracer(logs)(problem.places)
        self.first = _State(problem.places, np.append(np.zeros(self.terms), logs), rays)
        # An event may be anywhere within the reach of its own rays.
        reach_s = np.maximum.reduceat(rays[:, TIME] + problem.sigma_s, self.times.starts[:-1])
        slowness = self._sums(np.linalg.norm(rays[:, :TIME], axis=1)) / self.counts
        self.reach = np.column_stack([*[reach_s / slowness] * 3, reach_s])
        self._weigh(self.first)

    def solve(self, report: Report | None) -> JointSolution:
        state, prior = self._start()
        settled = False
        for iteration in range(_ITERATIONS):
            if report:
                report("Solving jointly", iteration, _ITERATIONS)
            self._weigh(state)
            system = self._reduced(state, self._derivatives(state))
            matrix = system.matrix + prior
            step = constrained_step(matrix, system.pull - prior @ state.shared, self.summed)
            better = self._advance(state, step, system, prior)
            moved = (better or state).shared - state.shared
            state, settled = better or state, moved @ (matrix @ moved) < _SETTLED
            if settled:
                break

        self._weigh(state)
        self.damping[:] = 0
        derivatives = self._derivatives(state)
        system = self._reduced(state, derivatives)
        covariance = constrained_covariance(system.matrix + prior, self.summed)
        terms, spent = self.terms, derivatives.sum(axis=0)
        return JointSolution(
            state.places,
            state.shared[:terms],
            np.sqrt(covariance.diagonal()[:terms].clip(0)),
            state.shared[terms:],
            covariance[terms:, terms:],
            spent / spent.sum(),
            inherited_covariances(system.following, covariance),
            bool(settled),
        )

    def _start(self) -> tuple[_State, sparse.csr_array]:
        """The first state, and the inverse of the prior covariance of the shared unknowns.

        Terms start at their median residuals, or a station that is always late would be taken for
        a run of blunders. Their prior is half as wide again as the spread of those medians, since
        the first locations have absorbed a part of them.
        """
        problem, shared = self.problem, self.first.shared.copy()
        medians, spreads = shared[: self.terms], np.empty(self.terms)
        if self.terms:
            residuals = self._residuals(self.first)
            medians[:] = ndimage.median(residuals, problem.term + 1, np.arange(self.terms) + 1)
            shared[: self.terms] -= shared @ self.summed / self.summed.sum()
        for wave in (problem.is_p, ~problem.is_p):
            if wave.any():
                spread = np.sqrt(np.mean(medians[wave] ** 2))
                spreads[wave] = max(1.5 * spread, np.median(problem.sigma_s))
        layers = np.arange(self.times.unknowns)
        alike = np.exp(-abs(layers[:, None] - layers) / _LAYERS_ALIKE)
        of_logs = np.linalg.inv(_COMMON_PRIOR**2 + _LAYER_PRIOR**2 * alike)
        prior = sparse.csr_array(sparse.block_diag([np.diag(spreads**-2), of_logs]))
        return self._settle(problem.places, shared), prior

    def _advance(
        self, state: _State, step: Floats, system: Reduced, prior: sparse.csr_array
    ) -> _State | None:
        """The state after as much of a step as lowers the misfit, if any does."""

        def merit(at: _State) -> float:
            return float(self._misfits(at).sum() + at.shared @ (prior @ at.shared))

        step = step / max(1, abs(step[self.terms :]).max(initial=0) / _LARGEST_LOG_STEP)
        for part in (1.0, 0.4, 0.1):
            moves = (system.following @ (part * step)).reshape(-1, 4)
            tried = self._settle(self._moved(state.places, moves), state.shared + part * step)
            if merit(tried) < merit(state):
                return tried
        return None

    def _settle(self, places: Floats, shared: Floats) -> _State:
        """Move each event by itself towards its best place for these terms and velocities."""
        trace = self.times.tracer(shared[self.terms :])
        state = _State(places, shared, trace(places))
        for _ in range(3):
            _, steps, promised = self._own_steps(state)
            worthwhile = promised > _SETTLED / 10
            if not worthwhile.any():
                break
            places = self._moved(state.places, steps)
            tried = _State(places, shared, trace(places))
            gain = self._misfits(state) - self._misfits(tried)
            overshot = worthwhile & (gain < promised / 4)
            self.damping = np.where(overshot, np.maximum(10 * self.damping, 0.01), self.damping / 3)
            state = _State(
                np.where((gain > 0)[:, None], tried.places, state.places),
                shared,
                np.where((gain > 0)[self.event, None], tried.rays, state.rays),
            )
        return state

    def _own_steps(self, state: _State) -> tuple[Floats, Floats, Floats]:
        """Each event's inverse normal matrix, its step, and the fall in χ² that this promises."""
        gradients = _gradients(state)
        weighted = gradients * self.weights[:, None]
        normal = np.stack([self._sums(weighted * gradients[:, [j]]) for j in range(4)], axis=1)
        pull = self._sums(weighted * self._residuals(state)[:, None])
        added = self.reach**-2.0
        added[:, :3] += (self.damping * (normal[:, 0, 0] + normal[:, 1, 1]))[:, None]
        normal += added[:, :, None] * np.eye(4)
        inverses = np.linalg.inv(normal)
        rising = np.einsum("ej,ej->e", inverses[:, 2], pull) < 0
        grounded = state.places[:, 2] <= self.problem.ground_km(*state.places.T[:2])
        held = self.problem.held | (grounded & rising)
        depth = inverses[held, 2]
        inverses[held] -= depth[:, :, None] * depth[:, None] / depth[:, 2, None, None]
        steps = np.einsum("eij,ej->ei", inverses, pull)
        return inverses, steps, (steps * pull).sum(axis=1)

    def _moved(self, places: Floats, steps: Floats) -> Floats:
        stride = np.linalg.norm(steps / self.reach, axis=1, keepdims=True)
        east, north, down, later = (steps / np.maximum(1, 2 * stride)).T
        epicentres = displaced(places[:, 0], places[:, 1], east, north)
        depth_km = np.clip(places[:, 2] + down, self.problem.ground_km(*epicentres), _DEEPEST_KM)
        depth_km = np.where(self.problem.held, places[:, 2], depth_km)
        return np.column_stack([*epicentres, depth_km, places[:, 3] + later])

    def _derivatives(self, state: _State) -> Floats:
        return self.times.derivatives(state.shared[self.terms :], state.places, state.rays)

    def _reduced(self, state: _State, derivatives: Floats) -> Reduced:
        shared = sparse.hstack([self.of_terms, sparse.csr_array(derivatives)], format="csr")
        data = self.weights, self._residuals(state)
        own = self._own_steps(state)[:2]
        return reduce(self.times.starts, _gradients(state), shared, *data, *own)

    def _weigh(self, state: _State) -> None:
        """Set the locator's robust weights, and enlarge the errors if the residuals demand it."""
        problem = self.problem
        sizes = abs(self._residuals(state)) / problem.sigma_s
        unknowns = 4 - problem.held
        middle = np.minimum((self.counts + unknowns - 1) // 2, self.counts - 1)
        typical = sizes[np.lexsort((sizes, self.event))][self.times.starts[:-1] + middle]
        checked = problem.robust & (self._sums(problem.share) > unknowns + 1.5)
        self.corner = np.where(checked, np.maximum(3, 2 * MAD_TO_SIGMA * typical), 1e9)[self.event]
        kept = problem.share * (self.corner / np.maximum(sizes, self.corner)) ** 4
        freedom = (self._sums(kept) - unknowns).clip(0).sum() - len(state.shared)
        # Errors are never shrunk: neighbouring events share the model's, which residuals hide.
        self.variance = max(1.0, float(kept @ sizes**2 / max(freedom, 1)))
        self.weights = kept / problem.sigma_s**2 / self.variance

    def _misfits(self, state: _State) -> Floats:
        """Each event's χ², which levels off for a pick beyond the corner."""
        squares = (self._residuals(state) / self.problem.sigma_s) ** 2
        rim = self.corner**2
        loss = np.where(squares <= rim, squares, rim * (2 - rim / np.maximum(squares, rim)))
        return self._sums(self.problem.share * loss) / self.variance

    def _residuals(self, state: _State) -> Floats:
        computed = state.places[self.event, 3] + state.rays[:, TIME]
        terms_s: Floats = self.of_terms @ state.shared[: self.terms]
        return self.problem.observed_s - computed - terms_s

    def _sums(self, values: Floats) -> Floats:
        """Over the picks of each event."""
        return np.add.reduceat(values, self.times.starts[:-1])


def _gradients(state: _State) -> Floats:
    """Of each arrival time for its event east, north, down and later."""
    return np.column_stack([state.rays[:, :TIME], np.ones(len(state.rays))])
