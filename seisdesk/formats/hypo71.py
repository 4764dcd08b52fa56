"""HYPO71 phase files (Lee and Lahr 1975): a card a station, and a card with none after an event.

Columns: 1-4 station; 5-8 P onset, phase, first motion and weight; 10-19 yymmddhhmm; 20-24 P
seconds; 32-36 S seconds from the same minute; 37-40 S remark; 66-70 clock correction; 71-75 the
duration from P to the end of the coda.
"""

import re

from seisdesk.model import ChannelId, Event, Pick
from seisdesk.model.event import CODA_END
from seisdesk.model.time import calendar_ns, to_ns

from .contents import Contents
from .fields import full_year, number
from .readings import counted_once, onset_of, polarity_of
from .source import Source

UNCERTAINTIES_S = (0.05, 0.1, 0.2, 0.4, 0.8)
"""Of weight codes 0 to 4. A reading of weight 4 or more is not used."""

_CARD = re.compile(
    r".{4}[ A-Za-z(][ Pp].[ \d].[ \d]\d[ 01]\d[ 0-3]\d[ 0-2][ \d][ 0-6][ \d][ \d.]{4}"
)


def recognise(source: Source) -> bool:
    cards = [line for line in source.head_lines if line[:4].strip() and line[0] != "#"][:50]
    found = sum(bool(_CARD.match(card)) and card[5] != " " for card in cards)
    return found > 0 and 2 * found >= len(cards)


def read(source: Source) -> Contents:
    groups: list[list[Pick]] = [[]]
    for line, card in source.lines():
        if not card[:4].strip() and not _CARD.match(card.lstrip()):
            groups.append([])
        elif not card.startswith("#"):
            try:
                groups[-1] += _picks(card.ljust(80), source)
            except ValueError as error:
                source.skip(line, error)
    return Contents(events=tuple(Event("", counted_once(g, source)) for g in groups if g))


def _picks(card: str, source: Source) -> list[Pick]:
    if not _CARD.match(card) or "\t" in card.rstrip() or not card[:4].strip():
        raise ValueError("it does not keep to the columns of a HYPO71 phase card")
    year, month, day, hour, minute = (int(card[at : at + 2].strip() or 0) for at in range(9, 19, 2))
    minute_ns = source.utc(calendar_ns(full_year(year), month, day, hour, minute))
    minute_ns += to_ns(_seconds(card[65:70], "clock correction") or 0)
    channel = ChannelId("", card[:4].strip())
    p_s, s_s = _seconds(card[19:24], "P time"), _seconds(card[31:36], "S time")
    # Weight 9 marks a station without absolute time, of which only S-P means anything.
    timed = card[7] != "9"
    if not timed:
        source.note(f"{channel.station} has weight 9 (no absolute time); its picks are not used")
    picks = []
    if p_s is not None and (p_s or card[4:7].strip()):
        picks.append(_pick(channel, "P", minute_ns + to_ns(p_s), card[4:8], timed))
        if card[70:75].strip() and (duration_s := number(card[70:75], "duration")) > 0:
            picks.append(Pick("", channel, CODA_END, minute_ns + to_ns(p_s + duration_s)))
    if s_s is not None and (s_s or (card[36:38].strip() and (p_s or 0) > 30)):
        if p_s is not None and s_s < p_s:
            s_s += 60
            source.note(f"S is before P at {channel.station}; taken to be in the next minute")
        picks.append(_pick(channel, "S", minute_ns + to_ns(s_s), card[36:40], timed))
    return picks


def _seconds(field: str, what: str) -> float | None:
    """Fortran's F5.2: without a decimal point, the last two digits are hundredths."""
    if not field.strip():
        return None
    return (
        number(field, what)
        if "." in field
        else number(field.lstrip().replace(" ", "0"), what) / 100
    )


def _pick(channel: ChannelId, phase: str, time_ns: int, remark: str, timed: bool) -> Pick:
    weight = int(number(remark[3].strip() or "0", "weight"))
    uncertainty_s = UNCERTAINTIES_S[min(weight, 4)]
    return Pick(
        "",
        channel,
        phase,
        time_ns,
        uncertainty_s,
        uncertainty_s,
        polarity_of(remark[2]),
        onset_of(remark[0]),
        used=timed and weight < 4,
    )
