"""Results as plain data: what `--json` prints and the API returns. A key here is kept for good."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import asdict

from seisdesk.model import Problem

if TYPE_CHECKING:
    from .autopick import PickReport
    from .detect import DetectReport
    from .importing import ImportReport
    from .locate import LocateReport
    from .process import ProcessReport


def of_problems(problems: Iterable[Problem]) -> list[dict[str, str]]:
    return [{"subject": each.subject, "message": each.message} for each in problems]


def of_import(report: "ImportReport") -> dict[str, Any]:
    counts = ("files", "unread_files", "stations", "channels", "events", "picks", "models")
    result = {name: getattr(report, name) for name in (*counts, "loose_picks")}
    return result | {"problems": of_problems(report.problems)}


def of_detect(report: "DetectReport") -> dict[str, Any]:
    return {
        "candidates": len(report.event_ids),
        "added": report.added,
        "removed": report.removed,
        "parameters": asdict(report.trigger) | asdict(report.network),
        "problems": of_problems(report.problems),
    }


def of_pick(report: "PickReport") -> dict[str, Any]:
    counts = ("picked", "picks", "located", "separated", "removed")
    result = {name: getattr(report, name) for name in counts}
    return result | {"problems": of_problems(report.problems)}


def of_process(report: "ProcessReport") -> dict[str, Any]:
    result = {name: getattr(report, name) for name in ("events", "located", "picks")}
    return result | {"problems": of_problems(report.problems)}


def of_locate(report: "LocateReport") -> dict[str, Any]:
    return {"located": report.located, "problems": of_problems(report.problems)}


def of_export(path: str | os.PathLike[str], count: int) -> dict[str, Any]:
    return {"path": str(Path(path).expanduser().resolve()), "count": count}
