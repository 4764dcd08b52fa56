"""Draws the manual's pictures from the synthetic demo: `python docs/screenshots.py`."""

import gc
import os
import tempfile
import time
from pathlib import Path

from seisdesk.gui.app import application
from seisdesk.gui.shell.window import MainWindow
from seisdesk.gui.theme import theme

IMAGES = Path(__file__).parent / "images"


def settle(window: MainWindow) -> None:
    quiet_turns = 0
    while quiet_turns < 10:
        application().processEvents()
        idle = window.lanes.idle and window.session and window.session.lanes.idle
        quiet_turns = quiet_turns + 1 if idle else 0
        time.sleep(0.005)


def photograph(window: MainWindow, name: str) -> None:
    settle(window)
    window.grab().save(str(IMAGES / f"{name}.png"))


def main() -> None:
    application(offscreen=True)
    theme.apply(dark=False)
    window = MainWindow()
    window.resize(1600, 900)
    window.show()
    window.open_demo()
    settle(window)
    session = window.session
    assert session
    located = [each for each in session.summaries.values() if (each.gap_deg or 360) < 150]
    session.focus.show(max(located, key=lambda each: (each.n_phases or 0, -(each.gap_deg or 0))).id)
    photograph(window, "pick")
    window.close()


if __name__ == "__main__":
    gc.disable()
    with tempfile.TemporaryDirectory() as home:
        os.environ["SEISDESK_HOME"] = home
        main()
