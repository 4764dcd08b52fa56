"""`seisdesk [PATH...]`: the window."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from seisdesk.model import SeisDeskError

from .arguments import require_existing
from .display import find_platform, require_libraries, why_no_display


def run(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH", help="A project, or files and folders."),
    ] = None,
) -> None:
    """Open the window."""
    require_existing(paths or ())
    platform = find_platform()
    if platform is None:
        raise SeisDeskError(
            f"{why_no_display()}, so the window cannot open."
            " The commands that `seisdesk --help` lists work without one."
        )
    open_window(platform, paths or ())


def open_window(
    platform: str, paths: Sequence[Path], demo: Path | None = None, *, land: bool = False
) -> None:
    require_libraries(platform)
    from seisdesk.gui import app

    raise typer.Exit(app.run(paths, demo, land=land))
