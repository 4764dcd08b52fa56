import numpy as np

from seisdesk.model import NS, ChannelId, Trace
from seisdesk.signal.filters import Filter
from seisdesk.stacking.onset_functions import onset_function


def function_of(samples, rate_hz):
    trace = Trace(ChannelId("SY", "A"), 0, rate_hz, samples.astype("f4"))
    return onset_function([trace], Filter(2, 16), 1.0, 0, NS // 4, 240)


def test_a_small_sharp_onset_stands_out_of_a_louder_low_coda():
    times_s = np.arange(6000) / 100
    noise, event = np.random.default_rng(0).normal(size=(2, 6000))
    coda = 30 * np.sin(2 * np.pi * 2.5 * times_s) * np.exp((30 - times_s) / 20)
    function = function_of(coda + noise + 10 * event * (times_s >= 30), 100.0)
    assert abs(20 + np.nanargmax(function[20:]) - 120) <= 2
    assert function[120] > 5 * function[20:110].max()


def test_octaves_that_a_slow_channel_lacks_are_not_a_gap():
    samples = np.random.default_rng(0).normal(size=600) * np.repeat([1, 20], 300)
    assert function_of(samples, 10.0)[120] > 0.5
