"""Where a scan puts sources whose places are known (Nakatani 2017, eq. 4, Figures 3.11 to 3.13).

Each station records a Ricker wavelet at the source's travel time, in a little seeded noise.
"""

from collections.abc import Iterator

import numpy as np

from seisdesk.model import NS, ChannelId, Floats, Trace
from seisdesk.signal.filters import Filter

from .beams import NEAREST
from .onset_functions import LONG_WINDOWS, onset_function
from .semblance import WINDOW, Semblance
from .stack import Stacker

_NOISE = 0.02
"""Of the wavelet's peak. Without noise, the faintest tails would be as alike as the wavelets."""
CANDIDATES = 400
"""Only so many nodes are stacked for a source: those whose times differ least from its own."""


def ricker(times_s: Floats, frequency_hz: float) -> np.ndarray:
    """The analytic signal: its real part is the wavelet, and its modulus the envelope."""
    from scipy.special import dawsn

    x = np.pi * frequency_hz * times_s
    quadrature = (2 * x - (4 * x * x - 2) * dawsn(x)) / np.sqrt(np.pi)
    return (1 - 2 * x * x) * np.exp(-x * x) + 1j * quadrature


def recover_by_semblance(
    nodes_s: Floats, sources_s: Floats, frequency_hz: float, step_s: float
) -> Iterator[tuple[int, float]]:
    """The best node and its semblance, for each source. Times are of P, by place and station."""
    random = np.random.default_rng(0)
    for nodes, delays, lags_s in _trials(nodes_s, sources_s, step_s, WINDOW, NEAREST["semblance"]):
        noise = random.normal(0, _NOISE, (2, *lags_s.shape))
        envelopes = np.abs(ricker(lags_s, frequency_hz) + noise[0] + 1j * noise[1])
        values, best = Semblance(delays).maximum(envelopes)
        yield int(nodes[best[values.argmax()]]), float(values.max())


def recover_by_onsets(
    nodes_s: Floats,
    sources_s: Floats,
    frequency_hz: float,
    step_s: float,
    band: Filter,
    window_s: float,
) -> Iterator[tuple[int, float]]:
    """The best node and its stack, for each source. Times are by place and arrival, P and S."""
    rate_hz = max(8 * frequency_hz, 4 * (band.high_hz or 0), 4 / step_s)
    half_s = 2 * LONG_WINDOWS * window_s + 2 / frequency_hz
    times_s = np.arange(-half_s, half_s, 1 / rate_hz)
    noise = np.random.default_rng(0).normal(0, _NOISE, len(times_s))
    samples = (ricker(times_s, frequency_hz).real + noise).astype(np.float32)
    trace = Trace(ChannelId("", ""), 0, rate_hz, samples)
    onset = np.nan_to_num(
        onset_function([trace], band, window_s, 0, round(NS / rate_hz), len(noise))
    )
    margin = round((2 * window_s + 1 / frequency_hz) / step_s)
    for nodes, delays, lags_s in _trials(nodes_s, sources_s, step_s, margin, 2 * NEAREST["onset"]):
        values, best = Stacker(delays).maximum(np.interp(lags_s, times_s, onset, 0, 0))
        yield int(nodes[best[values.argmax()]]), float(values.max())


def _trials(
    nodes_s: Floats, sources_s: Floats, step_s: float, margin: int, most: int
) -> Iterator[tuple[np.ndarray, np.ndarray, Floats]]:
    """For each source: its candidates, their delays, and each sample's time after the arrival.

    The origin time is free, so only the differences between a place's times count. As in a scan,
    a large network is cut down: to the source's `most` earliest arrivals.
    """
    moveouts = nodes_s - nodes_s.mean(axis=1, keepdims=True, dtype=float)
    squares = np.square(moveouts).sum(axis=1)
    for times_s in sources_s:
        own = times_s - times_s.mean()
        nodes = np.argpartition(
            squares - 2 * np.einsum("ij,j", moveouts, own), min(CANDIDATES, len(squares)) - 1
        )
        nodes = nodes[:CANDIDATES]
        near = np.sort(np.argsort(own)[:most])
        theirs, own = moveouts[nodes][:, near], own[near] - own[near].mean()
        shifts = np.rint((theirs - theirs.mean(axis=1, keepdims=True)) / step_s).astype(int)
        earliest = shifts.min(axis=0)
        delays = shifts - earliest
        samples = earliest[:, None] + np.arange(-2 * margin, delays.max() + 2 * margin)
        yield nodes, delays, samples * step_s - own[:, None]
