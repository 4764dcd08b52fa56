import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QColor

from seisdesk.gui.theme import theme
from seisdesk.gui.traces.raster import column_extremes, read_only
from seisdesk.gui.traces.rows import Row
from seisdesk.gui.traces.view import TraceView
from seisdesk.model import NS, ChannelId, Trace

CODES = ChannelId("SY", "A", "", "HHZ")


@given(st.integers(1, 300), st.floats(-50, 320), st.floats(0.05, 40))
def test_column_extremes_equal_those_of_the_interpolated_curve(count, left, step):
    samples = np.random.default_rng(count).normal(size=count).astype("f4")
    low, high = np.full(20, np.inf, "f4"), np.full(20, -np.inf, "f4")
    column_extremes(read_only(samples), left, step, low, high)
    for column in range(20):
        begin, end = left + column * step, left + (column + 1) * step
        if end < -1e-6 or begin > count - 1 + 1e-6:
            assert low[column] > high[column]
        elif end > 1e-6 and begin < count - 1 - 1e-6:
            places = np.clip([begin, end, *np.arange(np.ceil(begin), end)], 0, count - 1)
            values = np.interp(places, np.arange(count), samples)
            assert (low[column], high[column]) == pytest.approx(
                (values.min(), values.max()), abs=1e-4
            )


def inked(view, row, time_ns):
    """The heights at which the picture is dark in the column of an instant."""
    image, place = view.viewport().grab().toImage(), view.position_of(row, time_ns)
    half = int(view.half_height / view.frame.y_per_pixel)
    return [
        -dy
        for dy in range(-half, half)
        if any(
            QColor(image.pixel(int(place.x()) + dx, int(place.y()) + dy)).lightness() < 200
            for dx in (-1, 0, 1)
        )
    ]


@pytest.fixture
def view(qtbot):
    view = TraceView("test")
    qtbot.addWidget(view)
    view.resize(600, 300)
    view.show()
    return view


@pytest.mark.parametrize("span_s", [1000, 1])
def test_a_one_sample_spike_points_up_and_a_gap_is_blank_at_any_zoom(view, span_s):
    assert not theme.dark
    spike = np.zeros(50_000, "f4")
    spike[-10] = 1
    later_ns = 500 * NS + span_s * NS // 4
    traces = [Trace(CODES, 0, 100, spike), Trace(CODES, later_ns, 100, np.zeros(50_000, "f4"))]
    row = Row("A", CODES, "A", 0, 500 * NS, traces)
    view.set_rows([row])
    view.set_row_range(*view.extent)
    view.set_time_range(-span_s / 2, span_s / 2)
    assert max(inked(view, row, traces[0].time_of(49_990))) > 100
    assert inked(view, row, 500 * NS + span_s * NS // 8) == []
    assert 0 < len(inked(view, row, later_ns + span_s * NS // 8)) < 4


def test_rows_of_one_scale_group_keep_their_true_ratio(view):
    wave = np.sin(np.arange(20_000), dtype="f4")
    rows = [
        Row("A", CODES, "A", y, 0, [Trace(CODES, 0, 100, wave * counts)], "", "m/s", gain)
        for y, (counts, gain) in enumerate([(1000, 1.0), (4000, 1 / 16)])
    ]
    view.set_rows(rows)
    view.set_row_range(*view.extent)
    view.set_time_range(0, 200)
    large, small = (len(inked(view, row, 100 * NS)) for row in rows)
    assert large / small == pytest.approx(4, rel=0.1)


def test_a_glitch_does_not_flatten_the_trace(view):
    wave = np.sin(np.arange(20_000), dtype="f4")
    wave[-5] = 1e5
    row = Row("A", CODES, "A", 0, 0, [Trace(CODES, 0, 100, wave)])
    view.set_rows([row])
    view.set_row_range(*view.extent)
    view.set_time_range(0, 200)
    heights = inked(view, row, 100 * NS)
    assert min(heights) < -30 < 30 < max(heights)
