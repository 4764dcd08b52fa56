import numpy as np
import pytest
from obspy.signal.filter import bandpass, highpass
from scipy import signal

from seisdesk.model import ChannelId, SeisDeskError, Trace
from seisdesk.signal.filters import Filter, butterworth, usual_filters


def trace(samples, rate_hz=100.0):
    return Trace(ChannelId("SY", "A"), 0, rate_hz, np.asarray(samples, "f4"))


def test_filters_agree_with_obspy():
    noise = np.r_[0, np.random.default_rng(0).normal(size=2000)].astype("f4")
    assert Filter(2, 15).apply(trace(noise)).samples == pytest.approx(
        bandpass(noise, 2, 15, 100), abs=1e-5
    )
    expected = highpass(noise, 3, 100, zerophase=True)
    assert Filter(3, None, True).apply(trace(noise)).samples == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("poles", [2, 4])
@pytest.mark.parametrize(
    ("low_hz", "high_hz", "kind"),
    [(2, 15, "bp"), (0.01, 0.05, "bp"), (0.1, 49, "bp"), (30, None, "hp"), (None, 0.3, "lp")],
)
def test_the_sections_respond_as_scipys(low_hz, high_hz, kind, poles):
    corners = [each for each in (low_hz, high_hz) if each]
    theirs = signal.butter(poles, np.squeeze(corners), kind, fs=100, output="sos")
    at_hz = np.geomspace(0.003, 49.9, 200)
    found, expected = (
        signal.sosfreqz(each, at_hz, fs=100)[1]
        for each in (butterworth(low_hz, high_hz, 100, poles), theirs)
    )
    assert found == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("overwrite", [False, True])
@pytest.mark.parametrize("rate_hz", [40.0, 1000.0])
@pytest.mark.parametrize("text", ["1-", "-5", "2-15", "0.01-0.05", "-5 zero-phase"])
def test_a_trace_with_an_offset_is_filtered_as_by_scipy(text, rate_hz, overwrite):
    band, noise = Filter.parse(text), np.random.default_rng(0).normal(0, 200, 50_000).round()
    corners = [each for each in (band.low_hz, band.high_hz) if each]
    kind = "bp" if len(corners) == 2 else "hp" if band.low_hz else "lp"
    sections = signal.butter(4, np.squeeze(corners), kind, fs=rate_hz, output="sos")
    expected = signal.sosfilt(sections, noise - noise[0])
    if band.zero_phase:
        expected = signal.sosfilt(sections, expected[::-1])[::-1]
    expected += 0 if band.low_hz else noise[0] + 4e6
    given = trace(noise + 4e6, rate_hz)
    found = band.apply(given, overwrite=overwrite).samples
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6 * np.abs(expected).max())
    assert overwrite or np.array_equal(given.samples, noise + 4e6)


def test_nothing_moves_before_an_onset_whatever_the_offset():
    filtered = Filter(1, 10).apply(trace(np.r_[np.full(500, 5e6), np.full(500, 5e6 + 100)])).samples
    assert not filtered[:500].any()
    assert filtered[503] > 0


def test_corners_beyond_nyquist_do_not_break_a_slow_channel():
    slow = trace(np.random.default_rng(0).normal(size=200), 20)
    assert np.array_equal(Filter(2, 15).apply(slow).samples, Filter(2).apply(slow).samples)
    assert not Filter(12).apply(slow).samples.any()


@pytest.mark.parametrize(
    "band", [Filter(), Filter(None, 0.5), Filter(2, 15, True), *usual_filters(20)]
)
def test_a_filter_is_read_back_from_its_label(band):
    assert Filter.parse(str(band)) == band


@pytest.mark.parametrize("text", ["5", "9-3", "0-4", "-", "low", "<2-3"])
def test_a_text_that_is_no_filter_is_refused(text):
    with pytest.raises(SeisDeskError, match="not a filter"):
        Filter.parse(text)
