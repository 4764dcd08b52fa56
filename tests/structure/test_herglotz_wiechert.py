import numpy as np
import pytest

from seisdesk.model import SeisDeskError, VelocityModel
from seisdesk.structure.herglotz_wiechert import LowVelocityZone, R, invert
from seisdesk.structure.mean_period import apparent_mean_period
from seisdesk.structure.slowness_curve import Curve, Slownesses, fit_curve
from seisdesk.structure.slowness_model import Assumptions, inverted_model
from seisdesk.structure.summary_values import summary_values

POWER = 4.0


def mantle(depth_km, top_km=0.0):
    """Bullen's law."""
    return 8.0 * ((R - top_km) / (R - depth_km)) ** (POWER - 1)


def rays(top_km=0.0):
    """Slownesses, and their distances in that mantle alone: Δ = 2 arccos(p / p₀) / power."""
    angle = np.linspace(0, 0.8, 60)
    return 2 * R * angle / POWER, (R - top_km) / (R * 8.0) * np.cos(angle)


def chord_km(slowness, top_km, base_km, speed):
    """Down and up through a uniform shell, where rays are straight."""
    closest = slowness * R * speed
    return 2 * R * (np.arccos(closest / (R - top_km)) - np.arccos(closest / (R - base_km)))


def test_a_power_law_earth_is_recovered():
    depth, speed = invert(Curve(*rays())).T
    assert depth[-1] == pytest.approx(R * (1 - np.cos(0.8) ** (1 / POWER)), rel=1e-3)
    assert speed == pytest.approx(mantle(depth), rel=2e-4)


def test_a_stripped_crust_leaves_the_mantle_and_its_step():
    distance, slowness = rays(30.0)
    curve = Curve(distance + chord_km(slowness, 0, 30, 6.0), slowness)
    crust = VelocityModel("crust", (0.0,), (6.0,), (3.0,))
    model, said = inverted_model("m", {"P": curve}, crust, 0.0, Assumptions(crust_km=30, vp_vs=1.8))
    assert (model.depth_km[:3], model.vs[:2]) == ((0, 30, 30), (3, 3))
    assert model.vp[2:] == pytest.approx(mantle(np.array(model.depth_km[2:]), 30), rel=2e-4)
    assert np.divide(model.vp, model.vs)[2:] == pytest.approx(1.8, rel=1e-4)
    assert "no low-velocity zone" in said


def test_the_right_low_velocity_zone_mends_the_depths_below_it():
    # The power-law earth, with 100 to 150 km replaced by rock 5% slower than its lid.
    distance, slowness = rays()
    lid, floor = ((R - z) / (R * mantle(z)) for z in (100, 150))
    above, below = slowness > lid, slowness < floor
    p = slowness[below]
    replaced = 2 * R * (np.arccos(p / lid) - np.arccos(p / floor)) / POWER
    deep = distance[below] - replaced + chord_km(p, 100, 150, 0.95 * mantle(100))
    edge = 2 * R * np.arccos(lid * 8) / POWER
    curve = Curve(np.r_[distance[above], edge, deep], np.r_[slowness[above], lid, p])
    wrong, right = (invert(curve, zone=z)[-1, 0] for z in (None, LowVelocityZone(100, 150, 5)))
    true_km = invert(Curve(distance, slowness))[-1, 0]
    assert abs(right - true_km) < 2 < 10 < abs(wrong - true_km)
    with pytest.raises(SeisDeskError, match="must lie between"):
        invert(curve, zone=LowVelocityZone(900, 950, 5))


def test_summary_values_lie_on_a_parabola_whatever_the_sampling():
    x = np.sqrt(np.linspace(1, 100, 40))
    y = 0.1 * x**2 + x
    found = summary_values(np.r_[x, 5], np.r_[y, 90])
    assert found.y == pytest.approx(0.1 * found.x**2 + found.x)
    assert found.slope == pytest.approx(0.2 * found.x.mean() + 1)


def test_the_curve_never_rises_however_it_is_fitted_or_dragged():
    random = np.random.default_rng(1)
    x = random.uniform(1, 100, 500)
    p = 0.2 - 0.0005 * x + random.normal(0, 0.005, 500) + (random.random(500) < 0.05)
    curve = fit_curve([Slownesses(x, p, np.full(500, 0.005))], 8)
    assert curve.slowness_s_km == pytest.approx(0.2 - 0.0005 * curve.distance_km, abs=0.004)
    for _ in range(100):
        curve = curve.moved(random.integers(8), random.uniform(-20, 150), random.uniform(-0.1, 0.4))
        assert (np.diff(curve.slowness_s_km) <= 0).all()
        assert (np.diff(curve.distance_km) > 0).all()


def test_the_mean_period_passes_over_the_crests_of_noise():
    noise = np.random.default_rng(2).normal(0, 0.02, 500)
    wave = np.sin(2 * np.pi * np.arange(500) / 40)
    assert apparent_mean_period(wave + noise, noise, 100) == pytest.approx(0.4, rel=0.02)
    assert apparent_mean_period(0.1 * noise, noise, 100) is None


def test_a_record_with_a_missing_sample_has_no_mean_period():
    wave = np.sin(np.arange(300.0))
    assert apparent_mean_period(wave, np.append(np.zeros(50), np.nan), 100) is None
