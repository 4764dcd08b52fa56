"""The scan with no options on public recordings, against their references."""

import numpy as np
import pytest

from seisdesk.model.geodesy import distance_azimuth
from tests.real.test_process import place, rows, run


@pytest.mark.parametrize(
    ("name", "files", "fewest", "most", "median_km"),
    [
        ("iceland", ("iceland_stations.txt", "iceland_vmodel.txt"), 24, 40, 1),
        ("andorra", ("inv_all.xml", "modelP"), 5, 30, 4),
    ],
)
def test_the_scan_finds_the_reference_events(data, tmp_path, name, files, fewest, most, median_km):
    folder, project = data / name, tmp_path / "project"
    run("import", project, *(folder / each for each in ("waveforms", *files)))
    run("scan", project)
    run("export", project, tmp_path / "events.csv")
    found, misses_km = rows(tmp_path / "events.csv"), []
    for reference in rows(folder / "reference" / "events.csv"):
        nearest = min(found, key=lambda row: abs(row["s"] - reference["s"]))
        if abs(nearest["s"] - reference["s"]) < 1:
            misses_km.append(distance_azimuth(*place(nearest), *place(reference))[0])
    assert len(misses_km) >= fewest
    assert len(found) <= most
    assert np.median(misses_km) < median_km
