import pytest
from PySide6.QtWidgets import QInputDialog

from seisdesk.gui.zone import zone


def choose(analyst, text):
    analyst.window.status.zone.click()
    dialog = analyst.window.findChildren(QInputDialog)[-1]
    dialog.setTextValue(text)
    dialog.accept()
    analyst.settle()


def test_times_are_shown_in_the_chosen_zone_and_stored_in_utc(analyst):
    before = analyst.stored
    assert analyst.window.status.zone.text() == "UTC"
    choose(analyst, "Mars")
    assert "not a time zone" in analyst.message
    choose(analyst, "jst")
    assert analyst.window.status.zone.text() == "JST"
    table = analyst.pick.events.table
    assert (table.columns[1].heading, table.columns[1].text(table.records[0])) == (
        "Time (JST)",
        "2020-03-01 21:00:20",
    )
    assert analyst.pick.origin.lines[0].text().startswith("2020-03-01 21:00:")
    assert analyst.stored == before
    assert zone.parse(zone.time(before.time_ns, 9)) == before.time_ns


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Europe/Zurich", ("UTC+01:00", 3600)), ("-3:30", ("UTC-03:30", -12600)), ("GMT", ("UTC", 0))],
)
def test_a_zone_is_named_by_its_standard_offset(text, expected):
    assert zone.resolve(text) == zone.resolve(expected[0]) == expected
