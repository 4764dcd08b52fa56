"""Cubic-spline resampling on to a grid of true time that all channels share (Hirata 1985, 3)."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from seisdesk.model import NS, Floats, Trace

MARGIN_SAMPLES = 40
"""Read this many of the slower rate's samples beyond a window, to keep edge effects out of it."""

_ALIASING_BELOW = 0.99
"""A rate that differs only by a clock's drift needs no filter."""
_CORNER = 0.36
"""Of the new rate: 99% is left at 0.3 of it, and 0.04% at its Nyquist frequency."""
_POLES = 12
_ON_THE_GRID = 1e-4
"""In samples."""


def resample(traces: Sequence[Trace], rate_hz: float) -> list[Trace]:
    """One channel at whole multiples of 1/`rate_hz` since 1970. Gaps stay gaps.

    Lowering the rate filters first, without shifting the phase. Samples that are on the grid
    already keep their values.
    """
    step_ns = NS / Fraction(rate_hz).limit_denominator(10**6)
    resampled = []
    for run in _runs(traces):
        head = run[0]
        slack_ns = round(_ON_THE_GRID * NS / head.rate_hz)
        first = math.ceil((head.start_ns - slack_ns) / step_ns)
        count = math.floor((run[-1].end_ns + slack_ns) / step_ns) - first + 1
        start_ns = round(first * step_ns)
        samples = np.concatenate([each.samples for each in run])
        aligned = abs(start_ns - head.start_ns) <= slack_ns
        if not (aligned and all(each.rate_hz == rate_hz for each in run)):
            if count < 1 or len(samples) < 2:
                continue
            samples = _interpolated(run, samples, start_ns, count, rate_hz)
        resampled.append(Trace(head.channel, start_ns, rate_hz, samples))
    return resampled


def _runs(traces: Sequence[Trace]) -> Iterator[list[Trace]]:
    """Traces that follow one another without a gap, as where a clock's drift changes."""
    run: list[Trace] = []
    for trace in (each for each in traces if len(each.samples)):
        if run and not (
            abs(run[-1].index_of(trace.start_ns) - len(run[-1].samples)) < 0.5
            and math.isclose(trace.rate_hz, run[-1].rate_hz, rel_tol=1 - _ALIASING_BELOW)
        ):
            yield run
            run = []
        run.append(trace)
    if run:
        yield run


def _interpolated(
    run: list[Trace], samples: Floats, start_ns: int, count: int, rate_hz: float
) -> Floats:
    from scipy.interpolate import CubicSpline
    from scipy.signal import butter, sosfiltfilt

    values = np.nan_to_num(samples.astype(float), posinf=0, neginf=0)
    old_hz = run[0].rate_hz
    if rate_hz < _ALIASING_BELOW * old_hz:
        sections = butter(_POLES, _CORNER * rate_hz, fs=old_hz, output="sos")
        padding = min(len(values) - 1, round(MARGIN_SAMPLES * old_hz / rate_hz))
        values = sosfiltfilt(sections, values, padlen=padding)
    times_s = np.concatenate(
        [(t.start_ns - start_ns) / NS + np.arange(len(t.samples)) / t.rate_hz for t in run]
    )
    return CubicSpline(times_s, values)(np.arange(count) / rate_hz).astype(np.float32)
