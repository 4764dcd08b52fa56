"""A canvas with no axes, for views that lay themselves out in pixels."""

from seisdesk.gui.maps.canvas import Canvas


class Sheet(Canvas):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.view.setMouseEnabled(False, False)
        for side in ("left", "bottom"):
            self.plotItem.hideAxis(side)
