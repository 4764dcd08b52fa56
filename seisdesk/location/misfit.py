"""The misfit of a located event's picks at any place, with the origin time eliminated.

Places are rows of km east and north of the located epicentre, and depth.
"""

import numpy as np

from seisdesk.model import NS, Event, Floats, Origin, StationIndex
from seisdesk.model.geodesy import LocalFrame
from seisdesk.traveltime import TravelTimes
from seisdesk.traveltime.compiling import kernel

from .inverse import enlarge_errors
from .prior import make_prior, width_km
from .readings import match, pick_error_s, shares, wadati_points
from .settings import LocateSettings
from .surface import Surface


@kernel
def _enlarged(normal: Floats, eigen: Floats, chi_squared: float, freedom: float) -> float:
    """A routine can be called only from compiled code."""
    return enlarge_errors(normal, eigen, chi_squared, freedom)


class Misfit:
    """The picks, errors, robust weights and prior are those with which `origin` was found."""

    def __init__(
        self,
        event: Event,
        origin: Origin,
        stations: StationIndex,
        times: TravelTimes,
        surface: Surface,
        settings: LocateSettings,
    ) -> None:
        everything = match(event.picks, stations)
        counts = np.array(shares(everything))
        used = [i for i, arrival in enumerate(origin.arrivals) if arrival.weight]
        self.readings = readings = [everything[i] for i in used]
        self.frame = LocalFrame(origin.latitude, origin.longitude)
        self.located = np.array([0.0, 0.0, origin.depth_km])
        self.observed_s = np.array([(each.time_ns - origin.time_ns) / NS for each in readings])
        self._surface = surface
        sites = [each.station for each in readings]
        self.receivers = times.receivers(sites, [each.wave or "P" for each in readings])

        first = min(readings, key=lambda reading: (reading.wave, reading.time_ns))
        lags = wadati_points(each for each, n in zip(everything, counts, strict=True) if n)
        prior = make_prior(first.station, width_km(sites), lags, times, surface, settings)
        east, north = self.frame.to_km(prior.latitude, prior.longitude)
        self.prior_centre = np.array([east, north, prior.depth_km])
        self.prior_errors = np.array(prior.errors[:3])
        self.pick_errors_s = np.array([pick_error_s(r, prior.pick_error_s) for r in readings])

        robust, sigma_s = np.array([(a.weight, a.sigma_s) for a in origin.arrivals], float)[used].T
        self.weights: Floats = robust * counts[used] / sigma_s**2
        """One over each reading's variance."""
        free = [0, 1, 2] if event.fixed_depth_km is None else [0, 1]
        self.weights /= self._enlargement(float(robust @ counts[used]), free)

    def degrees(self, places: Floats) -> Floats:
        """Rows of latitude, longitude and depth."""
        return np.column_stack([*self.frame.to_degrees(places[:, 0], places[:, 1]), places[:, 2]])

    def ground_km(self, places: Floats) -> Floats:
        return self._surface.depth_km(*self.degrees(places).T[:2])

    def traced(self, places: Floats) -> tuple[Floats, Floats]:
        """Travel times by place and reading, and their gradients along a third axis."""
        return self.receivers.arrivals(*self.degrees(places).T)[:2]

    def linearised(
        self, time_s: Floats, gradient: Floats, weights: Floats | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """c, b and A of each place, such that χ² after a step x is about c − 2 b·x + xᵀAx."""
        weights = np.broadcast_to(self.weights if weights is None else weights, time_s.shape)
        rows = np.concatenate([gradient, (self.observed_s - time_s)[..., None]], axis=2)
        rows -= (weights / weights.sum(axis=1, keepdims=True))[:, None] @ rows
        products = (rows * weights[..., None]).transpose(0, 2, 1) @ rows
        return products[:, 3, 3], products[:, 3, :3], products[:, :3, :3]

    def chi_squared(self, places: Floats) -> Floats:
        return self.linearised(*self.traced(places))[0]

    def _enlargement(self, count: float, free: list[int]) -> float:
        """The factor by which the locator raised the variances to explain the residuals."""
        chi_squared, pull, curvature = self.linearised(*self.traced(self.located[None]))
        normal = np.zeros((5, 4))
        normal[np.ix_(free, free)] = curvature[0][np.ix_(free, free)]
        normal[4, free] = pull[0, free]
        values, vectors = np.linalg.eigh(normal[:4])
        eigen = np.ascontiguousarray(np.vstack([vectors, values]))
        return _enlarged(normal, eigen, float(chi_squared[0]), count - len(free) - 1)
