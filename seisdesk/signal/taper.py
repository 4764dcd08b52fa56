"""The half cosine with which windows and bands are tapered."""

import numpy as np

from seisdesk.model import Floats


def cosine_rise(share: Floats) -> Floats:
    """From 0 where `share` is 0 or less, to 1 where it is 1 or more."""
    return np.asarray(0.5 - 0.5 * np.cos(np.pi * np.clip(share, 0, 1)))
