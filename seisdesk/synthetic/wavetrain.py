"""One body wave at one site: a direct pulse of ray theory, and the scattered waves behind it.

Every operator is causal, so nothing comes before the true onset.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seisdesk.model import Floats
from seisdesk.model.seafloor import WATER_KM_S
from seisdesk.signal.response import Complexes

from .instrument import hydrophone, seismometer

WATER_IMPEDANCE = 1030 * WATER_KM_S * 1000
"""Pa for one m/s."""

_RING_DOWN_S = 6.0
_LOW_BAND_HZ = 5.0
_POOL_SAMPLES = 2**19


class Wave(NamedTuple):
    """Vectors are up, horizontal 1, horizontal 2."""

    level_m_s: float
    """The flat part of the displacement spectrum, for a radiation coefficient of 1."""
    corner_hz: float
    t_star_s: float
    direct: Floats
    """The ground's motion in the direct pulse, with its radiation coefficient."""
    scattered: Floats
    """A matrix that turns three independent series into the early scattered motion."""
    coda: Floats
    """The strength of the late coda on each component."""
    travel_time_s: float
    length_s: float


class Scatterer:
    """Random series in a low and a high band, drawn once and then cut at random places."""

    def __init__(self, rate_hz: float, rng: np.random.Generator) -> None:
        from scipy.signal import lfilter

        self._rng = rng
        white = rng.standard_normal(_POOL_SAMPLES) / math.sqrt(rate_hz)
        pole = math.exp(-2 * math.pi * _LOW_BAND_HZ / rate_hz)
        low = lfilter([1 - pole], [1, -pole], white)
        self._bands = np.array([low, white - low], np.float32)

    def series(self, high_share: Floats) -> Floats:
        """Three series of unit energy a second, but for the high band's fading to `high_share`."""
        samples = len(high_share)
        if samples > self._bands.shape[1] // 2:
            self._bands = np.tile(self._bands, 2 * samples // self._bands.shape[1] + 1)
        firsts = self._rng.integers(self._bands.shape[1] - samples, size=3)
        cuts = (self._bands[:, first : first + samples] for first in firsts)
        return np.array([low + high_share * high for low, high in cuts])


def wavetrain(wave: Wave, lag_s: float, rate_hz: float, scatterer: Scatterer) -> Floats:
    """Four rows of counts whose onset lies `lag_s`, less than a sample, after the first one."""
    from scipy import fft

    samples = round(wave.length_s * rate_hz)
    size = _fft_size(samples + round((_RING_DOWN_S + 2 / wave.corner_hz) * rate_hz))
    s, absorption, ground, pressure = _operators(size, rate_hz)
    brune = s / (1 + s / np.float32(2 * math.pi * wave.corner_hz)) ** 2
    path = np.exp(np.float32(wave.t_star_s) * absorption - np.float32(lag_s) * s)
    velocity = fft.rfft(_impulses(wave, samples, rate_hz, scatterer), size)
    velocity *= np.float32(wave.level_m_s * rate_hz) * brune * path
    counts = fft.irfft(np.vstack([velocity * ground, velocity[0] * pressure]), size)
    # The trace of a precursor that a finite band leaves has wrapped round to the very end.
    return counts[:, : size - round(rate_hz)]


def _impulses(wave: Wave, samples: int, rate_hz: float, scatterer: Scatterer) -> Floats:
    """The direct impulse; forward scattering, which broadens with distance; then the coda.

    The coda falls with the time since the origin, and loses its high frequencies first.
    """
    t = np.arange(samples, dtype=np.float32) / np.float32(rate_hz)
    broadening_s = 0.7 + 0.06 * wave.travel_time_s
    forward = (1 - np.exp(-((t / 0.25) ** 2))) * np.exp(-t / broadening_s)
    lapse = 1 + t / (wave.travel_time_s + 10)
    coda = (1 - np.exp(-t / broadening_s)) / lapse**2.4 * np.minimum(1, 3 * (1 - t / t[-1]))
    series = scatterer.series(1 / lapse)
    early = (wave.scattered * math.sqrt(2 / broadening_s)).astype(np.float32) @ series
    impulses = forward * early + coda * wave.coda.astype(np.float32)[:, None] * series[::-1]
    impulses[:, 0] = wave.direct
    return impulses


def _fft_size(samples: int) -> int:
    """Two or three times a power of two: quick, and few enough for their operators to be kept."""
    size = 1 << (samples - 1).bit_length()
    return 3 * size // 4 if 3 * size // 4 >= samples else size


@lru_cache(maxsize=32)
def _operators(size: int, rate_hz: float) -> tuple[Complexes, ...]:
    """iω; the logarithm of the absorption for a t* of 1 s; counts for ground velocity, twice.

    Absorption has the amplitude exp(-π f t*) of constant Q, and minimum phase.
    """
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    cepstrum = np.fft.irfft(-np.pi * hz, size)
    cepstrum[1 : size // 2] *= 2
    cepstrum[size // 2 + 1 :] = 0
    operators = (
        2j * np.pi * hz,
        np.fft.rfft(cepstrum),
        seismometer(rate_hz).response(hz),
        hydrophone(rate_hz).response(hz) * WATER_IMPEDANCE,
    )
    return tuple(each.astype(np.complex64) for each in operators)
