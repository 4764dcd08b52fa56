import numpy as np
import pytest

from seisdesk.model import NS, ChannelId, Trace
from seisdesk.stacking.semblance import Semblance
from seisdesk.stacking.semblance_gate import SemblanceParameters, gated_envelope, triggered

NAKATANI = SemblanceParameters(threshold=1.5)


def equation_1(envelopes, on, delays, window):
    """At every node, as printed: M = 33 samples about the window's middle."""
    times = 16 * (window + 1) + np.arange(-16, 17) + delays[:, :, None]
    stations = np.arange(len(envelopes))[:, None]
    a = envelopes[stations, times].astype(float)
    n = np.isfinite(a).any(axis=2).sum(axis=1)
    enough = 10 * (on[stations, times] & np.isfinite(a)).any(axis=2).sum(axis=1) > 7 * n
    a = np.nan_to_num(a)
    a -= a.mean(axis=2, keepdims=True)
    return enough * (a.sum(axis=1) ** 2).sum(axis=1) / (n * (a**2).sum(axis=(1, 2)))


@pytest.mark.parametrize("seed", range(8))
def test_the_kernel_equals_equation_1(seed):
    rng = np.random.default_rng(seed)
    stations, samples = rng.integers(8, 20), rng.integers(400, 2600)
    delays = rng.integers(0, 200, (rng.integers(1, 100), stations))
    envelopes = (rng.rayleigh(1, (stations, samples)) * 10.0 ** (2 * seed - 9)).astype("f4")
    on = np.ones(envelopes.shape, bool)
    if seed % 2:
        on = np.repeat(rng.random((stations, 40)) < 0.65, 70, axis=1)[:, :samples]
        envelopes *= on
    if seed % 4 > 1:
        envelopes[0], envelopes[1, 200:350] = np.nan, np.nan
    gates = on if seed % 2 else None
    semblance = Semblance(delays)
    values, node = semblance.maximum(envelopes, gates)
    assert len(values) == len(range(0, samples - delays.max() - 32, 16))
    expected = np.array([equation_1(envelopes, on, delays, w) for w in range(len(values))])
    assert values == pytest.approx(expected.max(axis=1), abs=1e-6)
    assert values == pytest.approx(expected[np.arange(len(node)), node], abs=1e-6)
    assert semblance.volume(envelopes, 5, gates) == pytest.approx(expected[5], abs=1e-6)


def test_a_node_with_its_own_array_takes_the_vote_there_too():
    rng = np.random.default_rng(0)
    delays, chosen = rng.integers(0, 99, (2, 12)), np.array([range(5), range(7, 12)])
    envelopes, on = rng.rayleigh(1, (12, 300)).astype("f4"), np.zeros((12, 300), bool)
    on[:4] = True
    expected = equation_1(envelopes[:5], on[:5], delays[:1, :5], 3)[0]
    assert expected > 0
    assert Semblance(delays, chosen).volume(envelopes, 3, on) == pytest.approx([expected, 0])


def test_identical_envelopes_give_one_and_random_ones_one_in_n():
    envelopes = np.random.default_rng(0).rayleigh(1, (10, 8000)).astype("f4")
    semblance = Semblance(np.zeros((1, 10), int))
    assert semblance.maximum(envelopes)[0].mean() == pytest.approx(0.1, rel=0.05)
    assert semblance.maximum(envelopes[[0] * 10] + 1000)[0] == pytest.approx(1, abs=1e-3)
    assert not semblance.maximum(np.ones_like(envelopes))[0].any()


@pytest.mark.parametrize(("count", "computed"), [(7, False), (8, True)])
def test_over_70_percent_of_the_stations_must_be_on(count, computed):
    on = np.repeat(np.arange(10)[:, None] < count, 33, axis=1)
    values, _ = Semblance(np.zeros((1, 10), int)).maximum(on * np.arange(33.0), on)
    assert values == pytest.approx([computed * count / 10])


def test_the_sta_follows_the_lta_and_a_trigger_lasts_until_mean_and_peak_have_fallen():
    amplitudes = np.ones(400)
    amplitudes[100:130], amplitudes[130:], amplitudes[145] = 2, 0.5, 3
    # (21 × 2 + 19) / 40 is the first STA over 1.5 times an LTA of 1.
    on = triggered(amplitudes, 40, 60, 1.5, 20, 600)
    assert list(np.flatnonzero(on)) == list(range(120, 165))


def test_a_trigger_is_ended_by_force():
    on = triggered(np.repeat([1.0, 100], [300, 1000]), 40, 200, 1.5, 20, 600)
    assert list(np.flatnonzero(on)) == list(range(300, 900))


def vertical(samples):
    return Trace(ChannelId("XX", "A", "", "HHZ"), 1_200_000_000 * NS + 3_000_000, 100.0, samples)


def test_the_envelope_of_a_tone_in_the_band_is_its_amplitude():
    times_s = np.arange(6000) / 100
    samples = 5 * np.sin(2 * np.pi * 2.5 * times_s) + 5 * np.sin(2 * np.pi * 20 * times_s) + 900
    envelope, on = gated_envelope(vertical(samples), NAKATANI, gated=False)
    assert (envelope.rate_hz, envelope.start_ns % (NS // 16), on.all()) == (16, 0, True)
    assert envelope.samples[160:-160] == pytest.approx(5, rel=0.01)


def test_the_gate_keeps_events_wherever_the_record_is_cut():
    rng = np.random.default_rng(3)
    times_s, onsets_s = np.arange(60_000) / 100, np.arange(40, 580, 47)
    level = 1 + sum(30 * (times_s >= t) * np.exp(-abs(times_s - t) / 3) for t in onsets_s)
    trace = vertical((level * rng.normal(size=len(level))).astype("f4"))
    whole, on = gated_envelope(trace, NAKATANI)
    assert on[(onsets_s + 1) * 16].all()
    assert not on[(onsets_s - 3) * 16].any()
    assert not whole.samples[~on].any()
    for cut in (5_003, 13_777, 22_801):
        piece = trace.cut(trace.time_of(cut), trace.time_of(cut + 30_000))
        span = piece.start_ns + int(NAKATANI.lead_s * NS), piece.end_ns - int(NAKATANI.tail_s * NS)
        part = gated_envelope(piece, NAKATANI).envelope
        assert part.cut(*span).samples == pytest.approx(whole.cut(*span).samples, abs=1e-4)


@pytest.mark.parametrize("count", [0, 1, 3, 50])
def test_a_scrap_of_record_leaves_the_gate_shut(count):
    envelope, on = gated_envelope(vertical(np.ones(count, "f4")), NAKATANI)
    assert len(envelope.samples) == len(on)
    assert not on.any()
