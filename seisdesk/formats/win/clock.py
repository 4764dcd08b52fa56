"""WIN files name no time zone, and nearly all are in Japan Standard Time."""

from datetime import tzinfo

from ..source import Source
from ..zones import zone_named

USUAL_ZONE = "JST"
ASSUMED = (
    "WIN files name no time zone, so JST (UTC+9) was assumed;"
    " to change that, undo the import and repeat it with a zone (Data ▸ Import, or --time-zone)"
)


def zone_of(source: Source) -> tzinfo:
    if source.zone is None:
        source.note(ASSUMED)
    return source.zone or zone_named(USUAL_ZONE)
