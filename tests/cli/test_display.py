"""Finding out, before Qt starts, whether it can. Every display here is the test's own."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from seisdesk.cli import display, system_packages

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="X11 and Wayland are Linux's")


@pytest.fixture(autouse=True)
def _no_platform_chosen(monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM", raising=False)


def test_with_no_display_the_window_says_so(seisdesk):
    outcome = seisdesk()
    assert outcome.status == 1
    assert "There is no display" in outcome.err


def test_an_x_server_is_found(monkeypatch):
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            monkeypatch.setenv("DISPLAY", f":{int(server.stdout.readline())}")
            assert display.find_platform() == "xcb"
        finally:
            server.terminate()


def test_a_display_that_never_answers_is_none(seisdesk, monkeypatch):
    monkeypatch.setattr(display, "_ANSWER_WITHIN_S", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("DISPLAY", f"127.0.0.1:{silent.getsockname()[1] - 6000}")
        assert f"No display answers at DISPLAY={os.environ['DISPLAY']}" in seisdesk(".").err


def test_wayland_is_found_while_its_socket_listens(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_RUNTIME_DIR", ".")
    monkeypatch.setenv("WAYLAND_DISPLAY", "compositor")
    with socket.create_server("compositor", family=socket.AF_UNIX):
        assert display.find_platform() == "wayland"
    assert display.find_platform() is None


def test_a_library_that_does_not_load_is_named_by_its_package(seisdesk, monkeypatch):
    monkeypatch.setitem(system_packages.LIBRARIES["offscreen"], "libabsent.so.0", "libabsent0")
    outcome = seisdesk("figure", "survey", "map", "a.png")
    assert outcome.status == 1
    assert outcome.err.endswith("apt-get install libabsent0\n")


def test_the_list_covers_all_that_qt_links_to():
    import PySide6

    def linked(library):
        lines = subprocess.run(["ldd", library], capture_output=True, text=True).stdout
        rows = (line.split() for line in lines.splitlines() if "=>" in line)
        return {row[0]: row[2] for row in rows}

    qt = Path(PySide6.__file__).parent / "Qt"
    needed = linked(qt / "plugins/platforms/libqxcb.so") | linked(qt / "lib/libQt6Widgets.so.6")
    listed = {*system_packages.LIBRARIES["offscreen"], *system_packages.LIBRARIES["xcb"]}
    # The C++ runtime and glib's thread library come with the packages that are listed.
    covered = listed | {"libstdc++.so.6", "libgcc_s.so.1", "libgthread-2.0.so.0"}
    covered |= {"libpthread.so.0", "libdl.so.2", "librt.so.1"}
    covered |= {name for library in listed for name in linked(needed[library])}
    assert {name for name, path in needed.items() if "PySide6" not in path} <= covered
