"""What an analyst has set for the P pulses of an event."""

from .record import Record


class PulseAdjustment(Record, frozen=True):
    """One station's departures from the defaults."""

    station: str
    window_s: tuple[float, float] | None = None
    """The part to fit, relative to the P pick."""
    q: float | None = None
