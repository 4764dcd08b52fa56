import numpy as np
import pytest
from scipy.stats import chi2

from seisdesk.model.ellipse import confidence_scale, map_ellipse, section_ellipse


@pytest.mark.parametrize("dimensions", [1, 2, 3, 4])
def test_the_scale_is_the_root_of_chi_square(dimensions):
    assert confidence_scale(0.9, dimensions) ** 2 == pytest.approx(chi2.ppf(0.9, dimensions))


@pytest.mark.parametrize("seed", range(3))
def test_regions_hold_their_share_of_a_gaussian_cloud(seed):
    random = np.random.default_rng(seed)
    root, azimuth = random.normal(size=(4, 4)), random.uniform(0, 360)
    east, north, down, _ = root @ random.normal(size=(4, 10_000))
    along = east * np.sin(np.radians(azimuth)) + north * np.cos(np.radians(azimuth))
    for ellipse, points in (
        (map_ellipse(root @ root.T, 0.68), (east, north)),
        (section_ellipse(root @ root.T, azimuth, 0.68), (along, down)),
    ):
        assert np.mean(list(map(ellipse.contains, *points))) == pytest.approx(0.68, abs=0.015)
        x, y = ellipse.outline()
        assert all(map(ellipse.contains, 0.99 * x, 0.99 * y))
        assert not any(map(ellipse.contains, 1.01 * x, 1.01 * y))
