"""Where the files that ship with the code are: in the installed package, or beside a clone's."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

INSTALLED = (_PACKAGE / "resources").is_dir()
"""Whether this is a wheel or the frozen application, and not a clone."""


def shipped_path(*parts: str) -> Path:
    """A file by its path in the repository."""
    return (_PACKAGE if INSTALLED else _PACKAGE.parent).joinpath(*parts)


def resource_path(*parts: str) -> Path:
    return shipped_path("resources", *parts)
