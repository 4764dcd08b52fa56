"""One line of a station's event list."""

from .record import Record
from .station import ChannelId


class Trigger(Record, frozen=True):
    """A time for which one channel's STA/LTA stayed up (Hirata 1985, section 3-3-2).

    Amplitudes are of the filtered and rectified trace, in counts.
    """

    channel: ChannelId
    start_ns: int
    end_ns: int
    peak_ratio: float
    peak_amplitude: float
    integrated_amplitude: float
    """In count-seconds."""
    lta_start: float
    lta_end: float
