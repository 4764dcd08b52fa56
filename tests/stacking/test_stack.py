import numpy as np
import pytest

from seisdesk.stacking.stack import Stacker


def direct(functions, delays, weights):
    origins = np.arange(functions.shape[1] - delays.max())
    shifted = functions[np.arange(len(functions))[:, None], delays[:, :, None] + origins]
    return np.average(shifted.astype(float), axis=1, weights=weights)


@pytest.mark.parametrize("seed", range(12))
def test_the_maximum_is_that_of_a_search_of_all_nodes(seed):
    rng = np.random.default_rng(seed)
    nodes, traces = rng.integers(1, 400), rng.integers(1, 40)
    delays = rng.integers(0, 90, (nodes, traces)) + rng.integers(0, 50, traces)
    functions = rng.normal(seed % 3 - 1, 1, (traces, rng.integers(150, 600))).astype("f4")
    weights = rng.random(traces) if seed % 2 else None
    expected = direct(functions, delays, weights)
    stacker = Stacker(delays)
    values, node = stacker.maximum(functions, weights)
    assert values == pytest.approx(expected.max(axis=0), abs=2e-6)
    assert values == pytest.approx(expected[node, np.arange(len(node))], abs=2e-6)
    assert stacker.volume(functions, 7, weights) == pytest.approx(expected[:, 7], abs=2e-6)


@pytest.mark.parametrize("seed", range(4))
def test_each_node_can_stack_traces_of_its_own(seed):
    rng = np.random.default_rng(seed)
    delays, chosen = rng.integers(0, 90, (300, 15)), rng.random((300, 15)).argsort()[:, :6]
    functions = (rng.normal(size=(15, 400)) + rng.normal(size=(15, 1))).astype("f4")
    expected = np.array(
        [
            [functions[own, sample + row[own]].sum() / 15 for sample in range(400 - delays.max())]
            for row, own in zip(delays, chosen, strict=True)
        ]
    )
    stacker = Stacker(delays, chosen)
    assert stacker.maximum(functions)[0] == pytest.approx(expected.max(axis=0), abs=2e-6)
    assert stacker.volume(functions, 7) == pytest.approx(expected[:, 7], abs=2e-6)


def test_a_huge_spike_costs_the_samples_beside_it_no_precision():
    rng = np.random.default_rng(1)
    delays, functions = rng.integers(0, 20, (300, 8)), rng.random((8, 300), "f4")
    functions[3, 100] = 1e9
    values, _ = Stacker(delays).maximum(functions)
    assert values == pytest.approx(direct(functions, delays, None).max(axis=0), rel=1e-6)


def test_where_the_record_is_cut_changes_nothing():
    rng = np.random.default_rng(2)
    stacker, functions = Stacker(rng.integers(0, 60, (500, 12))), rng.random((12, 700), "f4")
    for whole, part in zip(
        stacker.maximum(functions), stacker.maximum(functions[:, 77:]), strict=True
    ):
        assert np.array_equal(whole[77:], part)


def test_missing_samples_count_as_zero_and_a_short_record_gives_nothing():
    stacker = Stacker(np.array([[0, 2], [1, 0]]))
    functions = np.array([[np.nan, 4, 0, 0], [2, np.inf, 1, 8]], "f4")
    assert [list(each) for each in stacker.maximum(functions)] == [[3, 6], [1, 0]]
    assert list(stacker.volume(functions, 0)) == [0.5, 3]
    assert list(stacker.maximum(functions, np.zeros(2))[0]) == [0, 0]
    assert len(stacker.maximum(functions[:, :2])[0]) == 0


@pytest.mark.parametrize("delays", [[[-1, 0]], [[0.5, 1]], [[]], [1, 2], [[0, 2**40]]])
def test_delays_that_would_read_outside_the_record_are_refused(delays):
    with pytest.raises(ValueError, match="Delays"):
        Stacker(np.array(delays))


def test_functions_and_weights_must_fit_the_delays():
    stacker, functions = Stacker(np.array([[0, 2]])), np.ones((2, 9), "f4")
    with pytest.raises(ValueError, match="2 traces"):
        stacker.maximum(functions[:1])
    with pytest.raises(ValueError, match="2 weights"):
        stacker.maximum(functions, np.ones(3))
    with pytest.raises(ValueError, match="sample 7"):
        stacker.volume(functions, 7)
