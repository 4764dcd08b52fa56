"""The catalog views that `seisdesk figure` draws."""

from seisdesk.gui.drawing import Builder

from .statistics import STATISTICS_BUILDERS

BUILDERS: dict[str, Builder] = {
    **STATISTICS_BUILDERS,
}
