"""What a project holds, in a few numbers."""

from collections.abc import Sequence
from typing import Any

from seisdesk.model import EventSummary
from seisdesk.model.time import format_time
from seisdesk.project import ProjectStore

from .problems import list_problems
from .results import of_problems


def describe_project(
    project: ProjectStore, summaries: Sequence[EventSummary] | None = None
) -> dict[str, Any]:
    """The result of `seisdesk info`.

    Stations are those with coordinates or waveforms; channels are those with waveforms.
    A caller that has the project's `summaries` spares it reading them.
    """
    index = project.station_index()
    channels = project.archive.channels()
    summaries = project.summaries() if summaries is None else summaries
    span = project.archive.span()
    return {
        "format_version": project.database.version,
        "stations": len({each.name for each in index.stations} | set(map(index.name, channels))),
        "channels": len(channels),
        "events": len(summaries),
        "picks": sum(summary.n_picks for summary in summaries),
        "loose_picks": project.count_loose_picks(),
        "start": format_time(span[0]) if span else None,
        "end": format_time(span[1]) if span else None,
        "problems": of_problems(list_problems(project, summaries)),
    }
