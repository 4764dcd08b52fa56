"""The files of one import, and what merging them has to report."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from seisdesk.formats.contents import Contents
from seisdesk.project import Edit, ProjectStore
from seisdesk.workflows.progress import Progress


@dataclass
class Batch:
    project: ProjectStore
    edit: Edit
    progress: Progress
    files: dict[str, Contents]
    """By path, or by the label of contents that come from no file."""
    added: Counter[str] = field(default_factory=Counter)
    notes: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))

    def note(self, path: str, message: str) -> None:
        self.notes[path][message] = None


def unused_name(name: str, taken: set[str]) -> str:
    """The name itself, else with `-2`, `-3`, ..."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}-{number}"
    return candidate
