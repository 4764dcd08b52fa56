"""Mc by maximum curvature (Wiemer and Wyss 2000): the fullest bin."""

from .histogram import Histogram, bin_from


def mc_maximum_curvature(histogram: Histogram, correction: float, min_events: int) -> float | None:
    """`correction` is added, as that bin is not yet complete (Woessner and Wiemer 2005)."""
    if histogram.total < min_events:
        return None
    return histogram.centre(int(histogram.weights.argmax()) + bin_from(correction, histogram.width))
