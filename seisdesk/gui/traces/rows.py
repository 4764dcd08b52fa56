"""What a trace view is given to draw."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisdesk.model import NS, ChannelId, Pick, Trace
from seisdesk.model.waveform import Envelope


@dataclass(frozen=True, eq=False)
class Row:
    """One channel at height `y` (downwards), with x counted in seconds from `zero_ns`."""

    station: str
    channel: ChannelId
    label: str
    y: float
    zero_ns: int
    traces: Sequence[Trace] = ()
    note: str = ""
    """Written inside the row: its orientation, or why it is empty."""
    scale_group: str | None = None
    """Rows of one group share a scale; any other row fills its own height."""
    units_per_count: float = 1.0
    envelopes: Sequence[Envelope] = ()
    """They stand for samples that are too many to draw."""
    full_scale: float | None = None
    """The swing that fills the row, where it must not follow what is in view."""

    @property
    def filled(self) -> bool:
        return bool(self.traces or self.envelopes)

    def x_of(self, time_ns: int) -> float:
        return (time_ns - self.zero_ns) / NS

    def time_at(self, x: float) -> int:
        return self.zero_ns + round(x * NS)


@dataclass(frozen=True, eq=False)
class Mark:
    """A pick on a row or, with no pick, a predicted arrival."""

    row: Row
    phase: str
    time_ns: int
    pick: Pick | None = None
    echo: bool = False
    """The pick was made on another of the station's rows."""
    selected: bool = False
