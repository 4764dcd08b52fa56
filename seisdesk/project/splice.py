"""Joining the pieces of one channel into as few traces as its gaps allow."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from seisdesk.model import Trace
from seisdesk.model.waveform import same_rate


def splice(pieces: Iterable[Trace], capacity: int) -> list[Trace]:
    """Join pieces that come in order of precedence; each adds only what lies after those before.

    A piece continues a trace if it has its rate and starts within half a sample of where the trace
    would go on. Samples are copied as they come into one new array with room for `capacity`, so a
    piece's memory serves the next: fresh pages would cost more than decoding does.
    """
    samples = np.empty(capacity, np.float32)
    traces: list[Trace] = []
    filled = 0
    for piece in pieces:
        overlap, continues = 0, False
        if traces:
            last = traces[-1]
            half_step = 0.5 * min(1.0, piece.rate_hz / last.rate_hz)
            overlap = math.floor(piece.index_of(last.end_ns) + half_step) + 1
            continues = overlap >= 0 and same_rate(piece.rate_hz, last.rate_hz)
            overlap = max(overlap, 0)
        new = piece.samples[overlap:]
        if not len(new):
            continue
        first, filled = filled, filled + len(new)
        samples[first:filled] = new
        if continues:
            traces[-1] = replace(last, samples=samples[first - len(last.samples) : filled])
        else:
            start_ns = piece.time_of(overlap)
            traces.append(replace(piece, start_ns=start_ns, samples=samples[first:filled]))
    return traces
