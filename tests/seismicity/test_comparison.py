"""Synthetic catalogs whose true pairs are known."""

import numpy as np
import pytest
from scipy.stats import binomtest

from seisdesk.model import NS, EventSummary
from seisdesk.seismicity.columns import EventColumns
from seisdesk.seismicity.comparison import MatchRate, compare
from seisdesk.seismicity.comparison_settings import CompareSettings


def catalog(rows):
    """Rows of id, seconds, latitude, longitude and magnitude."""
    return EventColumns.of(
        EventSummary(str(name), round(s * NS), latitude=north, longitude=east, magnitude=size)
        for name, s, north, east, size in rows
    )


def twins(count, interval_s, spread_deg, seed=0):
    """Two accounts of one swarm, 1.5 s and 0.3 in magnitude apart; each lacks a tenth of it."""
    rng = np.random.default_rng(seed)
    scales = (0, count * interval_s, spread_deg, spread_deg, 3)
    true = rng.uniform(size=(count, 5)) * scales + (0, 0, 40, 179, 0)
    true[:, 0] = np.arange(count)
    errors = (0, 0.2, spread_deg / 50, spread_deg / 50, 0.1)
    other = true + rng.normal(size=true.shape) * errors + (0, 1.5, 0, 0, 0.3)
    return catalog(true[true[:, 0] % 10 != 0].tolist()), catalog(
        other[true[:, 0] % 10 != 1].tolist()
    )


@pytest.mark.parametrize(("interval_s", "spread_deg"), [(600, 2), (5, 0.003)])
def test_true_pairs_are_found_at_a_trench_and_in_a_glacier_swarm(interval_s, spread_deg):
    ours, theirs = twins(1000, interval_s, spread_deg)
    found = compare(ours, theirs, CompareSettings())
    assert (found.ours.ids == found.theirs.ids).sum() >= 795
    assert sorted([*found.ours.ids, *found.extra.ids]) == sorted(ours.ids)
    assert sorted([*found.theirs.ids, *found.missed.ids]) == sorted(theirs.ids)
    assert np.median(found.differences.magnitude) == pytest.approx(-0.3, abs=0.02)


def test_distance_then_magnitude_decide_between_events_near_in_time():
    ours = catalog([("a", 0, 0, 179.99, 2), ("b", 100, 0, 0, 2)])
    rows = [("far", 1, 0.5, 180, 2), ("near", -2, 0, -179.99, 2)]
    theirs = catalog([*rows, ("large", 101, 0, 0, 4), ("alike", 98.8, 0, 0, 2)])
    found = compare(ours, theirs, CompareSettings())
    assert found.theirs.ids.tolist() == ["near", "alike"]
    assert found.differences.east_km[0] == pytest.approx(-0.02 * 111.32, rel=1e-3)


@pytest.mark.parametrize(
    ("row", "matched"),
    [
        ((10, 0, 0, 2), 1),
        ((10.01, 0, 0, 2), 0),
        ((0, 1, 0, 2), 0),
        ((0, 0, 0, 3.1), 0),
        ((0, None, None, None), 1),
    ],
)
def test_limits_hold_where_there_is_a_value(row, matched):
    limits = CompareSettings(max_magnitude_difference=1)
    assert (
        len(compare(catalog([("a", 0, 0, 0, 2)]), catalog([("b", *row)]), limits).ours) == matched
    )


def test_match_rates_count_the_reference_by_its_own_magnitudes():
    theirs = catalog([(i, 100 * i, 0, 0, m) for i, m in enumerate((1.0, 1.1, 2.0, None))])
    found = compare(catalog([("a", 0, 0, 0, 5), ("b", 200, 0, 0, 5)]), theirs, CompareSettings())
    assert found.match_rates() == [MatchRate(1.0, 2, 1), MatchRate(2.0, 1, 1)]
    wilson = binomtest(7, 9).proportion_ci(0.682689, "wilson")
    assert MatchRate(1, 9, 7).interval == pytest.approx(tuple(wilson), abs=1e-5)
    assert len(compare(catalog([]), theirs, CompareSettings()).missed) == 4
