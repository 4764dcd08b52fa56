import numpy as np
import pytest

from seisdesk.model import SeisDeskError, Station
from seisdesk.stacking.nodes import lay_nodes, network_region


def seafloor(latitudes, longitudes):
    return 2 + 4 * (longitudes - 141) + 0 * latitudes


def test_no_node_lies_in_the_water_even_when_refined():
    nodes = lay_nodes([(141, 142, 36, 37)], (0.0, 20.0), seafloor, 3.0)
    for latitudes, longitudes, depths_km in nodes.places, nodes.around(nodes.place(0), 2, seafloor):
        assert (depths_km >= seafloor(latitudes, longitudes)).all()


def test_overlapping_regions_are_their_union():
    whole = lay_nodes([(141, 142, 36, 37)], (0.0, 20.0), seafloor, 5.0)
    parts = lay_nodes([(141, 141.6, 36, 37), (141.4, 142, 36, 37)], (0.0, 20.0), seafloor, 5.0)
    np.testing.assert_allclose(parts.places, whole.places)
    np.testing.assert_array_equal(parts.edge, whole.edge)


def test_a_network_round_a_pole_is_refused_and_not_scanned_in_part():
    stations = [Station("SY", str(i), -89.9, 60.0 * i - 150) for i in range(6)]
    with pytest.raises(SeisDeskError, match="round a pole"):
        lay_nodes([network_region(stations)[0]], (0.0, 3.0), lambda lat, lon: 0 * lat)
