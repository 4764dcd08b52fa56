"""The folders that hold a project's waveform files, as a tree."""

import os
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from .database import Database
from .waveform_files import decode


class WaveformFolder(NamedTuple):
    path: Path
    files: int
    """In it and below it."""
    level: int
    """How many of the listed folders lie above it."""
    name: Path
    """From the nearest of those on."""


def waveform_folders(database: Database) -> list[WaveformFolder]:
    """Each before those below it. One that holds nothing but a single folder is left out."""
    separator = os.fsencode(os.sep)
    query = "SELECT CAST(group_concat(path, '///') AS BLOB) FROM waveform_file"
    with database.reading() as connection:
        joined = connection.execute(query).fetchone()[0]
    paths = joined.split(b"///") if joined else ()
    parents = Counter(each.rpartition(separator)[0] for each in paths)
    own = {decode(parent + separator): count for parent, count in parents.items()}
    totals: Counter[Path] = Counter()
    below: dict[Path, set[Path]] = defaultdict(set)
    for folder, count in own.items():
        for each in (folder, *folder.parents):
            totals[each] += count
            if each != each.parent:
                below[each.parent].add(each)
    listed: dict[Path, WaveformFolder] = {}
    for folder in sorted(each for each in totals if each in own or len(below[each]) > 1):
        above = next((listed[each] for each in folder.parents if each in listed), None)
        level, name = (above.level + 1, folder.relative_to(above.path)) if above else (0, folder)
        listed[folder] = WaveformFolder(folder, totals[folder], level, name)
    return list(listed.values())
