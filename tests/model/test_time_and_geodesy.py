import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy import UTCDateTime
from obspy.geodetics import degrees2kilometers, locations2degrees

from seisdesk.model.geodesy import LocalFrame, azimuthal_gap, distance_azimuth
from seisdesk.model.time import display_time, format_time, parse_time


@given(st.integers(-2 * 10**15, 4 * 10**15))
def test_times_are_written_as_obspy_writes_them_and_read_back(microseconds):
    time_ns = microseconds * 1000
    assert format_time(time_ns) == str(UTCDateTime(ns=time_ns))
    assert parse_time(format_time(time_ns)) == time_ns


def test_a_zone_in_the_text_wins_over_the_given_one():
    noon = parse_time("2020-01-01T12:00Z", 3600)
    assert noon == parse_time("2020/1/1 21:00:00+09:00") == parse_time("2020-01-01 08:30", -12600)
    assert noon == parse_time("2020-01-01T08:30-0330") == parse_time("2020-01-01 11:59:60,0")


def test_rounding_carries_into_the_next_year():
    assert display_time(parse_time("1999-12-31T23:59:59.996")) == "2000-01-01 00:00:00.00"


@pytest.mark.parametrize("text", ["", "01/02/2020", "2020-02-30", "2020-01-01T25:00", "0001-01-01"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(ValueError, match=r"time|day|year"):
        parse_time(text)


@given(st.floats(-85, 85), st.floats(-180, 180), st.floats(-300, 300), st.floats(-300, 300))
def test_the_local_plane_is_true_from_its_centre_anywhere(latitude, longitude, east, north):
    frame = LocalFrame(latitude, longitude)
    place = frame.to_degrees(east, north)
    assert np.array(frame.to_km(*place)) == pytest.approx([east, north], abs=1e-6)
    on_sphere = degrees2kilometers(locations2degrees(latitude, longitude, *place))
    assert distance_azimuth(latitude, longitude, *place)[0] == pytest.approx(
        on_sphere, rel=0.006, abs=1e-6
    )


def test_a_network_across_the_date_line_has_its_centre_there():
    assert abs(LocalFrame.around([-17, -17], [179.5, -179.5]).longitude) == pytest.approx(180)


def test_the_gap_may_span_north():
    assert (azimuthal_gap([100, 170, 250]), azimuthal_gap([5]), azimuthal_gap([])) == (
        210,
        360,
        360,
    )
