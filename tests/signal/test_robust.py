import numpy as np
import pytest
from scipy.stats import median_abs_deviation

from seisdesk.signal.robust import robust_scatter, robust_sigma


def test_the_scatter_is_that_of_the_normal_part_wherever_its_centre():
    values = np.append(np.random.default_rng(0).normal(7, 2, 2000), [1e6] * 20)
    assert robust_scatter(values) == pytest.approx(
        median_abs_deviation(values, scale="normal"), 1e-5
    )
    assert robust_sigma(values - 7) == pytest.approx(2, rel=0.05)
