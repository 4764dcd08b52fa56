"""The frozen values that every layer shares, and the conventions that they fix.

- Time is UTC in integer nanoseconds.
- Depth is km below sea level; elevation is metres above it.
- Azimuth is clockwise from north; take-off is from the downward vertical.
- Names carry units. Missing is `None` (NaN in arrays), never 0.

The common names are exported here; the rest, such as `geodesy`, `time`, `clock`, `mechanism` and
`volume`, are imported from their modules.
"""

from .errors import Cancelled, Problem, SeisDeskError
from .event import Arrival, Event, Hypocentre, Magnitude, Origin, Pick, new_id, wave_of
from .matching import StationIndex
from .options import Options
from .record import Floats, Record, replace
from .station import Channel, ChannelId, InstrumentResponse, Station
from .summary import EventSummary
from .time import NS
from .trigger import Trigger
from .velocity import VelocityModel
from .waveform import Segment, Trace

__all__ = [
    "NS",
    "Arrival",
    "Cancelled",
    "Channel",
    "ChannelId",
    "Event",
    "EventSummary",
    "Floats",
    "Hypocentre",
    "InstrumentResponse",
    "Magnitude",
    "Options",
    "Origin",
    "Pick",
    "Problem",
    "Record",
    "Segment",
    "SeisDeskError",
    "Station",
    "StationIndex",
    "Trace",
    "Trigger",
    "VelocityModel",
    "new_id",
    "replace",
    "wave_of",
]
