"""ML of the Andorra main shock against its catalog, and its amplitudes against ObsPy's."""

import pytest
from obspy import UTCDateTime, read_inventory
from obspy.signal.invsim import WOODANDERSON

import seisdesk


def test_andorra_has_its_local_magnitude_and_obspys_amplitudes(data, tmp_path):
    files = [data / "andorra" / each for each in ("waveforms", "inv_all.xml", "modelP")]
    with seisdesk.open_project(tmp_path / "project", create=True) as project:
        project.import_files(*files)
        project.process(start="2022-02-01T02:02", end="2022-02-01T02:04")
        event = max(project.get_catalog(), key=lambda each: len(each.picks))
        start = UTCDateTime("2022-02-01T02:02")
        stream, inventory = project.get_stream(start, start + 180), read_inventory(files[1])
    assert event.preferred_magnitude().magnitude_type == "ML"
    assert event.preferred_magnitude().mag == pytest.approx(3.5, abs=0.3)
    ratios = []
    for amplitude in event.amplitudes:
        (trace,) = stream.select(id=amplitude.waveform_id.id)
        trace.remove_response(inventory, output="VEL").simulate(paz_simulate=WOODANDERSON)
        ratios.append(amplitude.generic_amplitude / abs(trace.max()))
    assert len(ratios) >= 8
    assert ratios == pytest.approx([1] * len(ratios), abs=0.05)
