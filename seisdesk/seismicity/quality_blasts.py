"""Places whose events keep working hours.

Squares of several sizes are laid over the epicentres, and each is given a binomial test. A square
counts a day once by day and once by night, so that one afternoon's swarm is no quarry.
"""

from itertools import product

import numpy as np

from seisdesk.model import NS, Floats
from seisdesk.model.geodesy import LocalFrame, wrapped_deg
from seisdesk.model.reading_table import Integers

from .quality_flag import Catalog, Flag

WORKING_HOURS = (7, 18)
_LEAST_DAYS = 6
_LEAST_SHARE = 0.8
_FALSE_ALARMS = 0.05
"""The chance, at most, that a catalog with no daily rhythm has a square flagged."""


def local_days(catalog: Catalog) -> Floats:
    """Days since 1970 in mean solar time at each epicentre."""
    longitude = wrapped_deg(catalog.longitude)
    return catalog.readings.event_time_ns / (86_400 * NS) + longitude / 360


def blast_flags(catalog: Catalog) -> list[Flag]:
    """A flag for each daytime cluster, of those of its events that still pass for earthquakes."""
    from scipy.special import bdtrc

    located = np.flatnonzero(np.isfinite(catalog.latitude))
    if len(located) < _LEAST_DAYS:
        return []
    days, fractions = np.divmod(local_days(catalog)[located], 1)
    daytime = (fractions * 24 >= WORKING_HOURS[0]) & (fractions * 24 < WORKING_HOURS[1])
    weekday = daytime & ((days + 3) % 7 < 5)
    day_share = (WORKING_HOURS[1] - WORKING_HOURS[0]) / 24
    day = (days - days.min()).astype(np.int64)
    span = int(day.max()) + 1

    widest_km = float(np.clip(catalog.radius_km / 2, 0.01, 16.0))
    found: list[tuple[float, Integers]] = []
    tests = 0
    for halvings, shift in product(range(4), product((0.0, 0.5), repeat=2)):
        x, y = np.floor(catalog.plan_km[located] * 2**halvings / widest_km + shift).T
        _, square = np.unique(x * 1e8 + y, return_inverse=True)
        for working, chance in ((daytime, day_share), (weekday, day_share * 5 / 7)):
            visits = np.unique((square * span + day) * 2 + working)
            n, k = np.bincount(visits // (2 * span)), np.bincount(visits // (2 * span), visits % 2)
            tests += int((n >= _LEAST_DAYS).sum())
            for i in np.flatnonzero((k >= _LEAST_DAYS) & (k >= _LEAST_SHARE * n)).tolist():
                if (p := bdtrc(k[i] - 1, int(n[i]), chance)) < _FALSE_ALARMS / max(tests, 1):
                    found.append((p, np.flatnonzero(square == i)))

    # The surest square founds a cluster, and those that overlap it join it.
    cluster = np.full(len(located), -1)
    for number, (p, members) in enumerate(sorted(found, key=lambda each: each[0])):
        if p < _FALSE_ALARMS / tests:
            taken = cluster[members] >= 0
            cluster[members[~taken]] = cluster[members[taken]].min() if taken.any() else number
    flags = []
    for number in np.unique(cluster[cluster >= 0]):
        members, by_day = located[cluster == number], located[(cluster == number) & daytime]
        suspects = by_day[catalog.natural[by_day]]
        if not len(suspects):
            continue
        centre = LocalFrame.around(catalog.latitude[members], catalog.longitude[members])
        reason = (
            f"{len(by_day)} of {len(members)} events near {centre.latitude:.3f}°,"
            f" {centre.longitude:.3f}° fall between {WORKING_HOURS[0]}:00 and {WORKING_HOURS[1]}:00"
            " local solar time, as blasts do."
        )
        if len(depths := catalog.depth_km[by_day][np.isfinite(catalog.depth_km[by_day])]):
            reason += f" Their median depth is {np.median(depths):.1f} km."
        if marked := len(by_day) - len(suspects):
            reason += f" Already given another type: {marked}; still earthquakes: {len(suspects)}."
        flags.append(
            Flag("blasts", reason, tuple(suspects.tolist()), cluster=tuple(members.tolist()))
        )
    return flags
