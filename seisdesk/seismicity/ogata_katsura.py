"""The law of Ogata and Katsura (1993), fitted to all magnitudes: exp(-βM) Φ((M - μ)/σ).

Φ is the share of events that are detected. The likelihood is that of the bins' counts, given
that a magnitude is not below the lowest bin, so a catalog that was cut there is fitted rightly.
"""

import math

import numpy as np

from seisdesk.model import Floats, Record

from .b_value import LN10
from .histogram import Histogram, at_or_above

_POINTS_PER_BIN = 8
_TAIL = 5.0
"""How far past the largest magnitude the law is summed."""
_CLEAR_GAIN = 4.6
"""The gain in log-likelihood that two needless parameters reach once in a hundred times."""
_LARGEST_SHARE = 0.05
_FEWEST_LARGEST = 25


class Detection(Record, frozen=True):
    """Half the events of magnitude `mu` are detected, and 97.7% of those of `mu + 2 sigma`."""

    mu: float
    mu_error: float
    sigma: float
    sigma_error: float


class Departure(Record, frozen=True):
    """Above `magnitude` the slope is `b`. A small `p_value` speaks against Gutenberg-Richter."""

    magnitude: float
    b: float
    p_value: float


class OgataKatsura(Record, frozen=True):
    """`detection` is None where the counts do not fall off towards the smallest magnitudes."""

    b: float
    b_error: float
    detection: Detection | None
    departure: Departure | None
    expected: Floats
    """The number of events in each bin of the histogram."""


def chance_of_gain(log_likelihood_gain: float) -> float:
    """The p-value of the likelihood-ratio test of one further parameter (χ², one degree)."""
    return math.erfc(math.sqrt(max(log_likelihood_gain, 0.0)))


def ogata_katsura(histogram: Histogram, min_events: int) -> OgataKatsura | None:
    """The fit, and a test of it against a law whose largest 5% of events have another slope."""
    if histogram.total < min_events or np.count_nonzero(histogram.counts) < 5:
        return None
    fullest = histogram.centre(int(histogram.counts.argmax()))
    law = _Law(histogram, detects=True)
    best, likelihood = law.fit([1.0, fullest, 0.2])
    plain = _Law(histogram, detects=False)
    plain_best, plain_likelihood = plain.fit([1.0])
    if likelihood - plain_likelihood < _CLEAR_GAIN:
        law, best, likelihood = plain, plain_best, plain_likelihood
    log_shares, scores = law.evaluate(best)
    expected = histogram.total * np.exp(log_shares)
    errors = np.sqrt(np.diag(np.linalg.pinv(scores * expected @ scores.T))).tolist()
    detection = Detection(best[1], errors[1], best[2], errors[2]) if law.detects else None

    departure = None
    largest = max(_LARGEST_SHARE * histogram.total, _FEWEST_LARGEST)
    index = int(np.count_nonzero(at_or_above(histogram.counts) >= largest)) - 1
    if index > histogram.counts.argmax():
        knee = histogram.centre(index)
        bent, bent_likelihood = _Law(histogram, law.detects, knee).fit([*best, best[0]])
        departure = Departure(knee, bent[-1], chance_of_gain(bent_likelihood - likelihood))
    return OgataKatsura(best[0], errors[0], detection, departure, expected[: len(histogram.counts)])


class _Law:
    """Its parameters are b; μ and σ if it `detects`; and the b above the `knee` if it has one."""

    def __init__(self, histogram: Histogram, detects: bool, knee: float | None = None) -> None:
        self.detects = detects
        width = histogram.width
        self._counts = np.append(histogram.counts, np.zeros(round(_TAIL / width)))
        within = (np.arange(_POINTS_PER_BIN) + 0.5) / _POINTS_PER_BIN - 0.5
        self._points = (histogram.first + np.arange(len(self._counts))[:, None] + within) * width
        self._beyond = None if knee is None else np.maximum(self._points - knee, 0)
        self._bounds = [(0.05, 10.0)]
        if detects:
            low, high = histogram.magnitudes[[0, -1]]
            self._bounds += [(low - 2, high + 2), (width / _POINTS_PER_BIN, 3.0)]
        if knee is not None:
            self._bounds.append((0.05, 30.0))

    def fit(self, start: list[float]) -> tuple[list[float], float]:
        """The likeliest parameters and their log-likelihood."""
        from scipy.optimize import minimize

        total = self._counts.sum()

        def cost(parameters: Floats) -> tuple[float, Floats]:
            log_shares, scores = self.evaluate(parameters.tolist())
            return float(-log_shares @ self._counts / total), -scores @ self._counts / total

        tight = {"ftol": 1e-13, "gtol": 1e-7}
        found = minimize(
            cost, start, jac=True, method="L-BFGS-B", bounds=self._bounds, options=tight
        )
        return found.x.tolist(), float(-found.fun * total)

    def evaluate(self, parameters: list[float]) -> tuple[Floats, Floats]:
        """The logarithm of each bin's share, and its derivative by each parameter."""
        from scipy.special import log_ndtr

        slopes = [-LN10 * (self._points - (0 if self._beyond is None else self._beyond))]
        log_density = parameters[0] * slopes[0]
        if self.detects:
            mu, sigma = parameters[1:3]
            z = (self._points - mu) / sigma
            log_rate = log_ndtr(z)
            by_mu = -np.exp(-(z**2) / 2 - log_rate) / (sigma * math.sqrt(2 * math.pi))
            slopes += [by_mu, by_mu * z]
            log_density += log_rate
        if self._beyond is not None:
            slopes.append(-LN10 * self._beyond)
            log_density += parameters[-1] * slopes[-1]
        log_bins = np.logaddexp.reduce(log_density, axis=1)
        scores = (np.array(slopes) * np.exp(log_density - log_bins[:, None])).sum(axis=2)
        log_shares = log_bins - np.logaddexp.reduce(log_bins)
        return log_shares, scores - (scores @ np.exp(log_shares))[:, None]
