"""The one reading of a wave that counts at each station."""

from seisdesk.location.readings import Reading, match, shares
from seisdesk.model import Event, StationIndex


def first_readings(event: Event, stations: StationIndex, wave: str) -> dict[str, Reading]:
    """As the locator chooses them, by the names of the stations that have coordinates."""
    readings = match(event.picks, stations)
    return {
        reading.station.name: reading
        for reading, share in zip(readings, shares(readings), strict=True)
        if share and reading.wave == wave
    }
