"""The catalog views that `seisdesk figure` draws."""

from seisdesk.gui.drawing import Builder

BUILDERS: dict[str, Builder] = {}
