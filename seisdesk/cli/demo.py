"""`seisdesk demo`: the synthetic survey, in the window or as pictures."""

from pathlib import Path
from typing import Annotated

import typer

from .arguments import JsonOption
from .display import find_platform, require_libraries, why_no_display
from .terminal import note, show, showing_progress
from .window import open_window

_PICTURES = ("section", "map", "cross-section")
_UNSEEN_PLATFORMS = ("offscreen", "minimal")


def run(
    project: Annotated[
        Path | None,
        typer.Argument(metavar="PROJECT", help="Where to build it; by default in your own data."),
    ] = None,
    no_window: Annotated[
        bool, typer.Option("--no-window", help="Save pictures instead; --json implies this.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Build a synthetic ocean-bottom survey, process it and open it."""
    from seisdesk.project.home import home_folder

    folder = (project or home_folder() / "demo").expanduser().resolve()
    if not (no_window or as_json):
        platform = find_platform()
        if platform and platform not in _UNSEEN_PLATFORMS:
            open_window(platform, (), folder)
        note(f"{why_no_display()}, so the demo will save pictures instead of opening the window.")
    pictures = _build_and_draw(folder)
    lines = [f"The synthetic demo survey is processed, in {folder}", "Pictures were saved:"]
    text = "\n".join([*lines, *(f"  {picture}" for picture in pictures)])
    show({"project": str(folder), "figures": list(map(str, pictures))}, as_json, text)


def _build_and_draw(folder: Path) -> list[Path]:
    from seisdesk.workflows.demo import build_demo
    from seisdesk.workflows.projects import open_store

    pictures = [folder / "figures" / f"{view}.png" for view in _PICTURES]
    with showing_progress() as progress:
        build_demo(folder, progress)
        require_libraries()
        from seisdesk.gui.figures import save_figure

        with open_store(folder) as store:
            for done, picture in enumerate(pictures):
                progress.report("Drawing", done, len(pictures))
                save_figure(store, picture.stem, picture)
    return pictures
