"""Mc by the goodness-of-fit test (Wiemer and Wyss 2000; Nakatani's thesis, eq. 12)."""

import numpy as np

from seisdesk.model import Floats

from .histogram import Histogram, at_or_above, bin_from

_GOOD_PERCENT = 95.0


def fit_percent(histogram: Histogram, trials: int) -> Floats:
    """R = 100 - 100 Σ|B - S| / ΣB, with each of the first `trials` bins in turn as Mc.

    B are the cumulative counts, and S those of the law with the maximum-likelihood b.
    """
    observed = at_or_above(histogram.weights)
    totals, sums = observed[:trials], at_or_above(observed)[:trials]
    # For a geometric law, the likeliest ratio of one cumulative count to the one before it.
    ratios = 1 - totals / sums
    steps = np.arange(len(observed)) - np.arange(trials)[:, None]
    expected = totals[:, None] * ratios[:, None] ** np.maximum(steps, 0)
    return 100 - 100 * np.sum(np.abs(observed - expected), axis=1, where=steps >= 0) / sums


def mc_goodness_of_fit(
    histogram: Histogram, correction: float, min_events: int, min_fit_percent: float
) -> float | None:
    """The lowest magnitude with a fit of 95%, or else the one that fits best, plus `correction`.

    Only those that leave `min_events` are tried. None if the best fit is below `min_fit_percent`.
    """
    added = bin_from(correction, histogram.width)
    trials = int(np.count_nonzero(at_or_above(histogram.counts)[added:] >= min_events))
    if not trials:
        return None
    fits = np.minimum(fit_percent(histogram, trials), _GOOD_PERCENT)
    best = int(fits.argmax())
    return histogram.centre(best + added) if fits[best] >= min_fit_percent else None
