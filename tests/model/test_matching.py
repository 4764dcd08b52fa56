import pytest

from seisdesk.model import Channel, ChannelId, Station, StationIndex

NAMES = [
    ("CL", "AGE"),
    ("", "TRIZ"),
    ("NC", "CAO"),
    ("", "AK_RC01_--"),
    ("A1", "TWIN"),
    ("B2", "TWIN"),
]
INDEX = StationIndex(Station(*codes, 0, 0) for codes in NAMES)


@pytest.mark.parametrize(
    ("codes", "name"),
    [
        (("", "AGE"), "CL.AGE"),
        (("XX", "age"), "CL.AGE"),
        (("CL", "TRIZ"), "TRIZ"),
        (("", "NCCAO"), "NC.CAO"),
        (("AK", "RC01"), "AK_RC01_--"),
        (("B2", "TWIN"), "B2.TWIN"),
        (("", "TWIN"), None),
        (("", "TRZ"), None),
    ],
)
def test_partly_agreeing_codes_match_only_when_one_station_fits(codes, name):
    station = INDEX.station(ChannelId(*codes))
    assert (station and station.name) == name


def test_the_epoch_is_chosen_by_time():
    epochs = [
        Station("X", "A", 1, 0, start_ns=0, end_ns=100),
        Station("X", "A", 2, 0, start_ns=200),
    ]
    index = StationIndex(epochs)
    found = [index.station(ChannelId("X", "A"), t).latitude for t in (-5, 50, 110, 190, 999, None)]
    assert found == [1, 1, 1, 2, 2, 2]


def test_a_vertical_finds_its_metadata_under_another_letter_but_not_another_sensors():
    known = [Channel(ChannelId("X", "A", "00", code)) for code in ("DHZ", "DH1", "DDH")]
    index = StationIndex([], known)
    assert index.channel(ChannelId("X", "A", "01", "DH3")) == known[0]
    assert index.channel(ChannelId("X", "A", "00", "HNZ")) is None
