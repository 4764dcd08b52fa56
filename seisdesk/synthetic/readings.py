"""What a careful analyst would read from a synthetic survey."""

import math
from collections import defaultdict
from collections.abc import Iterable

from seisdesk.model import ChannelId, Event, Magnitude, Pick
from seisdesk.model.time import to_ns

from .survey import LABEL, NETWORK, Survey, TrueOnset

_READABLE_SNR = {"P": 2.5, "S": 2.0}
_IMPULSIVE_SNR = 5.0
_FEWEST_STATIONS = 3


def read_events(survey: Survey, onsets: Iterable[TrueOnset]) -> list[Event]:
    """An event, with picks but no origin, for each source that three stations show.

    A pick is the onset in the waveform plus Gaussian noise of its stated uncertainty. Where a
    clock drifts, that uncertainty also holds the clock's scatter about its mean error.
    """
    wander_s = {s.station: s.clock_drift * survey.duration_s / math.sqrt(12) for s in survey.sites}
    picks = defaultdict(list)
    for onset in onsets:
        if onset.phase in _READABLE_SNR and onset.snr and onset.snr >= _READABLE_SNR[onset.phase]:
            picks[onset.source_id].append(_pick(survey, onset, onset.snr, wander_s[onset.station]))
    return [
        Event(
            source.id,
            tuple(picks[source.id]),
            magnitudes=(Magnitude(source.moment_magnitude, "Mw", author=LABEL),),
            event_type="earthquake",
            comment=LABEL,
        )
        for source in survey.sources
        if len({pick.channel.station for pick in picks[source.id]}) >= _FEWEST_STATIONS
    ]


def _pick(survey: Survey, onset: TrueOnset, snr: float, wander_s: float) -> Pick:
    is_p = onset.phase == "P"
    reading_s = round((0.02 + 0.3 / snr) * (1 if is_p else 1.5), 2)
    uncertainty_s = round(math.hypot(reading_s, wander_s), 2)
    pick_id = f"{onset.source_id}-{onset.station}-{onset.phase}"
    error_s = round(survey.random("reading", pick_id).normal(0, reading_s), 4)
    # Near a node the direct pulse is lost in the scattered waves, however strong those are.
    clear = abs(onset.radiation) > 0.15 and snr * abs(onset.radiation) >= _IMPULSIVE_SNR
    return Pick(
        pick_id,
        ChannelId(NETWORK, onset.station, "", "EHZ" if is_p else "EH1"),
        onset.phase,
        onset.recorded_ns + to_ns(error_s),
        uncertainty_s,
        uncertainty_s,
        polarity=onset.polarity if clear else None,
        onset="impulsive" if clear else "emergent",
        mode="automatic",
        author=LABEL,
    )
