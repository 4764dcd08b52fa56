"""An instrument's clock against the true time (Hirata 1985, chapter 3)."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .errors import SeisDeskError
from .matching import NameIndex
from .record import Record
from .station import ChannelId, station_name
from .time import NS, display_time, to_ns
from .waveform import Segment, Trace

UNDATED = 0
"""The instrument time of a constant offset for which none was given."""

_STEEPEST = 0.1
"""No clock gains or loses more than this share of the time: such a pair of points is a slip."""
_LARGEST_SKEW_S = 3600.0


class ClockPoint(NamedTuple):
    """What the instrument's clock and a true one read at the same moment."""

    instrument_ns: int
    true_ns: int

    @property
    def offset_s(self) -> float:
        """What is added to the instrument's time; negative for a clock that is ahead."""
        return (self.true_ns - self.instrument_ns) / NS


class Clock(Record, frozen=True):
    """Linear between its points, which are in time order, and beyond the ends.

    One point is a constant offset, and none a clock that is right.
    """

    network: str
    station: str
    points: tuple[ClockPoint, ...] = ()
    skews_s: dict[str, float] = {}  # noqa: RUF012 (msgspec copies an empty default)
    """By channel code: how much later than its time stamps a channel is sampled."""
    edited: bool = False
    """The analyst has typed in it, so an import leaves it alone."""

    @property
    def name(self) -> str:
        return station_name(self.network, self.station)

    def check(self) -> None:
        """Raise a `SeisDeskError` unless this can be a clock."""
        if any(abs(time_ns) >= 2**63 for point in self.points for time_ns in point):
            raise SeisDeskError(f"the clock of {self.name} has a time outside 1678 to 2261")
        if self.points[1:] and any(point.instrument_ns == UNDATED for point in self.points):
            raise SeisDeskError(f"the clock of {self.name} has several offsets: each needs a time")
        for first, second in pairwise(self.points):
            span_s = (second.instrument_ns - first.instrument_ns) / NS
            change_s = abs(second.offset_s - first.offset_s)
            if not change_s < _STEEPEST * span_s:
                raise SeisDeskError(
                    f"the clock of {self.name} cannot drift by {change_s:g} s in the {span_s:g} s"
                    f" after {display_time(first.instrument_ns)}"
                )
        for code, skew_s in self.skews_s.items():
            if not abs(skew_s) <= _LARGEST_SKEW_S:
                raise SeisDeskError(f"{skew_s:g} s cannot be the skew of {self.name} {code}")

    def true_ns(self, instrument_ns: int, channel: str = "") -> int:
        return _along(self.points, instrument_ns) + self._skew_ns(channel)

    def instrument_ns(self, true_ns: int, channel: str = "") -> int:
        inverse = [(point.true_ns, point.instrument_ns) for point in self.points]
        return _along(inverse, true_ns - self._skew_ns(channel))

    def true_traces(self, trace: Trace) -> Iterator[Trace]:
        """The same samples with a true start and rate, divided where the drift changes."""
        for first_ns, last_ns, pace in self._stretches(trace.start_ns, trace.end_ns):
            # `cut` takes in a sample that is one nanosecond outside.
            part = trace.cut(first_ns, last_ns if last_ns == trace.end_ns else last_ns - 2)
            if len(part.samples):
                start_ns = self.true_ns(part.start_ns, trace.channel.channel)
                yield Trace(trace.channel, start_ns, trace.rate_hz / pace, part.samples)

    def true_segments(self, segment: Segment) -> Iterator[Segment]:
        """A segment in true time, divided where the drift changes."""
        code = segment.channel.channel
        for first_ns, last_ns, pace in self._stretches(segment.start_ns, segment.end_ns):
            ends = self.true_ns(first_ns, code), self.true_ns(last_ns, code)
            yield Segment(segment.channel, *ends, segment.rate_hz / pace)

    def _stretches(self, start_ns: int, end_ns: int) -> Iterator[tuple[int, int, float]]:
        """Instrument times between which the drift is steady, and true seconds to one of its."""
        bends = (p.instrument_ns for p in self.points[1:-1] if start_ns < p.instrument_ns <= end_ns)
        edges = [start_ns, *bends]
        for first_ns, next_ns in zip(edges, [*edges[1:], end_ns + 1], strict=True):
            pace = 1.0
            if len(self.points) > 1:
                (x0, y0), (x1, y1) = _pair(self.points, first_ns)
                pace = (y1 - y0) / (x1 - x0)
            yield first_ns, next_ns - 1, pace

    def _skew_ns(self, channel: str) -> int:
        """A pick's code may name only the component, and so may a skew's."""
        if channel in self.skews_s:
            return to_ns(self.skews_s[channel])
        component = ChannelId("", "", "", channel).component
        for code, skew_s in self.skews_s.items():
            partial = min(len(code), len(channel)) == 1
            if partial and component and ChannelId("", "", "", code).component == component:
                return to_ns(skew_s)
        return 0


def _pair(points: Sequence[tuple[int, int]], x: int) -> Sequence[tuple[int, int]]:
    after = bisect_right(points, x, 1, len(points) - 1, key=lambda point: point[0])
    return points[after - 1 : after + 1]


def _along(points: Sequence[tuple[int, int]], x: int) -> int:
    """Piecewise linear, in integers: a float cannot hold a date to the nanosecond."""
    x = int(x)
    if len(points) < 2:
        return x + sum(y0 - x0 for x0, y0 in points)
    (x0, y0), (x1, y1) = _pair(points, x)
    return y0 + ((x - x0) * (y1 - y0) + (x1 - x0) // 2) // (x1 - x0)


class ClockIndex:
    """A project's clocks, looked up by loosely matching codes."""

    def __init__(self, clocks: Iterable[Clock]) -> None:
        self._clocks = {(clock.network, clock.station): clock for clock in clocks}
        self._names = NameIndex(self._clocks)

    def __bool__(self) -> bool:
        return bool(self._clocks)

    def of(self, codes: ChannelId) -> Clock | None:
        found = self._names.find(codes.network, codes.station)
        return self._clocks[found] if found else None

    def true_ns(self, channel: ChannelId, instrument_ns: int) -> int:
        clock = self.of(channel)
        return clock.true_ns(instrument_ns, channel.channel) if clock else instrument_ns

    def instrument_ns(self, channel: ChannelId, true_ns: int) -> int:
        clock = self.of(channel)
        return clock.instrument_ns(true_ns, channel.channel) if clock else true_ns
