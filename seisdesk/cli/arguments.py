"""The arguments that several commands share, and their checks."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Annotated

import typer

from seisdesk.model import SeisDeskError

ProjectArgument = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project's folder.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as one JSON value.")]


def require_choice(argument: str, value: str, choices: Collection[str]) -> None:
    """For choices that are known only once a command has imported what it needs."""
    if value not in choices:
        message = f"{value!r} is not one of {', '.join(choices)}."
        raise typer.BadParameter(message, param_hint=argument)


def require_existing(paths: Iterable[Path]) -> None:
    for path in paths:
        if not path.expanduser().exists():
            raise SeisDeskError(f"{path}: there is no such file or folder")
