import pytest
from obspy import read_events
from obspy.io.quakeml.core import _validate

from seisdesk.model import SeisDeskError, replace
from seisdesk.model.mechanism import Mechanism, NodalPlane
from seisdesk.project import EVENTS, ProjectStore
from seisdesk.source.double_couple import kagan_angle
from seisdesk.workflows.exporting import export
from seisdesk.workflows.importing import import_paths
from seisdesk.workflows.mechanism import adopt_composite, solve_mechanisms, solve_table
from tests.polarities import TRUTH, fill

DRAWN = Mechanism(NodalPlane(10.0, 20.0, 30.0), mode="manual")


def change(project, event_id, **fields):
    with project.edit("change") as edit:
        edit.put(EVENTS, replace(edit.get(EVENTS, event_id), **fields))


def test_it_stores_what_it_can_solve_and_says_why_not_the_rest(project):
    report = solve_mechanisms(fill(project))
    assert kagan_angle(project.get(EVENTS, "full").mechanism.plane, TRUTH) < 20
    assert [each.event_id for each in report.solved] == ["full"]
    assert "too few polarities: 6" in report.problems[0].message
    solve_mechanisms(project)
    project.undo()
    assert project.get(EVENTS, "full").mechanism is None


def test_a_manual_mechanism_outlasts_the_search_and_a_composite(project):
    change(fill(project), "full", mechanism=DRAWN)
    solve_mechanisms(project, event_ids=["full"])
    (found,) = solve_mechanisms(project, event_ids=["few", "other"], composite=True).solved
    assert (found.mechanism.n_events, found.mechanism.n_polarities) == (2, 12)
    assert adopt_composite(project, ["full", "few"], found.mechanism) == 1
    solve_mechanisms(project)
    assert project.get(EVENTS, "full").mechanism == DRAWN
    assert project.get(EVENTS, "few").mechanism.plane == found.mechanism.plane


def test_a_reviewed_event_keeps_its_mechanism_unless_it_is_named(project):
    old = replace(DRAWN, mode="automatic")
    change(fill(project), "full", mechanism=old, status="accepted")
    solve_mechanisms(project)
    assert project.get(EVENTS, "full").mechanism == old
    solve_mechanisms(project, event_ids=["full"])
    assert project.get(EVENTS, "full").mechanism != old


def test_mechanisms_survive_quakeml_the_event_table_and_merging(project, tmp_path):
    solve_mechanisms(fill(project), event_ids=["full"])
    with project.edit("leave one") as edit:
        edit.remove(EVENTS, "few")
        edit.remove(EVENTS, "other")
    mechanism = project.get(EVENTS, "full").mechanism
    xml, table, picks = (tmp_path / name for name in ("a.xml", "a.csv", "picks.csv"))
    for path, kind in ((xml, None), (table, "events"), (picks, "picks")):
        export(project, path, table=kind)
    assert _validate(str(xml))
    planes = read_events(xml)[0].preferred_focal_mechanism().nodal_planes
    first, second = (
        NodalPlane(p.strike, p.dip, p.rake) for p in (planes.nodal_plane_1, planes.nodal_plane_2)
    )
    assert first == mechanism.plane != second
    assert kagan_angle(first, second) < 1e-3
    from_table = Mechanism(mechanism.plane, mechanism.quality, "manual")
    for path, expected in ((xml, mechanism), (table, from_table)):
        with ProjectStore(tmp_path / f"from{path.suffix}", create=True) as other:
            import_paths(other, [picks])
            import_paths(other, [path])
            assert other.get(EVENTS, "full").mechanism == expected
    change(project, "full", mechanism=DRAWN)
    import_paths(project, [xml])
    assert project.get(EVENTS, "full").mechanism == DRAWN


def test_a_table_names_its_bad_rows_and_its_missing_columns(tmp_path):
    path = tmp_path / "one.csv"
    rows = [f"{40 * i};{10 * i},5;{'UD'[i % 2]}" for i in range(9)]
    path.write_text("\n".join(["Azimuth;Take-off (deg);Polarity", *rows, "0;190;U", "0;9;maybe"]))
    report = solve_table(path)
    assert [(e.event_id, e.mechanism.n_polarities) for e in report.solved] == [("one", 9)]
    assert [each.message[:7] for each in report.problems] == ["line 11", "line 12"]
    path.write_text("station,azimuth,polarity\nA,1,U\n")
    with pytest.raises(SeisDeskError, match="takeoff_deg"):
        solve_table(path)
