"""One line about an event: what lists and maps need, without its picks."""

from .ellipse import map_ellipse, standard_error
from .event import Event, Status
from .mechanism import Mechanism
from .record import Record, replace


class EventSummary(Record, frozen=True):
    """Errors are standard errors; `confidence_scale` turns them into a stated probability."""

    id: str
    time_ns: int
    status: Status = "automatic"
    event_type: str = ""
    comment: str = ""
    n_picks: int = 0
    stations: tuple[str, ...] = ()
    """Those with a pick, named as the picks name them."""
    magnitude: float | None = None
    magnitude_type: str = ""
    latitude: float | None = None
    longitude: float | None = None
    depth_km: float | None = None
    n_phases: int | None = None
    rms_s: float | None = None
    gap_deg: float | None = None
    sigma_major_km: float | None = None
    sigma_depth_km: float | None = None
    covariance: tuple[tuple[float, ...], ...] | None = None
    """East, north and depth only."""
    mechanism: Mechanism | None = None


def summarise(event: Event) -> EventSummary:
    magnitude, origin = event.magnitude, event.origin
    summary = EventSummary(
        event.id,
        event.time_ns,
        event.status,
        event.event_type,
        event.comment,
        len(event.picks),
        tuple(sorted({pick.channel.station_name for pick in event.picks})),
        magnitude.value if magnitude else None,
        magnitude.type if magnitude else "",
        mechanism=event.mechanism,
    )
    if origin is None:
        return summary
    covariance = origin.covariance
    return replace(
        summary,
        latitude=origin.latitude,
        longitude=origin.longitude,
        depth_km=origin.depth_km,
        n_phases=origin.n_phases,
        rms_s=origin.rms_s,
        gap_deg=origin.gap_deg,
        sigma_major_km=map_ellipse(covariance, None).major_km or None if covariance else None,
        sigma_depth_km=standard_error(covariance, "depth") if covariance else None,
        covariance=tuple(row[:3] for row in covariance[:3]) if covariance else None,
    )
