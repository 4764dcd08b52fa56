"""Spectral Mw of the Andorra main shock against its moment tensor's."""

import json

import pytest

from seisdesk.cli import main


def test_the_andorra_main_shock_has_its_moment_magnitude(data, tmp_path, capsys):
    project = str(tmp_path / "project")
    files = (str(data / "andorra" / each) for each in ("waveforms", "inv_all.xml", "modelP"))
    assert main(["import", project, *files]) == 0
    assert (
        main(["process", project, "--start", "2022-02-01T02:02", "--end", "2022-02-01T02:04"]) == 0
    )
    capsys.readouterr()
    assert main(["spectrum", project, "--json"]) == 0
    events = json.loads(capsys.readouterr().out)["events"]
    assert max(each["mw"] or 0 for each in events) == pytest.approx(3.6, abs=0.3)
