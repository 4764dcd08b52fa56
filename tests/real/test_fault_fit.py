import pytest

import seisdesk


def fit_largest(project):
    event = max(project.get_catalog(), key=lambda each: len(each.picks))
    return project.fit(str(event.resource_id).rsplit("/", 1)[-1])


def test_the_andorra_main_shock_has_its_moment_tensors_magnitude(data, tmp_path):
    with seisdesk.open_project(tmp_path / "andorra", create=True) as project:
        project.import_files(
            *(data / "andorra" / n for n in ("waveforms", "inv_all.xml", "modelP"))
        )
        project.process(start="2022-02-01T02:02", end="2022-02-01T02:04")
        found = fit_largest(project)
    assert found["moment_magnitude"] == pytest.approx(3.6, abs=0.4)
    assert found["ranges"]["moment_magnitude"][0] < 3.6 < found["ranges"]["moment_magnitude"][1]


def test_the_corinth_event_is_fitted_at_its_clear_stations(data, tmp_path):
    with seisdesk.open_project(tmp_path / "corinth", create=True) as project:
        project.import_files(*(p for p in (data / "corinth").iterdir() if p.name != "reference"))
        project.locate()
        found = fit_largest(project)
    assert sum(each["used"] and each["misfit"] < 0.15 for each in found["stations"]) >= 3
    assert found["misfit"] < 0.25
