"""What a Wood-Anderson seismograph or a velocity meter would have recorded."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from seisdesk.model import Trace
from seisdesk.signal.response import Complexes, Transfer, pendulum
from seisdesk.signal.taper import cosine_rise

VELOCITY_METER = Transfer(1.0, 1)

_MAGNIFICATION = 2080.0
"""As Uhrhammer and Collins (1990) measured it."""
_WATER_LEVEL = 1e-3
_TAPER = 0.05


def wood_anderson(damping: float) -> Transfer:
    """Metres on the record for a metre of ground displacement; its free period is 0.8 s."""
    return Transfer(_MAGNIFICATION, 0, (pendulum(1.25, damping),))


@dataclass(frozen=True)
class Simulation:
    """An instrument to imitate; the band is tapered away in the octave below `low_cut_hz`."""

    instrument: Transfer
    low_cut_hz: float

    def of(self, trace: Trace, recorded_with: Transfer) -> Trace:
        """The first and last twentieth of the trace are tapered, and not to be read."""
        size = len(trace.samples)
        ramp = np.linspace(-1, 1, size)
        samples = trace.samples - trace.samples.mean(dtype=float)
        samples = samples - ramp * (samples @ ramp) / (ramp @ ramp)
        samples *= cosine_rise((1 - np.abs(ramp)) / (2 * _TAPER))
        padded = 1 << (size * 5 // 4).bit_length()
        exchange = _exchange(self, recorded_with, padded, trace.rate_hz)
        return replace(trace, samples=np.fft.irfft(np.fft.rfft(samples, padded) * exchange)[:size])


@lru_cache(maxsize=256)
def _exchange(wanted: Simulation, recorded_with: Transfer, size: int, rate_hz: float) -> Complexes:
    hz = np.fft.rfftfreq(size, 1 / rate_hz)[1:]
    response = recorded_with(hz)
    # The water level is set in what the sensor senses, in which its response is flat.
    flat = np.abs(response) / hz**recorded_with.derivative
    held = np.minimum(flat / (_WATER_LEVEL * flat.max() or 1.0), 1)
    band = cosine_rise(2 * hz / wanted.low_cut_hz - 1) * cosine_rise((0.47 - hz / rate_hz) / 0.07)
    ratio = wanted.instrument(hz) * band * held / np.where(response == 0, 1, response)
    return np.concatenate(([0], ratio))
