"""Stepping through the demo's events, and dragging a pick while detection runs."""

import gc
import os
import statistics
import sys
import tempfile
import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from seisdesk.gui.shell.window import MainWindow
from seisdesk.gui.theme import theme
from seisdesk.workflows.detect import detect_events
from tests.benchmarks.record_section import APP, settle


def until(condition):
    """Milliseconds until the condition holds and the window has been painted."""
    began = time.perf_counter()
    while not condition():
        APP.processEvents()
        time.sleep(0.0002)
    APP.processEvents()
    return 1000 * (time.perf_counter() - began)


def report(task, times):
    print(f"{task}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms")


def step(window):
    sheet, times = window.workspace.sheet, []
    for _ in range(25):
        began, before = time.perf_counter(), sheet.shown.id
        window.commands["event.next"].trigger()
        until(lambda before=before: sheet.shown.id != before)
        times.append(1000 * (time.perf_counter() - began))
        until(lambda began=began: time.perf_counter() > began + 0.4)
        settle(window)
    report("next event", times)


def drag(window, task):
    section, handle, focus = window.workspace.section, window.windowHandle(), window.session.focus
    mark = next(each for each in section.marks if each.pick and each.phase == "S")
    point = section.viewport().mapTo(window, section.position_of(mark.row, mark.time_ns)).toPoint()
    QTest.mouseMove(handle, point)
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=point)
    times = []
    for pixels in range(4, 44):
        began, before = time.perf_counter(), focus.shown
        QTest.mouseMove(handle, point + QPoint(pixels, 0))
        until(lambda before=before: focus.shown is not before)
        times.append(1000 * (time.perf_counter() - began))
    QTest.keyClick(handle, Qt.Key.Key_Escape)
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=point)
    report(task, times)


def detect_without_end(project, progress):
    """Each run has another threshold, so that none can reuse the last."""
    from seisdesk.detection.settings import DetectSettings

    for run in range(10**6):
        project.settings.write(DetectSettings(on_ratio=3 + run / 1000))
        detect_events(project, progress=progress)


if __name__ == "__main__":
    gc.disable()
    sys.setswitchinterval(0.001)
    with tempfile.TemporaryDirectory() as home:
        os.environ["SEISDESK_HOME"] = home
        theme.apply(dark=False)
        window = MainWindow()
        window.resize(1920, 1080)
        window.show()
        window.open_demo()
        for _ in range(3):
            settle(window)
        step(window)
        window.commands["event.accept"].trigger()
        window.commands["event.previous"].trigger()
        settle(window)
        drag(window, "moved pick, idle")
        project = window.session.project
        window.session.lanes.batch("Detecting", lambda p: detect_without_end(project, p))
        drag(window, "moved pick, while detecting")
        window.close()
