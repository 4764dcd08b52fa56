import pytest

from seisdesk.formats.text import decode
from seisdesk.formats.zones import to_utc, zone_named
from seisdesk.model import SeisDeskError
from seisdesk.model.time import parse_time

JAPANESE = "観測点,緯度,経度\nASO,36.6,139.4,足尾の観測点です\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(
            (JAPANESE, each)
            for each in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp932", "euc_jp")
        ),
        *(("AGE,38.2°N,Égio\n", each) for each in ("cp1252", "utf-16-le", "utf-16-be")),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_usual_encoding_and_line_end_gives_the_same_text(text, encoding, line_end):
    assert decode(text.replace("\n", line_end).encode(encoding))[0] == text


def test_binary_is_not_text():
    assert decode(bytes(range(256)) * 4) is None


def test_the_start_of_a_file_may_stop_inside_a_character():
    assert decode("ab足".encode()[:-1], whole=False) == ("ab", None)


@pytest.mark.parametrize("name", ["Asia/Tokyo", "JST", "+09:00", "UTC+9"])
def test_a_zone_is_named_in_any_usual_way(name):
    assert to_utc(parse_time("2020-01-01T09:00"), zone_named(name)) == parse_time("2020-01-01")


def test_summer_time_is_followed_and_its_repeated_hour_refused():
    zone = zone_named("Europe/Athens")
    assert to_utc(parse_time("2020-07-01T03:00"), zone) == parse_time("2020-07-01")
    with pytest.raises(ValueError, match="changed"):
        to_utc(parse_time("2020-10-25T03:30"), zone)
    with pytest.raises(SeisDeskError, match="not a time zone"):
        zone_named("Atlantis")


def test_one_stray_byte_does_not_spoil_utf8():
    assert decode("Égio Pátra Aígio\n".encode() + b"\xff")[0].startswith("Égio Pátra Aígio")


def test_an_accent_saved_apart_from_its_letter_gives_the_same_name():
    assert decode("Gene\u0300ve".encode())[0] == "Gen\u00e8ve"
