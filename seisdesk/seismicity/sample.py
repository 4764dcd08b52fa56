"""The events that statistics are taken of, and everything that their magnitudes say."""

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats, Record
from seisdesk.model.plural import counted

from .b_difference import chance_of_difference
from .b_positive import b_positive
from .b_value import BValue, b_value
from .goodness_of_fit import mc_goodness_of_fit
from .histogram import Bins, Histogram
from .maximum_curvature import mc_maximum_curvature
from .ogata_katsura import OgataKatsura, ogata_katsura
from .statistics_settings import StatisticsSettings


class Sample(Record, frozen=True):
    """Events with a magnitude, in order of time. An event with no origin is at NaN."""

    times_ns: NDArray[np.int64]
    latitude: Floats
    longitude: Floats
    bins: Bins
    width: float
    magnitude_type: str = ""
    """Empty unless they all share it."""
    warnings: tuple[str, ...] = ()


class Distribution(Record, frozen=True):
    """`mc` was given, or found by the chosen method; `lack` says why `b` is None."""

    histogram: Histogram
    mc: float | None
    mc_maximum_curvature: float | None
    mc_goodness_of_fit: float | None
    b: BValue | None
    positive: BValue | None
    ogata_katsura: OgataKatsura | None
    lack: str

    @property
    def n(self) -> int | None:
        return None if self.mc is None else self.histogram.above(self.mc).total


class Periods(Record, frozen=True):
    """Before `split_ns` and from then on, above one Mc; `lack` says why `p_value` is None."""

    split_ns: int
    histograms: tuple[Histogram, Histogram]
    mc: float | None
    b: tuple[BValue | None, BValue | None]
    p_value: float | None
    lack: str


def completeness(histogram: Histogram, settings: StatisticsSettings) -> float | None:
    """The Mc of the settings, raised to the centre of a bin, or else the one by their method."""
    if settings.mc is not None:
        return histogram.above(settings.mc).centre(0)
    by_curvature, by_fit = _both_methods(histogram, settings)
    return by_curvature if settings.mc_method == "maximum curvature" else by_fit


def distribution(sample: Sample, settings: StatisticsSettings) -> Distribution:
    histogram, fewest = Histogram.of(sample.bins, sample.width), settings.min_events
    mc = completeness(histogram, settings)
    b = None if mc is None else b_value(histogram, mc, fewest)
    return Distribution(
        histogram,
        mc,
        *_both_methods(histogram, settings),
        b,
        b and b_positive(sample.bins, sample.width, b.mc, fewest),
        ogata_katsura(histogram, fewest),
        "" if b else why_no_b(histogram, mc, fewest),
    )


def periods(sample: Sample, split_ns: int, settings: StatisticsSettings) -> Periods:
    """The higher Mc serves both periods, lest a change of network pass for one of b."""
    early, fewest = sample.times_ns < split_ns, settings.min_events
    before, after = (Histogram.of(sample.bins[each], sample.width) for each in (early, ~early))
    own = completeness(before, settings), completeness(after, settings)
    mc = None if own[0] is None or own[1] is None else max(own[0], own[1])
    first, second = (None if mc is None else b_value(each, mc, fewest) for each in (before, after))
    if first and second:
        p_value, lack = chance_of_difference(first, second, sample.width), ""
    elif own[0] is None or (mc is not None and first is None):
        p_value, lack = None, f"First period: {why_no_b(before, mc, fewest)}"
    else:
        p_value, lack = None, f"Second period: {why_no_b(after, mc, fewest)}"
    return Periods(split_ns, (before, after), mc, (first, second), p_value, lack)


def why_no_b(histogram: Histogram, mc: float | None, min_events: int) -> str:
    n = histogram.total if mc is None else histogram.above(mc).total
    which = "b-value" if mc is None else f"b-value from Mc {mc:g} up"
    if n < min_events:
        have = counted(n, "event") + (" with a magnitude" if mc is None else "")
        return f"Too few events for a {which}: {have}, {min_events} needed."
    if mc is None:
        return "No b-value from Mc up: no Mc gives a good enough fit with enough events above it."
    return f"No {which}: all those events have the same magnitude."


def _both_methods(
    histogram: Histogram, settings: StatisticsSettings
) -> tuple[float | None, float | None]:
    shared = histogram, settings.mc_correction, settings.min_events
    return mc_maximum_curvature(*shared), mc_goodness_of_fit(*shared, settings.min_fit_percent)
