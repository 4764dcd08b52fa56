import numpy as np
import pytest

from seisdesk.model import EventSummary
from seisdesk.model.geodesy import LocalFrame, destination
from seisdesk.model.point_cloud import PointCloud
from seisdesk.seismicity.columns import EventColumns
from seisdesk.seismicity.rates import Counts, counting_unit, cumulative_moment_nm


def synthetic(rng, name):
    magnitude = None if rng.random() < 0.2 else float(rng.integers(4))
    comment = str(rng.choice(["", "a", "b"]))
    return EventSummary(name, int(rng.integers(10**12)), comment=comment, magnitude=magnitude)


def test_updating_gives_what_building_anew_gives():
    rng, events, columns = np.random.default_rng(0), {}, EventColumns.of(())
    for _ in range(200):
        names = map(str, rng.integers(12, size=rng.integers(1, 4)))
        fresh = {name: synthetic(rng, name) if rng.random() < 0.6 else None for name in names}
        events = {name: each for name, each in (events | fresh).items() if each}
        columns, anew = columns.updated(fresh), EventColumns.of(events.values())
        assert list(columns.summaries) == list(anew.summaries)
        np.testing.assert_array_equal(columns.magnitude, anew.magnitude)


@pytest.mark.parametrize("field", ["magnitude", "comment"])
@pytest.mark.parametrize("falling", [False, True])
def test_sorting_is_stable_and_puts_missing_values_last(field, falling):
    rng = np.random.default_rng(1)
    columns = EventColumns.of(synthetic(rng, str(i)) for i in range(50))
    missing = [each for each in columns.summaries if getattr(each, field) in (None, "")]
    known = [each for each in columns.summaries if each not in missing]
    known.sort(key=lambda each: getattr(each, field), reverse=falling)
    assert list(columns.summaries[columns.order(field, falling=falling)]) == known + missing


@pytest.mark.parametrize("centre", [(0, 0), (46, 8), (-20, 179.9), (89, 30)])
def test_a_crowd_is_placed_as_the_geodesic_places_it(centre):
    rng = np.random.default_rng(2)
    km, azimuth = 10 ** rng.uniform(-2, 4, 3000), rng.uniform(0, 360, 3000)
    east, north = PointCloud(*destination(*centre, azimuth, km)).to_km(LocalFrame(*centre))
    angle = np.radians(azimuth)
    assert (np.hypot(east - km * np.sin(angle), north - km * np.cos(angle)) / km).max() < 1e-4


def test_counts_are_by_utc_day_and_no_peak_is_lost_between_pixels():
    day = 86_400.0
    counts = Counts.of(np.array([0.1, 0.9, 1.0, 5.2, 5.3, 5.4]) * day, day)
    assert counts.peaks(np.arange(8) * day).tolist() == [2, 1, 0, 0, 0, 3, 0]
    assert counts.peaks(np.array([-9, -1, 4, 9]) * day).tolist() == [0, 2, 3]
    assert counting_unit(day)[0] == "an hour"


def test_moment_accumulates_past_a_missing_magnitude():
    moments = cumulative_moment_nm(np.array([6.0, np.nan, 6.0]))
    assert moments == pytest.approx([1.259e18, 1.259e18, 2.518e18], rel=1e-3)
