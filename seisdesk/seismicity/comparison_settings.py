"""How near two events must be to count as one."""

from typing import Annotated, ClassVar

from msgspec import Meta

from seisdesk.model import Options


class CompareSettings(Options, frozen=True, kw_only=True):
    section: ClassVar[str] = "compare"

    max_time_s: Annotated[
        Annotated[float, Meta(gt=0, le=86_400)],
        Meta(title="Time (s)", description="The origin times of a match differ by at most this."),
    ] = 10.0
    max_distance_km: Annotated[
        Annotated[float, Meta(gt=0)],
        Meta(title="Distance (km)", description="Its epicentres are at most this far apart."),
    ] = 100.0
    max_magnitude_difference: Annotated[
        Annotated[float, Meta(gt=0)] | None,
        Meta(title="Magnitude", description="Its magnitudes differ by at most this; else by any."),
    ] = None
