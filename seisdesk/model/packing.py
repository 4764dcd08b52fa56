"""Arrays as they are stored in a record: deflated bytes of a NumPy type such as `<f4`."""

import zlib

import numpy as np

from .record import Floats


def packed(values: Floats, kind: str) -> bytes:
    return zlib.compress(values.astype(kind, copy=False).tobytes(), 1)


def unpacked(data: bytes, kind: str) -> Floats:
    """Flat and read-only."""
    return np.frombuffer(zlib.decompress(data), kind)
