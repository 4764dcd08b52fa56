"""Readings that disagree with the rest: residuals, S-P times and polarities."""

import math

import numpy as np

from seisdesk.model import Floats
from seisdesk.model.reading_table import Mask, ReadingTable
from seisdesk.model.time import display_time

from .quality_flag import Flag, seconds_text
from .quality_scatter import best_run, group_medians, outlier_limits, scatter


def residual_flags(table: ReadingTable, residuals: Floats, explained: Mask) -> list[Flag]:
    """Picks far from their station's usual residual, and stations that are always far off.

    Rows that are `explained` by another flag are passed over. An event gets one flag at most.
    """
    flags: list[Flag] = []
    excess, medians, limits = np.zeros((3, len(table)))
    for wave in "PS":
        rows = np.flatnonzero(np.isfinite(residuals) & ~explained & (table.is_s == (wave == "S")))
        if len(rows) < 10:
            continue
        terms = np.nan_to_num(group_medians(residuals[rows], table.station[rows], 5))
        medians[rows], misfits = terms, residuals[rows] - terms
        limits[rows] = outlier_limits(misfits, table.travel_time_s[rows])
        excess[rows] = np.abs(misfits) / limits[rows]
        # Station terms are ordinary; only one that stands out among the others is reported.
        stations, first = np.unique(table.station[rows], return_index=True)
        usual = max(scatter(terms[first]), scatter(misfits))
        for station, term in zip(stations.tolist(), terms[first].tolist(), strict=True):
            if abs(term) > 7 * usual and all(flag.station != station for flag in flags):
                reason = (
                    f"{wave} residuals centre on {seconds_text(term, '+')}, where stations differ"
                    f" by about {seconds_text(usual)}. Check its clock, position and delay."
                )
                events = tuple(table.event[table.rows_of(station, wave)].tolist())
                flags.append(Flag("station-residual", reason, events, station, term))

    odd = np.flatnonzero(excess > 1)
    odd = odd[np.argsort(-excess[odd])]
    _, worst, counts = np.unique(table.event[odd], return_index=True, return_counts=True)
    for row, count in zip(odd[worst].tolist(), counts.tolist(), strict=True):
        size = float(residuals[row])
        reason = (
            f"{'S' if table.is_s[row] else 'P'} residual of {seconds_text(size, '+')}, where this"
            f" station's lie within {seconds_text(limits[row])}"
            f" of {seconds_text(medians[row], '+')}."
        )
        if count > 1:
            reason += f" It is the worst of {count} such picks in this event."
        flags.append(
            Flag("residual", reason, (int(table.event[row]),), int(table.station[row]), size)
        )
    return flags


def wadati_flags(table: ReadingTable, explained: Mask) -> tuple[list[Flag], Floats]:
    """S before P, and S-P times off their event's Wadati line; neither needs a location.

    The slope is the whole catalog's, and each station keeps its usual offset, such as sediments
    give. Also returns the S-P time on the line for each of the table's `pairs`, NaN without one.
    """
    (p, _), lags = table.pairs, table.s_minus_p_s
    flags = [
        Flag(
            "s-before-p",
            f"S is picked {seconds_text(-lag)} before P." if lag else "S is picked at the P time.",
            (int(table.event[row]),),
            int(table.station[row]),
            lag,
        )
        for row, lag in zip(p[lags <= 0].tolist(), lags[lags <= 0].tolist(), strict=True)
    ]
    on_line = np.full(len(p), np.nan)
    sound = (lags > 0) & ~explained[p]
    counts = np.bincount(table.event[p[sound]], minlength=len(table.event_ids))
    pairs = np.flatnonzero(sound & (counts[table.event[p]] >= 3))
    rows, lag = p[pairs], lags[pairs]
    event, station, p_s = table.event[rows], table.station[rows], table.travel_time_s[rows]
    if len(pairs) < 10:
        return flags, on_line
    run, rise = p_s - group_medians(p_s, event, 1), lag - group_medians(lag, event, 1)
    long = (np.abs(run) >= np.median(np.abs(run))) & (run != 0)
    if not long.any():
        return flags, on_line
    slope = float(np.median(rise[long] / run[long]))
    reduced = lag - slope * p_s
    on_line[pairs] = slope * p_s + group_medians(reduced, event, 1)
    reduced -= np.nan_to_num(group_medians(lag - on_line[pairs], station, 5))
    misfits = reduced - group_medians(reduced, event, 1)
    # The reading that is its event's median fits exactly, and says nothing of the scatter.
    telling = np.flatnonzero(misfits)
    limits = outlier_limits(misfits[telling], lag[telling])
    for i in telling[np.abs(misfits[telling]) > limits].tolist():
        size = float(misfits[i])
        reason = (
            f"S-P of {seconds_text(lag[i])} is {seconds_text(abs(size))} too"
            f" {'long' if size > 0 else 'short'} for the Wadati line (Vp/Vs {1 + slope:.2f}):"
            " one of the two picks may be on another phase."
        )
        flags.append(Flag("wadati", reason, (int(event[i]),), int(station[i]), size))
    return flags, on_line


def polarity_flags(table: ReadingTable, agreement: Floats) -> list[Flag]:
    """Stations whose first motions contradict the expected ones, always or for a time.

    `agreement` is 1 or -1 for each row, or 0 where nothing is expected. The test is the likelihood
    ratio of a reversed stretch to none, for readings that err as often as the catalog's do.
    """
    if not agreement.any():
        return []
    wrong = float(np.clip((agreement < 0).sum() / np.count_nonzero(agreement), 0.15, 0.4))
    flags = []
    for station, rows in enumerate(table.station_rows):
        tested = rows[agreement[rows] != 0]
        start, end, excess = best_run(-agreement[tested])
        if excess * math.log((1 - wrong) / wrong) < math.log(len(tested) or 1) + 7:
            continue
        # A few agreements at either end are no sign that the wiring changed.
        start = start if agreement[tested[:start]].sum() > 3 else 0
        end = end if agreement[tested[end:]].sum() > 3 else len(tested)
        stretch = tested[start:end]
        against = table.event[stretch[agreement[stretch] < 0]].tolist()
        if len(against) < 0.7 * len(stretch):
            continue
        first, last = table.event[stretch[[0, -1]]].tolist()
        when = "".join(
            f" {word} {display_time(int(table.event_time_ns[event]), 0)}"
            for word, event, said in (("from", first, start), ("until", last, end < len(tested)))
            if said
        )
        reason = (
            f"{len(against)} of {len(stretch)} first motions{when} contradict the mechanisms that"
            " the other stations give: the vertical may be wired in reverse."
        )
        flags.append(Flag("polarity", reason, tuple(against), station, begins=first))
    return flags
