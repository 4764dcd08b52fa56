"""Cross-correlation against ObsPy, and on synthetic wavelets with known shifts."""

import numpy as np
import pytest
from obspy.signal.cross_correlation import correlate_template

from seisdesk.signal.correlation import best_match, correlate


def wavelet(size, centre):
    t = np.arange(size) - centre
    return np.exp(-((t / 9) ** 2)) * np.sin(2 * np.pi * t / 8)


def test_coefficients_agree_with_obspy():
    random = np.random.default_rng(0)
    template, search = random.normal(3, 1, 50), random.normal(-200, 4, 300)
    assert correlate(template, search) == pytest.approx(correlate_template(search, template))


@pytest.mark.parametrize("shift", [0.0, 0.13, 0.5, -0.38, 7.71])
def test_a_shift_is_found_to_a_hundredth_of_a_sample(shift):
    match = best_match(wavelet(60, 30), 40 * wavelet(120, 60 + shift) + 1e7)
    assert match.lag == pytest.approx(30 + shift, abs=0.01)
    assert match.coefficient > 0.995


def test_the_stated_error_covers_the_scatter_in_noise():
    noises = np.random.default_rng(1).normal(0, 0.1, (200, 120))
    matches = [best_match(wavelet(60, 30), wavelet(120, 60.3) + each) for each in noises]
    scatter = np.std([each.lag for each in matches])
    assert scatter < np.median([each.error for each in matches]) < 3 * scatter


def test_a_reversed_wave_has_a_stronger_rival_and_a_flat_one_no_match():
    match = best_match(wavelet(60, 30), -wavelet(120, 60))
    assert match.rival > match.coefficient
    assert best_match(wavelet(60, 30), np.full(120, 0.1)) is None
