"""The apparent mean period of P, which lengthens behind an absorbing zone (Kakuta, 3.2)."""

import numpy as np

from seisdesk.model import Floats

_CREST_OVER_NOISE = 4.0


def apparent_mean_period(signal: Floats, noise: Floats, rate_hz: float) -> float | None:
    """Seconds from crest to crest, of those clear of the noise; None with fewer than three."""
    from scipy.signal import detrend, find_peaks

    if not (np.isfinite(signal).all() and np.isfinite(noise).all()):
        return None
    prominence = max(_CREST_OVER_NOISE * np.std(detrend(noise)), 0.05 * np.ptp(signal))
    crests = find_peaks(signal, prominence=prominence)[0]
    return float(np.mean(np.diff(crests)) / rate_hz) if len(crests) >= 3 else None
