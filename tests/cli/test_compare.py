"""Two small synthetic catalogs."""

import csv
import json

import numpy as np
import obspy
import pytest

import seisdesk
from seisdesk.cli import main

HEADING = "event_id,time,latitude,longitude,depth_km,magnitude\n"
OURS = HEADING + "a,2020-01-01T00:00:00Z,40,20,5,2\nb,2020-01-01T01:00:00Z,40.2,20.2,5,1\n"
THEIRS = HEADING + "x,2020-01-01T00:00:03Z,40.1,20,8,2.5\ny,2020-01-01T02:00:00Z,40.1,20.1,5,1\n"


@pytest.fixture
def pair(tmp_path):
    for name, text in (("ours", OURS), ("theirs", THEIRS)):
        (tmp_path / f"{name}.csv").write_text(text)
        with seisdesk.open_project(tmp_path / name, create=True) as project:
            project.import_files(tmp_path / f"{name}.csv")
    return tmp_path


@pytest.mark.parametrize("catalog", ["theirs.csv", "theirs"])
def test_a_file_or_a_project_is_compared_and_not_stored(pair, catalog, capsys):
    words = ["compare", str(pair / "ours"), str(pair / catalog), "--json"]
    assert main([*words, "--out", str(pair / "out.csv")]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["pairs"] == [["a", "x"]]
    assert (result["missed_ids"], result["extra_ids"], result["match_rate"]) == (["y"], ["b"], 0.5)
    rows = list(csv.DictReader((pair / "out.csv").read_text().splitlines()))
    assert [row["match"] for row in rows] == ["matched", "extra", "missed"]
    assert float(rows[0]["difference_north_km"]) == pytest.approx(-11.1, abs=0.01)
    with seisdesk.open_project(pair / "ours") as project:
        assert project.info()["events"] == 2
        assert project.compare(pair / catalog) == result
        (pair / "ours/settings.toml").write_text("[compare]\nmax_time_s = 2")
        assert project.compare(pair / catalog)["matched"] == 0


def test_an_event_after_the_recordings_is_not_missed(pair):
    header = {"station": "A", "channel": "HHZ", "starttime": obspy.UTCDateTime(2020, 1, 1)}
    with seisdesk.open_project(pair / "ours") as project:
        project.add_stream(obspy.Stream([obspy.Trace(np.zeros(99, "i4"), header)]))
        result = project.compare(pair / "theirs.csv")
    assert (result["missed"], result["outside"]) == (0, 1)


def test_mistakes_are_named_and_the_catalog_is_never_overwritten(pair, capsys):
    theirs = str(pair / "theirs.csv")
    for words, cause in (
        ([str(pair / "nothing")], "no such file"),
        ([theirs, "--max-time", "0"], "out of range"),
        ([theirs, "--out", theirs], "catalog itself"),
    ):
        assert main(["compare", str(pair / "ours"), *words]) == 1
        assert cause in " ".join(capsys.readouterr().err.split())
    assert (pair / "theirs.csv").read_text() == THEIRS
