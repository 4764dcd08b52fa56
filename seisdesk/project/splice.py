"""Joining the pieces of one channel into as few traces as its gaps allow."""

import math
from collections.abc import Iterable

import numpy as np

from seisdesk.model import Floats, Trace
from seisdesk.model.waveform import same_rate


def splice(pieces: Iterable[Trace]) -> list[Trace]:
    """Join pieces that come in order of precedence; each adds only what lies after those before.

    A piece continues a trace if it has its rate and starts within half a sample of where the trace
    would go on. The results own their samples.
    """
    runs: list[tuple[Trace, list[Floats]]] = []
    length = 0
    for piece in pieces:
        if runs:
            head, parts = runs[-1]
            half_step = 0.5 * min(1.0, piece.rate_hz / head.rate_hz)
            overlap = math.floor(piece.index_of(head.time_of(length - 1)) + half_step) + 1
            if overlap >= len(piece.samples):
                continue
            if overlap >= 0 and same_rate(piece.rate_hz, head.rate_hz):
                parts.append(piece.samples[overlap:])
                length += len(parts[-1])
                continue
            if overlap > 0:
                start_ns = piece.time_of(overlap)
                piece = Trace(piece.channel, start_ns, piece.rate_hz, piece.samples[overlap:])
        if len(piece.samples):
            runs.append((piece, [piece.samples]))
            length = len(piece.samples)
    return [
        Trace(head.channel, head.start_ns, head.rate_hz, np.concatenate(parts))
        for head, parts in runs
    ]
