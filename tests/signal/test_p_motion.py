"""Directions and stacks from synthetic motion."""

import numpy as np
import pytest

from seisdesk.signal.p_motion import first_azimuth_deg, mean_direction, stacked_conversion


@pytest.mark.parametrize("polarity", [1, -1])
def test_either_first_motion_gives_the_same_azimuth(polarity):
    pulse = polarity * np.sin(np.linspace(0, 6, 20))
    # A ray that travels east moves a first horizontal that points south not at all, and the
    # second, which points west, backwards.
    assert first_azimuth_deg(pulse, -0.3j * pulse, 90) == pytest.approx((180, 1))


def test_the_mean_direction_crosses_north_and_ignores_outliers():
    azimuth, error, events = mean_direction([356, 358, 2, 4, 0, 1, 359, 170])
    assert ((azimuth + 180) % 360 - 180, events) == (pytest.approx(0, abs=1e-6), 7)
    assert error == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("angles", [[], [10], [10, 11], [0, 90, 180, 270, 45]])
def test_few_or_scattered_directions_give_none(angles):
    assert mean_direction(angles) is None


def test_noise_seldom_passes_for_a_conversion():
    noise = np.random.default_rng(1).normal(size=(50, 30, 400, 2)) @ (1, 1j)
    assert sum(stacked_conversion(list(rows), 100, 0.2)[0] is not None for rows in noise) <= 1
