"""The list of commands, and the one place where a failure becomes an exit status."""

import io
import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

import seisdesk
from seisdesk.model import Cancelled, SeisDeskError

from . import (
    build_model,
    check,
    compare,
    correct,
    demo,
    desktop_entry,
    detect,
    export,
    fetch,
    figure,
    fit,
    forget,
    importing,
    info,
    locate,
    magnitude,
    mechanism,
    pick,
    process,
    quality,
    relocate,
    review,
    scan,
    similar,
    spectrum,
    stats,
    structure,
    window,
)
from .terminal import fail

COMMANDS: dict[str, Callable[..., None]] = {
    "demo": demo.run,
    "import": importing.run,
    "fetch": fetch.run,
    "forget": forget.run,
    "info": info.run,
    "check": check.run,
    "build-model": build_model.run,
    "detect": detect.run,
    "pick": pick.run,
    "locate": locate.run,
    "relocate": relocate.run,
    "magnitude": magnitude.run,
    "process": process.run,
    "scan": scan.run,
    "review": review.run,
    "quality": quality.run,
    "correct": correct.run,
    "stats": stats.run,
    "mechanism": mechanism.run,
    "spectrum": spectrum.run,
    "similar": similar.run,
    "fit": fit.run,
    "structure": structure.run,
    "compare": compare.run,
    "figure": figure.run,
    "export": export.run,
    "desktop-entry": desktop_entry.run,
}

_STYLE: dict[str, Any] = {
    "add_completion": False,
    "pretty_exceptions_enable": False,
    "context_settings": {"help_option_names": ["-h", "--help"]},
}


def _show_version(asked: bool) -> None:
    if asked:
        print(f"seisdesk {seisdesk.__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A workstation for land and ocean-bottom seismic deployments.

    With no command, `seisdesk [PATH...]` opens the window on a project, or on files and folders.
    """


def _application(arguments: Sequence[str]) -> typer.Typer:
    """Arguments are paths for the window if the first is no command and is written like a path."""
    app = typer.Typer(**_STYLE)
    first = arguments[0] if arguments else os.curdir
    is_word = first.replace("-", "").isalpha() and not os.path.lexists(first)
    if first in COMMANDS or first.startswith("-") or is_word:
        app.callback()(_overview)
        for name, command in COMMANDS.items():
            app.command(name, cls=scan.Command if command is scan.run else None)(command)
    else:
        app.command()(window.run)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0 when the work was done, 1 when it was not, and 2 for a wrong call."""
    words = sys.argv[1:] if arguments is None else list(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # Given no arguments, Typer reads them itself and expands wildcards where the shell did not.
        _application(words)(args=arguments, prog_name="seisdesk")
    except SystemExit as done:
        if done.code != 130:  # Typer's status for Ctrl+C.
            return int(done.code or 0)
        fail(str(Cancelled()), "--json" in words)
    except SeisDeskError as error:
        fail(str(error), "--json" in words)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        fail(cause, "--json" in words)
    except Exception as error:
        from seisdesk.project.error_log import log_unexpected

        fail(log_unexpected(error), "--json" in words)
    return 1
