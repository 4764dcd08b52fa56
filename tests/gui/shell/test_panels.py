from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar


def test_a_tab_has_no_title_bar_until_a_double_click_floats_it(analyst, qtbot):
    analyst.window.show_workspace("Catalog")
    analyst.settle()
    workspace = analyst.window.workspace
    panel = workspace.panels["Statistics"]
    assert workspace.panels["Map"].widget().y() == 0
    assert workspace.panels["Events"].widget().y() > 0
    assert [
        k for k, p in workspace.panels.items() if getattr(p.widget(), "view", p).isVisible()
    ] == [
        "Events",
        "Map",
    ]

    bar = next(
        b for b in workspace.findChildren(QTabBar) if b.isVisible() and b.tabText(0) == "Map"
    )
    qtbot.mouseDClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(3).center())
    analyst.settle()
    assert panel.isFloating()
    assert panel.titleBarWidget() is None
    assert panel.widget().view.isVisible()

    analyst.window.commands["view.reset_layout"].trigger()
    analyst.settle()
    assert panel.titleBarWidget() is not None
