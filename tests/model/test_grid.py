import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from seisdesk.model import SeisDeskError
from seisdesk.model.grid import Grid


def test_uneven_descending_axes_interpolate_as_scipy_does():
    rng = np.random.default_rng(1)
    lat, lon = np.sort(rng.uniform(30, 40, 9))[::-1], np.sort(rng.uniform(-20, 20, 7))
    values = rng.normal(size=(9, 7))
    north, east = rng.uniform(28, 42, 300), rng.uniform(-22, 22, 300)
    expected = RegularGridInterpolator((lat, lon), values, bounds_error=False)((north, east))
    for turns in (0, 360, -360):
        np.testing.assert_allclose(Grid.of(lat, lon, values).at(north, east + turns), expected)


def test_a_grid_crosses_180_and_a_global_one_has_no_seam():
    across = Grid.of([0, 1], [179, -179], [[0, 2], [0, 2]])
    np.testing.assert_allclose(across.at(0.5, [180, -179.5, 170]), [1, 1.5, np.nan])
    world = Grid.of([0, 1], [45, 135, 225, 315], [[1, 2, 3, 5]] * 2)
    assert world.at(0, 0) == pytest.approx(3)


def test_a_node_keeps_its_value_beside_a_missing_one():
    grid = Grid.of([0, 1], [0, 1], [[4, np.nan], [6, 8]])
    np.testing.assert_allclose(grid.at([0, 0.5, 0.2], [0, 0, 0.2]), [4, 5, np.nan])
    assert grid.at(0.2, 0.2, nearest=True) == 4


def test_projected_axes_are_refused():
    with pytest.raises(SeisDeskError, match="not latitude and longitude"):
        Grid.of([4e6, 5e6], [0, 1], np.zeros((2, 2)))
