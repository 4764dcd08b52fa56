"""Synthetic magnitudes with a known law."""

import math

from seisdesk.seismicity.histogram import Histogram, to_bins


def complete(rng, n, b=1.0, mc=1.0, width=0.1):
    """Gutenberg-Richter from the lower edge of the bin of `mc`."""
    return mc - width / 2 + rng.exponential(1 / (b * math.log(10)), n)


def detected(rng, n, b=1.0, mu=1.0, sigma=0.2):
    """exp(-βM) Φ((M - μ)/σ) is the density of a normal plus an exponential variable."""
    beta = b * math.log(10)
    return rng.normal(mu - beta * sigma**2, sigma, n) + rng.exponential(1 / beta, n)


def binned(magnitudes, width=0.1, weights=None):
    return Histogram.of(to_bins(magnitudes, width), width, weights)
