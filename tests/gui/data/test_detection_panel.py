"""Tuning the detector in the window, on synthetic recordings."""

from PySide6.QtCore import Qt

from seisdesk.detection.settings import PRESETS, DetectSettings
from seisdesk.gui.data.detection_panel import DetectionPanel
from tests.shaking import record_array


def test_sliders_try_settings_on_the_view_and_detect_uses_them(project, sit_down, qtbot, settle):
    record_array(project, [100, 200, 300])
    window = sit_down(project.folder).window
    window.commands["workspace.Data"].trigger()
    session, panel = window.session, window.findChild(DetectionPanel)
    panel.parent().raise_()
    qtbot.waitUntil(lambda: panel.status.text() == "12 triggers, 3 events in view", timeout=60_000)
    settle(session)
    assert panel.sliders.rows["sta_s"].value.text() == "0.5 s auto"
    assert "3 events with R_on 2.2 and N_min 3" in [dot.text for dot in panel.counts.data.dots]

    threshold = panel.sliders.rows["on_ratio"].slider
    assert threshold.accessibleName() == "R_on"
    qtbot.keyClick(threshold, Qt.Key.Key_End)
    settle(session)
    assert panel.status.text() == "0 triggers, 0 events in view"
    assert project.settings.read(DetectSettings).on_ratio == 20
    assert panel.presets.currentIndex() == -1

    panel.sliders.rows["lta_s"].slider.setFocus()
    qtbot.keyClick(panel.sliders.rows["lta_s"].slider, Qt.Key.Key_Home)
    settle(session)
    assert "cannot reach" in panel.status.text()
    assert not panel.detect.isEnabled()
    assert project.settings.read(DetectSettings).lta_s is None

    qtbot.keyClick(panel.presets, Qt.Key.Key_End)
    qtbot.mouseClick(panel.detect, Qt.MouseButton.LeftButton)
    settle(session)
    assert project.settings.read(DetectSettings) == PRESETS["nakatani"]
    assert len(session.summaries) == 3
