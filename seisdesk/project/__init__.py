"""The project on disk: its SQLite store, undo history, settings and waveform archive."""

from .history import Changes, Edit
from .store import ProjectStore, is_project
from .tables import (
    CHANNELS,
    EVENTS,
    FILE_REPORTS,
    MODELS,
    RESPONSES,
    STATIONS,
    SUMMARIES,
    FileReport,
)

__all__ = [
    "CHANNELS",
    "EVENTS",
    "FILE_REPORTS",
    "MODELS",
    "RESPONSES",
    "STATIONS",
    "SUMMARIES",
    "Changes",
    "Edit",
    "FileReport",
    "ProjectStore",
    "is_project",
]
