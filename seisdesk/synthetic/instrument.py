"""The synthetic recorders: a seismometer, a hydrophone and a geophone on a 24-bit digitiser."""

import numpy as np

from seisdesk.model import Floats, Record
from seisdesk.signal.response import Complexes

FULL_SCALE = 2**23 - 1

CODES = ("EHZ", "EH1", "EH2", "EDH")
"""The channels, in the order of the rows of every four-component array."""

LAND_CODES = ("DPZ", "DPN", "DPE")

_ANTI_ALIAS_POLES = 6
_ANTI_ALIAS_OF_RATE = 0.33


class Sensor(Record, frozen=True):
    """Poles and zeros in rad/s. `sensitivity` is counts for one of `units` at `reference_hz`."""

    units: str
    sensitivity: float
    reference_hz: float
    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]

    @property
    def normalization(self) -> float:
        """The factor that gives the poles and zeros a gain of 1 at the reference frequency."""
        return float(1 / abs(self._shape(np.array([self.reference_hz]))[0]))

    def response(self, frequencies_hz: Floats) -> Complexes:
        return self.sensitivity * self.normalization * self._shape(frequencies_hz)

    def _shape(self, frequencies_hz: Floats) -> Complexes:
        s = 2j * np.pi * frequencies_hz.astype(float)
        ratio = np.polyval(np.poly(self.zeros), s) / np.polyval(np.poly(self.poles), s)
        return np.asarray(ratio, dtype=complex)


def seismometer(rate_hz: float) -> Sensor:
    poles = (*_butterworth(2, 1.0), *_anti_alias(rate_hz))
    return Sensor("m/s", 4e8, rate_hz / 10, (0j, 0j), poles)


def geophone(rate_hz: float) -> Sensor:
    """Of a land station: 2 Hz, with the gain that a quiet site on rock allows."""
    poles = (*_butterworth(2, 2.0), *_anti_alias(rate_hz))
    return Sensor("m/s", 4e9, rate_hz / 25, (0j, 0j), poles)


def hydrophone(rate_hz: float) -> Sensor:
    """Compression is positive."""
    poles = (*_butterworth(2, 0.8), *_anti_alias(rate_hz))
    return Sensor("Pa", 250.0, rate_hz / 10, (0j, 0j), poles)


def _anti_alias(rate_hz: float) -> tuple[complex, ...]:
    """Analogue, and so causal: no ringing comes before an onset."""
    return _butterworth(_ANTI_ALIAS_POLES, _ANTI_ALIAS_OF_RATE * rate_hz)


def _butterworth(order: int, corner_hz: float) -> tuple[complex, ...]:
    angles = np.pi * (2 * np.arange(order // 2) + order + 1) / (2 * order)
    upper = [complex(each) for each in 2 * np.pi * corner_hz * np.exp(1j * angles)]
    return (*upper, *(each.conjugate() for each in upper))
