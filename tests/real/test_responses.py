import numpy as np
import obspy
import pytest

from seisdesk.formats.registry import read_file
from seisdesk.signal.response_stages import parse_response


@pytest.mark.parametrize(
    "name",
    [
        "andorra/inv_all.xml",
        "corinth/responses/dataless.CL.AGE",
        "corinth/responses/dataless.HP.SERG",
    ],
)
def test_responses_agree_with_evalresp(data, name):
    nodes = [c for network in obspy.read_inventory(data / name) for site in network for c in site]
    stored = read_file(data / name).contents.responses
    assert len(stored) == len(nodes) > 0
    for node, response in zip(nodes, stored, strict=True):
        hz = np.geomspace(0.02, 0.4 * node.sample_rate, 40)
        expected = node.response.get_evalresp_response_for_frequencies(hz, "DISP")
        assert parse_response(response.stationxml)(hz) == pytest.approx(expected, rel=1e-4)
