"""The noise of the seafloor: the microseism, the sea's hiss, and the frame rocking in the mud."""

from functools import lru_cache

import numpy as np

from seisdesk.model import Floats

from .instrument import hydrophone, seismometer
from .survey import Site
from .wavetrain import WATER_IMPEDANCE

_HORIZONTAL_GAIN = 1.8
_SWELL_S = 400.0


def seafloor_noise(site: Site, samples: int, rate_hz: float, rng: np.random.Generator) -> Floats:
    """Four rows of counts, each channel independent of the others."""
    from scipy import fft

    size = fft.next_fast_len(samples, real=True)
    hz, ground, pressure = _gains(size, rate_hz)
    peak_hz, rocking_hz = rng.uniform(0.19, 0.27), rng.uniform(5.0, 9.0)
    microseism = site.microseism_m_s**2 * _unit_power(
        1 / (np.minimum(peak_hz / hz, 100) ** 12 + (hz / peak_hz) ** 4.5)
    )
    hiss = site.noise_m_s**2 * _unit_power(1 / (1 + (hz / 3) ** rng.uniform(0.8, 1.5)))
    rocking = 0.15 * site.noise_m_s**2 * _unit_power(1 / (1 + ((hz - rocking_hz) / 0.25) ** 2))
    horizontal = ground * _HORIZONTAL_GAIN * np.sqrt(microseism + hiss + 2 * rocking)
    spectra = (
        ground * np.sqrt(microseism + hiss + rocking),
        horizontal,
        horizontal,
        pressure * np.sqrt(microseism + 2 * hiss),
    )
    counts = np.empty((4, samples), np.float32)
    for row, spectrum in zip(counts, spectra, strict=True):
        white = rng.standard_normal(2 * hz.size, np.float32).view(np.complex64)
        row[:] = fft.irfft(white * spectrum * np.float32(size / 2), size)[:samples]
    # Currents come and go, so the level is never quite steady.
    knots = int(samples / rate_hz / _SWELL_S) + 2
    levels = rng.lognormal(0, 0.12, knots)
    counts *= np.interp(np.linspace(0, knots - 1, samples), np.arange(knots), levels)
    return counts


@lru_cache(maxsize=1)
def _gains(size: int, rate_hz: float) -> tuple[Floats, ...]:
    """Frequencies, and the counts for 1 m/s on each sensor. Noise has no phase to shift."""
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    hz[0] = hz[1]
    ground = abs(seismometer(rate_hz).response(hz))
    pressure = abs(hydrophone(rate_hz).response(hz)) * WATER_IMPEDANCE
    return tuple(each.astype(np.float32) for each in (hz, ground, pressure))


def _unit_power(shape: Floats) -> Floats:
    return shape / shape.sum()
