"""Loading the numerical code behind a live window. The start page needs none of it."""

from importlib import import_module

_SLOW_TO_IMPORT = ("importing", "magnitude_following", "process", "exporting", "mechanism")


def load() -> None:
    for name in _SLOW_TO_IMPORT:
        import_module(f"seisdesk.workflows.{name}")


def warm_up() -> None:
    """Compile, or fetch from the compiler's cache, what the first location needs."""
    load()
    import_module("seisdesk.workflows.locate").warm_up()
