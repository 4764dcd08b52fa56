"""The travel times of a whole catalog's picks, and how they depend on the model's velocities."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats, VelocityModel, replace
from seisdesk.traveltime import Receivers
from seisdesk.traveltime.compiling import kernel
from seisdesk.traveltime.interface import TIME, Tracer

Indices = NDArray[np.int64]

_NUDGE = 1e-3
"""The change of a layer's log velocity over which a derivative is taken."""


def layer_of_rows(model: VelocityModel) -> Indices:
    """Rows that follow each other with the same velocities are one layer. The sea's are -1."""
    vp, vs = np.array(model.vp), np.array(model.vs)
    begins = (np.diff(vp, prepend=0) != 0) | (np.diff(vs, prepend=0) != 0)
    begins[: np.argmax(vs > 0)] = False
    return np.cumsum(begins, dtype=np.int64) - 1


def scaled_model(model: VelocityModel, logs: Floats) -> VelocityModel:
    """With the rock's velocities times e^logs: one value for all of it, or one for each layer."""
    layers = layer_of_rows(model)
    factors = np.where(layers < 0, 1.0, np.exp(logs)[np.clip(layers, 0, len(logs) - 1)])
    vp, vs = (tuple((factors * each).round(9).tolist()) for each in (model.vp, model.vs))
    return replace(model, vp=vp, vs=vs)


@dataclass(frozen=True, eq=False)
class CatalogTimes:
    """A place is a row of latitude, longitude, depth (km) and time (s), one for each event."""

    starts: Indices
    """Where each event's picks begin, and last their number."""
    receiver: Indices
    """Of each pick."""
    receivers_at: Callable[[Floats], Receivers]
    """In the `scaled_model` for these logs."""
    unknowns: int
    """How many logs there are: none, one for the whole model, or one for each layer."""

    @cached_property
    def _unscaled(self) -> Receivers:
        return self.receivers_at(np.zeros(self.unknowns))

    def tracer(self, logs: Floats) -> Callable[[Floats], Floats]:
        """From the places to a row for each pick, laid out as a `Tracer`'s."""
        # Scaling all velocities alike leaves the rays where they are.
        alike = self.unknowns < 2
        receivers = self._unscaled if alike else self.receivers_at(logs)
        factor = float(np.exp(-logs.sum())) if alike else 1.0

        def trace(places: Floats) -> Floats:
            rays = np.empty((len(self.receiver), 4))
            _trace_events(*receivers, self.starts, self.receiver, places, rays)
            return rays * factor

        return trace

    def derivatives(self, logs: Floats, places: Floats, rays: Floats) -> Floats:
        """Of each pick's time for each of the logs: minus the time spent in that layer."""
        if self.unknowns < 2:
            return np.tile(-rays[:, TIME:], self.unknowns)
        nudged = [self.tracer(logs + _NUDGE * each)(places)[:, TIME] for each in np.eye(len(logs))]
        return (np.column_stack(nudged) - rays[:, TIME:]) / _NUDGE


@kernel
def _trace_events(
    trace: Tracer,
    earth: Floats,
    rows: Floats,
    starts: Indices,
    receiver: Indices,
    places: Floats,
    out: Floats,
) -> None:
    for event in range(len(places)):
        first, stop = starts[event], starts[event + 1]
        own = np.empty((stop - first, rows.shape[1]))
        for i in range(first, stop):
            for j in range(rows.shape[1]):
                own[i - first, j] = rows[receiver[i], j]
        trace(earth, own, places[event, 0], places[event, 1], places[event, 2], out[first:stop])
