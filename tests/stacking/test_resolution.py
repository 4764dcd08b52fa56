"""The resolution test, for a ring of stations over a plane in a uniform half-space."""

import numpy as np
import pytest
from scipy.signal import hilbert

from seisdesk.signal.filters import Filter
from seisdesk.stacking import resolution
from seisdesk.stacking.resolution import recover_by_onsets, recover_by_semblance, ricker

STATIONS = np.random.default_rng(1).uniform(-50, 50, (14, 2))
NODES = np.stack(np.meshgrid(*[np.arange(-40, 41, 2.0)] * 2), -1).reshape(-1, 2)
CHOSEN = [420, 840, 1100]


def p_times(places, depth_km):
    return np.hypot(np.linalg.norm(places[:, None] - STATIONS, axis=2), depth_km) / 6


def test_the_envelope_is_that_of_the_hilbert_transform():
    t = np.arange(-20, 20, 0.01)
    wavelet = (1 - 2 * (np.pi * 3 * t) ** 2) * np.exp(-((np.pi * 3 * t) ** 2))
    assert ricker(t, 3) == pytest.approx(hilbert(wavelet), abs=1e-4)


def test_semblance_finds_sources_on_the_surface_and_falls_off_it(monkeypatch):
    def recover(depth_km):
        found = recover_by_semblance(
            p_times(NODES, 20), p_times(NODES[CHOSEN], depth_km), 3, 1 / 16
        )
        return np.array(list(found)).T

    (nodes, on), (_, off) = recover(20), recover(30)
    assert nodes.tolist() == CHOSEN
    assert on.min() > 0.95
    assert off.mean() < 0.8
    monkeypatch.setattr(resolution, "CANDIDATES", len(NODES))
    assert recover(30)[1] == pytest.approx(off, abs=0.03)


def test_onsets_of_p_and_s_find_the_sources():
    times_s = np.hstack([p_times(NODES, 20), 1.73 * p_times(NODES, 20)])
    found = recover_by_onsets(times_s, times_s[CHOSEN], 3, 0.1, Filter(2, 16), 0.4)
    assert [node for node, _ in found] == CHOSEN
