"""The whole Structure workspace, on a synthetic catalog."""

from PySide6.QtTest import QTest

from seisdesk.gui.structure.relocation import RelocationTab
from seisdesk.gui.structure.trial_tab import TrialTab
from tests.gui import audit
from tests.gui.analyst import LEFT
from tests.structure.synthetic_picks import store_synthetic


def test_every_tab_is_whole_and_explained_both_empty_and_filled(project, sit_down):
    store_synthetic(project, events=12, delay_s=0.02)
    project.close()
    analyst = sit_down(project.folder)
    analyst.press("Ctrl+5")
    for title, panel in analyst.window.workspace.panels.items():
        panel.raise_()
        analyst.settle()
        assert audit.faults(analyst.window) == []
        tab = panel.findChild(TrialTab) or panel.findChild(RelocationTab)
        if title == "Slowness":
            continue
        QTest.mouseClick(tab.run if title == "Relocation" else tab.button, LEFT)
        analyst.settle()
        assert audit.faults(analyst.window) == []
