"""The base of a group of settings."""

from typing import ClassVar

import msgspec


class Options(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One section of `settings.toml`.

    Each field has a default, and is `Annotated` with a `msgspec.Meta` that gives its `title`,
    `description` and bounds. That one declaration gives the file's comments, its validation and
    the window's form. A name ends in its unit; `None` means "derived from the data".
    """

    section: ClassVar[str]
