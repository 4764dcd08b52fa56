"""First arrivals against closed forms, brute force and ObsPy's TauP."""

import math

import numpy as np
import pytest

from seisdesk.model import Station, VelocityModel
from seisdesk.model.geodesy import destination
from seisdesk.traveltime import LayeredTimes

RADIUS_KM = 6371.0


def model(*rows):
    depths, speeds = zip(*rows, strict=True)
    return VelocityModel("test", depths, speeds, tuple(v / 1.75 for v in speeds))


def arrivals(times, distances_km, source_km, receiver_km=0.0, wave="P"):
    """From a source on the equator to receivers east of it."""
    latitudes, longitudes = destination(0, 0, 90, np.atleast_1d(distances_km))
    stations = [
        Station("", "A", lat, lon, -1000 * receiver_km)
        for lat, lon in zip(latitudes, longitudes, strict=True)
    ]
    return times.receivers(stations, wave * len(stations)).arrivals(0, 0, source_km)


def flat(*rows):
    return LayeredTimes(model(*rows), math.inf)


def random_rows(rng):
    """Steps up and down, gradients of both signs, and constant layers."""
    rows, depth, speed = [], 0.0, rng.uniform(2, 5)
    for _ in range(rng.integers(1, 7)):
        speed = max(1.5, speed + rng.choice([0, rng.uniform(-1, 1.5)]))
        rows.append((depth, speed))
        depth += rng.uniform(0.5, 9)
        speed = max(1.5, speed + rng.choice([0, rng.uniform(-0.7, 1.5), rng.uniform(0, 0.1)]))
        rows.append((depth, speed))
    return rows


def thin_layer_times(rows, distances_km, source_km, receiver_km):
    """Brute force: the direct ray and every head wave, up and down, in 20 m constant layers."""
    depths, speeds = np.array(rows).T
    edges = np.unique([*np.arange(-2, 56, 0.02), *depths, source_km, receiver_km])
    middle, thickness = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    v = np.interp(middle, depths, speeds)
    top, bottom = sorted((source_km, receiver_km))
    inside = (middle > top) & (middle < bottom)
    x = np.asarray(distances_km)[:, None]

    def delays(p, passes):
        crossed = passes > 0
        vertical = np.sqrt(np.maximum(v[crossed] ** -2 - p[:, None] ** 2, 1e-30))
        height = (thickness * passes)[crossed]
        return vertical @ height, p * (1 / vertical @ height)

    p = np.sin(np.linspace(0, np.pi / 2, 800)) / v[inside].max()
    best = (p * x + delays(p, inside * 1)[0]).max(axis=1)
    for outside in (np.flatnonzero(middle > bottom), np.flatnonzero(middle < top)[::-1]):
        passes, fastest = inside * 1, v[inside].max()
        for layer in outside:
            if v[layer] > fastest:
                fastest = v[layer]
                tau, reach = delays(np.array([1 / fastest]), passes)
                best = np.minimum(best, np.where(x >= reach, x / fastest + tau, np.inf)[:, 0])
            passes[layer] = 2
    return best


@pytest.mark.parametrize(("source", "receiver"), [(10, 0), (0, 0), (2, 9), (-1, -3), (1e-4, 0)])
def test_a_uniform_sphere_gives_the_chord(source, receiver):
    distances = np.array([0, 0.01, 0.3, 5, 40, 150, 400])
    found = arrivals(LayeredTimes(model((0, 6.0))), distances, source, receiver)
    a, b = RADIUS_KM - source, RADIUS_KM - receiver
    chord = np.sqrt((a - b) ** 2 + 4 * a * b * np.sin(distances / RADIUS_KM / 2) ** 2)
    np.testing.assert_allclose(found.time_s, chord / 6, rtol=5e-5, atol=1e-7)
    angle = distances[1:] / RADIUS_KM
    takeoff = np.degrees(np.arctan2(b * np.sin(angle), a - b * np.cos(angle)))
    np.testing.assert_allclose(found.takeoff_deg[1:], takeoff, atol=0.05)


@pytest.mark.parametrize(("source", "receiver"), [(12, 0), (0, 0), (3, 20), (7, 7)])
def test_a_gradient_gives_circular_arcs(source, receiver):
    x, gradient = np.linspace(0.1, 200, 60), 0.05
    found = arrivals(flat((0, 4.0), (200, 14.0)), x, source, receiver)
    speeds = (4 + gradient * source) * (4 + gradient * receiver)
    expected = np.arccosh(1 + gradient**2 * (x**2 + (source - receiver) ** 2) / (2 * speeds))
    np.testing.assert_allclose(found.time_s, expected / gradient, rtol=1e-6)


def test_the_head_wave_overtakes_the_direct_wave():
    x = np.linspace(1, 250, 80)
    found = arrivals(flat((30, 6.0), (30, 8.0)), x, 10)
    direct, head = np.hypot(x, 10) / 6, x / 8 + 50 * math.sqrt(1 / 36 - 1 / 64)
    np.testing.assert_allclose(found.time_s, np.minimum(direct, head), rtol=2e-6)
    np.testing.assert_allclose(
        found.takeoff_deg[head < direct], math.degrees(math.asin(6 / 8)), atol=0.1
    )
    assert (found.takeoff_deg[head > direct] > 90).all()


@pytest.mark.parametrize("seed", range(25))
def test_any_model_agrees_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    rows = random_rows(rng)
    times, x = flat(*rows), np.geomspace(0.2, 200, 80)
    on_interface = rows[rng.integers(len(rows))][0]
    for source, receiver in [rng.uniform(-1, 25, 2), (rng.uniform(0, 9), -0.3), (on_interface, -1)]:
        expected = thin_layer_times(rows, x, source, receiver)
        found = arrivals(times, x, source, receiver).time_s
        # A thin layer has its middle's velocity, which slows a wave along the foot of a gradient.
        assert (found < expected + 2e-3).all()
        np.testing.assert_allclose(found, expected, rtol=2e-3)


@pytest.mark.parametrize("seed", range(10))
def test_derivatives_agree_with_finite_differences(seed):
    rng = np.random.default_rng(seed)
    latitude, longitude, depth = rng.uniform(-89, 89), 179.9, rng.uniform(0.1, 30)
    places = destination(latitude, longitude, rng.uniform(0, 360, 40), rng.uniform(1, 300, 40))
    stations = [Station("", "A", *at, rng.uniform(-9000, 2000)) for at in zip(*places, strict=True)]
    receivers = LayeredTimes(model(*random_rows(rng))).receivers(stations, "PS" * 20)
    h = 1e-3
    latitudes, longitudes = destination(latitude, longitude, [90, 0, 0], [[h, h, 0], [-h, -h, 0]])
    ahead, behind = receivers.arrivals(
        latitudes, longitudes, depth + np.array([[0, 0, h], [0, 0, -h]])
    ).time_s
    gradient = receivers.arrivals(latitude, longitude, depth).gradient
    np.testing.assert_allclose(gradient, (ahead - behind).T / (2 * h), atol=1e-4)


def test_regional_times_agree_with_taup():
    from obspy.taup import TauPyModel

    taup = TauPyModel("iasp91")
    layers = taup.model.s_mod.v_mod.layers[:12]
    columns = (
        tuple(np.column_stack([layers[f"top_{name}"], layers[f"bot_{name}"]]).ravel().tolist())
        for name in ("depth", "p_velocity", "s_velocity")
    )
    times = LayeredTimes(VelocityModel("iasp91", *columns))
    for depth, distance, wave in [(10, 100, "P"), (10, 400, "P"), (60, 300, "S"), (150, 900, "P")]:
        degrees = math.degrees(distance / RADIUS_KM)
        first = taup.get_travel_times(depth, degrees, [wave, wave.lower(), wave + "n"])[0]
        found = arrivals(times, distance, depth, wave=wave)
        assert found.time_s[0] == pytest.approx(first.time, abs=0.01)
        assert found.takeoff_deg[0] == pytest.approx(first.takeoff_angle, abs=0.3)


@pytest.mark.parametrize("receiver", [3.0, 1.2, 4.5])
def test_the_sea_does_not_touch_rays_to_the_seafloor(receiver):
    sea = VelocityModel("sea", (0, 3, 3), (1.5, 1.5, 6.0), (0, 0, 3.0))
    times, x = LayeredTimes(sea, math.inf), np.array([0, 4, 60])
    assert times.seafloor_km == 3
    for wave, speed in (("P", 6), ("S", 3)):
        found = arrivals(times, x, 10, receiver, wave).time_s
        np.testing.assert_allclose(found, np.hypot(x, 10 - receiver) / speed, rtol=1e-6)


def test_s_crosses_the_sea_under_an_ice_shelf_as_p():
    shelf = VelocityModel("shelf", (1, 1, 2, 2), (4, 1.5, 1.5, 6), (2, 0, 0, 3))
    found = arrivals(LayeredTimes(shelf, math.inf), 0, 5, wave="S")
    assert found.time_s[0] == pytest.approx(1 / 2 + 1 / 1.5 + 3 / 3)
