"""The compiled loop that runs a filter's second-order sections over samples where they lie."""

import numpy as np
from numpy.typing import NDArray

from seisdesk.model import Floats
from seisdesk.model.compilation import njit

_SECTIONS = 4
_PASS_ALL = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


def run_sections(sections: Floats, samples: Floats, taken: float, restored: float) -> None:
    """Up to four sections, from rest. `taken` is subtracted before, and `restored` added after."""
    padded = np.full((_SECTIONS, 6), _PASS_ALL)
    padded[: len(sections)] = sections
    _run(padded, samples, taken, restored)


@njit(nogil=True, cache=True, fastmath={"contract"})
def _section(
    c: tuple[float, ...], state: tuple[float, float], x: float
) -> tuple[float, tuple[float, float]]:
    """One step of the transposed direct form II. `c` is b0, b1, b2, a1, a2."""
    y = c[0] * x + state[0]
    return y, ((c[1] * x + state[1]) - c[3] * y, c[2] * x - c[4] * y)


@njit(nogil=True, cache=True, fastmath={"contract"})
def _run(sos: NDArray[np.float64], samples: Floats, taken: float, restored: float) -> None:
    """The four sections are spelt out, which keeps their states in registers, in float64."""
    a = sos[0, 0], sos[0, 1], sos[0, 2], sos[0, 4], sos[0, 5]
    b = sos[1, 0], sos[1, 1], sos[1, 2], sos[1, 4], sos[1, 5]
    c = sos[2, 0], sos[2, 1], sos[2, 2], sos[2, 4], sos[2, 5]
    d = sos[3, 0], sos[3, 1], sos[3, 2], sos[3, 4], sos[3, 5]
    state_a = state_b = state_c = state_d = (0.0, 0.0)
    for index in range(len(samples)):
        value, state_a = _section(a, state_a, samples[index] - taken)
        value, state_b = _section(b, state_b, value)
        value, state_c = _section(c, state_c, value)
        value, state_d = _section(d, state_d, value)
        samples[index] = value + restored
