"""A catalog's P and S readings as arrays, for whatever studies stations across many events."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .record import Floats

Integers = NDArray[np.integer]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class ReadingTable:
    """One row for each event, station and wave that has a pick in use. Missing is NaN.

    Rows follow the order of the events, and `event` and `station` index `event_ids` and `stations`.
    """

    event_ids: tuple[str, ...]
    event_time_ns: Integers
    """Of each event: its origin time, or its first pick if it has no origin."""
    stations: tuple[str, ...]
    event: Integers
    station: Integers
    is_s: Mask
    travel_time_s: Floats
    """Observed, from `event_time_ns`, with the station's delay still in it."""
    residual_s: Floats
    """Observed minus computed."""
    weight: Floats
    sigma_s: Floats
    distance_km: Floats
    azimuth_deg: Floats
    """From the epicentre to the station."""
    takeoff_deg: Floats
    polarity: Integers
    """1 for up, -1 for down, 0 if it was not read."""

    def __len__(self) -> int:
        return len(self.event)

    @property
    def time_ns(self) -> Integers:
        """Of each pick."""
        return self.event_time_ns[self.event] + np.rint(self.travel_time_s * 1e9).astype(np.int64)

    @cached_property
    def event_starts(self) -> Integers:
        """The rows of event i run from entry i up to entry i + 1."""
        return np.searchsorted(self.event, np.arange(len(self.event_ids) + 1))

    @cached_property
    def station_rows(self) -> list[Integers]:
        """The rows of each station, in the order of the events."""
        order = np.argsort(self.station, kind="stable")
        ends = np.cumsum(np.bincount(self.station, minlength=len(self.stations)))
        return list(np.split(order, ends)[:-1])

    @cached_property
    def pairs(self) -> tuple[Integers, Integers]:
        """The P row and the S row wherever a station has both for one event."""
        key = self.event.astype(np.int64) * len(self.stations) + self.station
        p, s = np.flatnonzero(~self.is_s), np.flatnonzero(self.is_s)
        _, of_p, of_s = np.intersect1d(key[p], key[s], assume_unique=True, return_indices=True)
        return p[of_p], s[of_s]

    @cached_property
    def s_minus_p_s(self) -> Floats:
        """For each of `pairs`."""
        p, s = self.pairs
        return self.travel_time_s[s] - self.travel_time_s[p]

    def slopes(self, rows: Integers, vp_vs: float) -> tuple[Floats, Floats, Floats]:
        """How much sooner these waves come for a move of the source east, north and down.

        The unit is the P slowness at the source, on which no residual after a refit depends.
        """
        azimuth, takeoff = (
            np.radians(each[rows], dtype=float) for each in (self.azimuth_deg, self.takeoff_deg)
        )
        slowness = np.where(self.is_s[rows], vp_vs, 1.0)
        level = slowness * np.sin(takeoff)
        return level * np.sin(azimuth), level * np.cos(azimuth), slowness * np.cos(takeoff)

    def rows_of(self, station: int, wave: str) -> Integers:
        rows = self.station_rows[station]
        return rows[self.is_s[rows] == (wave == "S")]
