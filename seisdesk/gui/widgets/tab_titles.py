"""Panels that are tabs do without a title bar, which would only repeat the tab."""

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabBar, QWidget


class _NoTitle(QWidget):
    """Qt gives no room to a title bar without a size hint."""


class TabTitles(QObject):
    """A double click floats a tab; it then has its title bar, by which it can be docked again."""

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._panels: list[QDockWidget] = []
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.update)

    def follow(self, panel: QDockWidget) -> None:
        self._panels.append(panel)
        panel.dockLocationChanged.connect(self._update_soon)
        panel.visibilityChanged.connect(self._update_soon)

    def update(self) -> None:
        for panel in self._panels:
            others = self._window.tabifiedDockWidgets(panel)
            _show_title(panel, panel.isFloating() or all(each.isHidden() for each in others))
        own = Qt.FindChildOption.FindDirectChildrenOnly
        for bar in self._window.findChildren(QTabBar, options=own):
            bar.tabBarDoubleClicked.connect(self._float, Qt.ConnectionType.UniqueConnection)
            bar.setElideMode(Qt.TextElideMode.ElideNone)
            bar.setUsesScrollButtons(True)
            for index in range(bar.count()):
                bar.setTabToolTip(index, "Double-click to float this panel, or to move it")

    def _update_soon(self) -> None:
        self._soon.start()

    def _float(self, index: int) -> None:
        bar = self.sender()
        for panel in self._panels:
            if isinstance(bar, QTabBar) and panel.windowTitle() == bar.tabText(index):
                panel.raise_()  # Behind another tab it lies off the screen, and would float there.
                _show_title(panel, True)
                panel.setFloating(True)
                # Left in its place, it would look docked and hide the next tab.
                inset = min(panel.width(), panel.height()) // 8
                panel.setGeometry(panel.geometry().adjusted(inset, inset, -inset, -inset))
                return


def _show_title(panel: QDockWidget, shown: bool) -> None:
    """A title bar of the panel's own stays."""
    bar = panel.titleBarWidget()
    if shown and isinstance(bar, _NoTitle):
        panel.setTitleBarWidget(None)  # type: ignore[arg-type]
        bar.deleteLater()
    elif not shown and bar is None:
        panel.setTitleBarWidget(_NoTitle())
