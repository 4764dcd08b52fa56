"""The filter that works in place, against the one that SciPy runs."""

import numpy as np
import pytest

from seisdesk.model import Trace
from seisdesk.signal.cascade import filter_in_place
from seisdesk.signal.filters import Filter
from tests.recordings import CHANNEL, noise


@pytest.mark.parametrize("rate_hz", [20.0, 1000.0])
@pytest.mark.parametrize("text", ["", "1-", "-5", "2-15", "0.01-0.05", "40-", "1-5 zero-phase"])
def test_filtering_in_place_gives_what_scipy_gives(text, rate_hz):
    band = Filter.parse(text)
    trace = Trace(CHANNEL, 0, rate_hz, noise(50_000).astype(np.float32) + 4e6)
    expected = band.apply(trace).samples.copy()
    found = filter_in_place(band, trace).samples
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6 * np.abs(expected).max())
