"""The catalog views that `seisdesk figure` draws."""

from seisdesk.gui.drawing import Builder

from .quality_figures import QUALITY_BUILDERS
from .statistics import STATISTICS_BUILDERS

BUILDERS: dict[str, Builder] = {
    **QUALITY_BUILDERS,
    **STATISTICS_BUILDERS,
}
