"""The instrument response of any recorded channel, found by loosely matching codes."""

from functools import lru_cache

from seisdesk.model import Channel, ChannelId, SeisDeskError
from seisdesk.project import ProjectStore
from seisdesk.project.tables import CHANNELS, RESPONSES
from seisdesk.signal.response import Transfer, pendulum
from seisdesk.signal.response_stages import ground_motion, parse_response

_parsed = lru_cache(maxsize=512)(parse_response)


class Responses:
    """The project's responses, each read when first wanted. Safe to share among threads.

    A vertical that points down needs no change of sign: its response is to motion along the
    channel, and `records` turns its traces over, so that together they give motion up.
    """

    def __init__(self, project: ProjectStore) -> None:
        self._project = project
        self._stations = project.station_index()
        self._found: dict[Channel | None, Transfer | str] = {None: "it has no response"}

    def transfer(self, channel: ChannelId, time_ns: int) -> Transfer | None:
        """Counts per metre; None if the channel has no response to ground motion."""
        found = self._find(channel, time_ns)
        return None if isinstance(found, str) else found

    def why_missing(self, channel: ChannelId, time_ns: int) -> str:
        """The reason that `transfer` gives None; empty if it does not."""
        found = self._find(channel, time_ns)
        return found if isinstance(found, str) else ""

    def _find(self, codes: ChannelId, time_ns: int) -> Transfer | str:
        channel = self._stations.channel(codes, time_ns)
        if channel and channel not in self._found:
            try:
                self._found[channel] = self._read(channel)
            except SeisDeskError as error:
                self._found[channel] = str(error)
        return self._found[channel]

    def _read(self, channel: Channel) -> Transfer | str:
        if sensor := channel.geophone:
            return Transfer(sensor.sensitivity, 1, (pendulum(sensor.natural_hz, sensor.damping),))
        if stored := self._project.get(RESPONSES, CHANNELS.key(channel)):
            return _parsed(stored.stationxml)
        if channel.sensitivity:
            metres, derivative = ground_motion(channel.units)
            return Transfer(channel.sensitivity / metres, derivative)
        return self._found[None]
