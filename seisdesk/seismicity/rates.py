"""How many events, and how much moment, a catalog gathers through time."""

import numpy as np

from seisdesk.model import Floats, Record
from seisdesk.model.moment import moment_of_magnitude

_UNITS = (("a day", 86_400.0), ("an hour", 3600.0), ("a minute", 60.0))
_FEWEST_INTERVALS = 5


def counting_unit(span_s: float) -> tuple[str, float]:
    """Days, unless the catalog is too short to have several: the words, and the seconds."""
    return next((each for each in _UNITS if span_s >= _FEWEST_INTERVALS * each[1]), _UNITS[-1])


class Counts(Record, frozen=True):
    """The UTC intervals that hold an event, by their starts in seconds since 1970."""

    starts_s: Floats
    counts: Floats
    width_s: float

    @classmethod
    def of(cls, times_s: Floats, width_s: float) -> "Counts":
        numbers, counts = np.unique(np.floor(times_s / width_s), return_counts=True)
        return cls(numbers * width_s, counts.astype(float), width_s)

    def peaks(self, edges_s: Floats) -> Floats:
        """Between each two edges, the largest count of the intervals that reach in there."""
        first = self.starts_s.searchsorted(edges_s[:-1] - self.width_s, "right")
        stop = self.starts_s.searchsorted(edges_s[1:])
        bounds = np.column_stack([first, stop]).ravel()
        return np.where(
            stop > first, np.maximum.reduceat(np.append(self.counts, 0), bounds)[::2], 0
        )


def cumulative_moment_nm(magnitudes: Floats) -> Floats:
    """Each magnitude is taken as Mw; a missing one adds nothing."""
    return np.nancumsum(moment_of_magnitude(magnitudes))
