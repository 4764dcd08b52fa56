"""The demo project against its truth, and the folders that it may and may not use."""

import numpy as np
import pytest

from seisdesk.formats.synthetic_survey import read_truth, write_truth
from seisdesk.model import Cancelled, SeisDeskError, replace
from seisdesk.model.geodesy import LocalFrame
from seisdesk.project import EVENTS, ProjectStore
from seisdesk.synthetic import Truth, record_site
from seisdesk.workflows import demo
from seisdesk.workflows.demo import build_demo, demo_survey
from seisdesk.workflows.problems import list_problems
from seisdesk.workflows.progress import Progress


@pytest.fixture
def short_survey(monkeypatch):
    """The demo's first minutes at four sites, so that building it again is quick."""
    whole = demo_survey()
    survey = replace(whole, sites=whole.sites[-4:], sources=whole.sources[:2], duration_s=330.0)
    monkeypatch.setattr(demo, "demo_survey", lambda: survey)
    return survey


def test_the_demo_is_clean_labelled_and_has_nothing_to_undo(demo_project):
    assert list_problems(demo_project) == []
    assert demo_project.history_labels() == (None, None)
    channels = demo_project.archive.channels()
    assert len(channels) == 40
    assert {each.network for each in channels} == {"SY"}
    assert len(demo_project.archive.segments(*demo_project.archive.span())) == 44
    assert "synthetic" in (demo_project.folder / "README.md").read_text(encoding="utf-8")
    picks = [pick for event in demo_project.events() for pick in event.picks]
    assert {(pick.mode, pick.author) for pick in picks} == {("automatic", "synthetic")}


def test_every_listed_event_is_read_and_some_small_ones_are_missed(demo_project, demo_truth):
    read = {summary.id for summary in demo_project.summaries()}
    small = {source.id for source in demo_truth.sources if "small" in source.id}
    assert len(read - small) == 58
    assert 5 <= len(small & read) <= len(small) - 5
    assert min(source.depth_km for source in demo_truth.sources) >= 8


def test_picks_scatter_by_their_uncertainties_and_have_true_polarities(demo_project, demo_truth):
    onsets = {(o.source_id, o.station, o.phase): o for o in demo_truth.onsets}
    steady = {site.station for site in demo_truth.sites if not site.clock_drift}
    errors = []
    for event in demo_project.events():
        for pick in event.picks:
            onset = onsets[event.id, pick.channel.station, pick.phase]
            assert pick.polarity in (None, onset.polarity)
            if onset.station in steady:
                errors.append((pick.time_ns - onset.recorded_ns) / 1e9 / pick.uncertainty_s)
    assert np.mean(errors) == pytest.approx(0, abs=0.1)
    assert np.std(errors) == pytest.approx(1, abs=0.1)


def test_the_origins_lie_near_the_truth_and_their_ellipsoids_hold_it(demo_project, demo_truth):
    sources = {source.id: source for source in demo_truth.sources}
    misses_km, inside = [], []
    for event in demo_project.events():
        origin, source = event.origin, sources[event.id]
        frame = LocalFrame(origin.latitude, origin.longitude)
        east, north = frame.to_km(source.latitude, source.longitude)
        miss = np.array([east, north, source.depth_km - origin.depth_km])
        misses_km.append(np.linalg.norm(miss))
        inside.append(miss @ np.linalg.solve(np.array(origin.covariance)[:3, :3], miss) < 7.815)
    assert np.median(misses_km) < 1
    assert np.mean(inside) >= 0.9


def test_the_truth_tables_hold_the_generators_result_exactly(short_survey, tmp_path):
    sites = demo_survey().sites
    onsets = tuple(record_site(short_survey, short_survey.sites[0])[1])
    truth = Truth(short_survey.sources, sites, onsets)
    write_truth(tmp_path, truth)
    assert read_truth(tmp_path) == truth


def test_a_finished_demo_is_left_as_the_user_made_it(demo_project):
    event = next(demo_project.events())
    edited = event.with_pick(replace(event.picks[0], mode="manual", time_ns=event.time_ns))
    with demo_project.edit("move a pick") as edit:
        edit.put(EVENTS, edited)
    build_demo(demo_project.folder)
    assert demo_project.get(EVENTS, event.id) == edited
    assert demo_project.history_labels()[0] == "move a pick"


@pytest.mark.parametrize("stage", ["Making synthetic recordings", "Reading files", "Locating"])
def test_an_interrupted_demo_is_finished_without_duplicates(short_survey, tmp_path, stage):
    progress = Progress(lambda now, _: progress.cancel() if now == stage else None)
    with pytest.raises(Cancelled):
        build_demo(tmp_path / "demo", progress)
    build_demo(tmp_path / "demo")
    with ProjectStore(tmp_path / "demo") as project:
        events = list(project.events())
        assert [event.id for event in events] == [source.id for source in short_survey.sources]
        assert all(len(event.origins) == 1 for event in events)
        assert len(project.archive.segments(*project.archive.span())) == 16
        assert list_problems(project) == []


def test_other_peoples_folders_are_refused_and_left_alone(project, tmp_path):
    (tmp_path / "thesis").mkdir()
    (tmp_path / "thesis" / "README.md").write_text("mine")
    before = sorted(tmp_path.rglob("*"))
    for folder, cause in (
        (project.folder, "another project"),
        (tmp_path / "thesis", "other files"),
        (tmp_path / "thesis" / "README.md", "a file has that name"),
    ):
        with pytest.raises(SeisDeskError, match=cause):
            build_demo(folder)
    assert sorted(tmp_path.rglob("*")) == before
