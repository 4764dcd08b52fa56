"""The automatic chain on public recordings, through the commands, against their references."""

import csv

import numpy as np
import pytest

from seisdesk.cli import main
from seisdesk.model.geodesy import distance_azimuth
from seisdesk.model.time import parse_time


def run(*arguments):
    assert main([str(each) for each in arguments]) == 0


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return [row | {"s": parse_time(row["time"]) / 1e9} for row in csv.DictReader(file)]


def place(row):
    return float(row["latitude"]), float(row["longitude"])


def test_process_finds_the_andorra_events(data, tmp_path):
    folder, project = data / "andorra", tmp_path / "project"
    run("import", project, *(folder / each for each in ("waveforms", "inv_all.xml", "modelP")))
    run("process", project)
    run("export", project, tmp_path / "events.csv")
    located = [row for row in rows(tmp_path / "events.csv") if row["latitude"]]
    misses_km = []
    for reference in rows(folder / "reference" / "events.csv"):
        (found,) = (row for row in located if abs(row["s"] - reference["s"]) < 5)
        assert found["s"] == pytest.approx(reference["s"], abs=1.5)
        misses_km.append(distance_azimuth(*place(found), *place(reference))[0])
    # The event of 02:07:59 has the main shock's differential times, but its reference, which rests
    # on a wrong P at CSOR, lies 4.1 km from where the main shock's clear picks put both.
    assert misses_km.pop(1) < 4.3
    assert max(misses_km) < 4


def test_single_station_picks_agree_with_the_analysts(data, tmp_path):
    project = tmp_path / "project"
    run("import", project, data / "ncedc" / "waveforms")
    run("detect", project, "--min-stations", 1)
    run("pick", project)
    run("export", project, tmp_path / "picks.csv", "--table", "picks")
    ours = rows(tmp_path / "picks.csv")
    references = rows(data / "ncedc" / "reference" / "picks.csv")

    def share_within(limit_s, wanted):
        def hit(reference):
            alike = (r for r in ours if all(r[k] == reference[k] for k in ("station", "phase")))
            return any(abs(row["s"] - reference["s"]) <= limit_s for row in alike)

        return np.mean([hit(each) for each in wanted])

    p = [row for row in references if row["phase"] == "P"]
    s = [row for row in references if row["phase"] == "S" and row["components"] == "3"]
    shares = share_within(0.1, p), share_within(0.2, s)
    per_record = sum(row["phase"] == "P" for row in ours) / len(p)
    print(f"P {shares[0]:.1%}, S {shares[1]:.1%}, {per_record:.2f} P picks a record")
    assert shares[0] >= 0.88
    assert shares[1] >= 0.82
    assert per_record <= 1.5
