import numpy as np

from seisdesk.signal.clipping import is_clipped


def test_a_cut_wave_is_clipped_but_a_whole_or_a_dead_one_is_not():
    wave = 1000 * np.sin(0.7 * np.arange(300)) * np.hanning(300)
    assert is_clipped(wave.clip(-500, 500), 0, 299)
    assert not is_clipped(wave, 0, 299)
    assert not is_clipped(np.zeros(300), 0, 299)
