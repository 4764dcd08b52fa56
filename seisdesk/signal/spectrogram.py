"""A short-time spectrum laid out for a picture."""

from collections.abc import Sequence

import numpy as np

from seisdesk.model import NS, Floats, Trace

_FREQUENCIES = 128


def spectrogram(traces: Sequence[Trace], start_ns: int, end_ns: int, columns: int) -> Floats:
    """Power in dB at evenly spaced times; rows rise from 0 to the first trace's Nyquist frequency.

    Columns in a gap are NaN. The window is about a fortieth of the span, so that zooming in
    trades resolution in frequency for resolution in time.
    """
    rate_hz = traces[0].rate_hz
    span = (end_ns - start_ns) / NS * rate_hz
    length = int(np.clip(span / 40, 32, 2 * _FREQUENCIES))
    centres_s = (np.arange(columns) + 0.5) / columns * (end_ns - start_ns) / NS
    picture = np.full((_FREQUENCIES + 1, columns), np.nan)
    for trace in traces:
        if abs(trace.rate_hz / rate_hz - 1) > 0.01:
            continue
        firsts = np.round(trace.index_of(start_ns) + centres_s * trace.rate_hz - length / 2)
        inside = (firsts >= 0) & (firsts + length <= len(trace.samples))
        frames = trace.samples[firsts[inside].astype(int)[:, None] + np.arange(length)]
        frames = (frames - frames.mean(axis=1, keepdims=True)) * np.hanning(length)
        amplitude = np.abs(np.fft.rfft(frames, 2 * _FREQUENCIES))
        picture[:, inside] = 20 * np.log10(amplitude.T + 1e-30)
    return picture
