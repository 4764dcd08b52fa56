import pytest

from seisdesk.model import EventSummary, SeisDeskError
from seisdesk.model.time import parse_time
from seisdesk.seismicity.columns import EventColumns
from seisdesk.workflows.event_filter import parse_filter

EVENTS = (
    EventSummary("a", parse_time("2020-01-01"), magnitude=0.0, gap_deg=90.0, stations=("XX.ABC",)),
    EventSummary(
        "b", parse_time("2020-06-01"), "accepted", "quarry blast", magnitude=2.5, gap_deg=200.0
    ),
    EventSummary("c", parse_time("2021-01-01"), comment="Swarm?"),
)
COLUMNS = EventColumns.of(EVENTS)


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("", "abc"),
        ("gap<180", "a"),
        ("m >= 0 and gap > 100", "b"),
        ("M>-1", "ab"),
        ('type="Quarry blast"', "b"),
        ("status!=accepted", "ac"),
        ("time>2020-02-01 time<2020-12-31T23:59", "b"),
        ("swarm", "c"),
        ("abc 2020-01", "a"),
    ],
)
def test_terms_select_events(text, ids):
    assert "".join(COLUMNS.ids[parse_filter(text)(COLUMNS)]) == ids


@pytest.mark.parametrize("text", ["gap<", "gap<wide", "colour=red", "status>a", "time>soon"])
def test_a_broken_filter_is_explained(text):
    with pytest.raises(SeisDeskError):
        parse_filter(text)
