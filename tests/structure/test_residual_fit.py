import numpy as np
import pytest

from seisdesk.model import SeisDeskError
from seisdesk.model.reading_table import ReadingTable
from seisdesk.structure.network_deviation import fit_network
from seisdesk.structure.ranking import ModelScore, WaveFit, ranked
from seisdesk.structure.residual_curves import catalog_vp_vs, s_minus_p_curve
from seisdesk.structure.residual_fit import fit_stations
from seisdesk.structure.weighting import Weighting

TERMS = np.linspace(-0.3, 0.3, 40)


def synthetic_table(events=30, noise_s=0.05, terms=TERMS):
    """At the true hypocentres, in an earth whose times are 3% under the model's."""
    rng = np.random.default_rng(3)
    event, station, is_s = np.indices((events, len(terms), 2)).reshape(3, -1)
    p_s = rng.uniform(2, 20, (events, len(terms)))[event, station]
    computed = p_s * np.where(is_s, 1.8, 1)
    residual = -0.03 * computed + terms[station] + rng.normal(0, noise_s, len(event))
    one = np.ones(len(event))
    names = tuple(map(str, range(events))), np.zeros(events), tuple(f"{i:02}" for i in range(40))
    fit = residual, one, one, 6 * p_s, *rng.uniform(0, 180, (2, len(event))), one
    return ReadingTable(*names, event, station, is_s == 1, computed + residual, *fit)


def test_station_fits_hold_the_planted_values_as_often_as_their_errors_say():
    fits = fit_stations(synthetic_table())
    deviations = [(f.deviation_percent - 3) / f.deviation_error_percent for f in fits]
    terms = [(f.term_s - TERMS[int(f.station)]) / f.term_error_s for f in fits]
    for misses in (deviations, terms):
        assert np.sqrt(np.mean(np.square(misses))) == pytest.approx(1, abs=0.25)


def test_a_station_with_few_readings_gets_only_a_mean():
    fit = fit_stations(synthetic_table(events=3))[0]
    assert (fit.deviation_percent, fit.term_s) == (None, fit.mean_s)


def test_scatter_as_wide_as_mislocation_could_make_it_gives_no_deviation():
    table = synthetic_table(noise_s=3)
    assert {fit.deviation_percent for fit in fit_stations(table)} == {None}
    assert fit_network(table).deviations == {}


def test_a_deviation_that_is_not_settled_is_no_advantage():
    sound = ModelScore("sound", 0.05, 0.03, 0.04, 0.0, {"P": WaveFit(1.0, 0.1, [])})
    vague = ModelScore("vague", 0.04, 0.04, 0.0, 0.0, {"P": WaveFit(None, None, [])})
    assert [each.model for each in ranked([vague, sound])] == ["sound", "vague"]


def test_the_network_fit_is_least_squares_with_every_term_and_shift_free():
    table = synthetic_table(events=8)
    times = table.travel_time_s - table.residual_s
    azimuth, takeoff = np.radians([table.azimuth_deg, table.takeoff_deg])
    ray = np.sin(takeoff) * np.sin(azimuth), np.sin(takeoff) * np.cos(azimuth), np.cos(takeoff)
    slopes = [np.ones(len(table)), *(np.where(table.is_s, 1.8, 1) * each for each in ray)]
    shifts = [np.eye(8)[table.event] * each[:, None] for each in slopes]
    terms = np.eye(80)[2 * table.station + table.is_s]
    design = np.column_stack([-times * ~table.is_s, -times * table.is_s, terms, *shifts])
    expected = 100 * np.linalg.lstsq(design, table.residual_s)[0][:2]
    found = fit_network(table).deviations
    assert [found[wave][0] for wave in "PS"] == pytest.approx(expected, abs=1e-4)


def test_noisy_p_picks_do_not_lower_vp_vs():
    found = catalog_vp_vs(synthetic_table(noise_s=1.5, terms=0 * TERMS))
    assert abs(found.ratio - 1.8) < 3 * found.error < 0.08


def test_s_minus_p_residuals_are_free_of_station_terms():
    for each in s_minus_p_curve(synthetic_table()):
        assert each.residual_s == pytest.approx(-0.03 * 0.8 * each.distance_km / 6, abs=0.025)


def test_the_later_weight_counts_and_nonsense_is_refused():
    weighting = Weighting.parse("s = 0.2, S>50=0 P>50=.5")
    assert weighting.factors(list("PPSS"), np.array([0, 60, 0, 60])).tolist() == [1, 0.5, 0.2, 0]
    with pytest.raises(SeisDeskError, match="S=-1"):
        Weighting.parse("S=-1")
