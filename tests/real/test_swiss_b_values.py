"""Against SeismoStats 1.0.1 on the Swiss Seismological Service's catalog of 2023."""

import pytest

import seisdesk


def test_the_reference_b_values_come_out_of_the_imported_catalog(data, tmp_path):
    with seisdesk.open_project(tmp_path / "swiss", create=True) as project:
        problems = project.import_files(data / "catalogs")["problems"]
        assert any("read as m" in each["message"] for each in problems)
        assert project.stats(where="depth<34", event_types="all")["events"] == 1924
        for types, n, b, error in (("earthquake", 617, 0.895, 0.034), ("all", 904, 0.957, 0.029)):
            found = project.stats(event_types=types)
            assert found == project.stats(mc=1.1, event_types=types)
            assert (found["mc"], found["n"]) == (1.1, n)
            assert (found["b"], found["b_error"]) == pytest.approx((b, error), abs=0.001)
