"""How near two events must be to count as one."""

from typing import Annotated, ClassVar

from msgspec import Meta

from seisdesk.model import Options


class CompareSettings(Options, frozen=True, kw_only=True):
    section: ClassVar[str] = "compare"

    max_time_s: Annotated[
        float,
        Meta(
            title="Time apart (s)",
            description="The origin times of a match differ by at most this.",
            gt=0,
            le=86_400,
        ),
    ] = 10.0
    max_distance_km: Annotated[
        float,
        Meta(
            title="Distance apart (km)",
            description="The epicentres of a match are at most this far apart.",
            gt=0,
        ),
    ] = 100.0
    max_magnitude_difference: Annotated[
        Annotated[float, Meta(gt=0)] | None,
        Meta(
            title="Magnitudes apart",
            description="The magnitudes of a match differ by at most this. Automatic: no limit.",
        ),
    ] = None
