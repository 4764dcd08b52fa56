"""The entry in the application menu."""

import configparser
import shlex
import shutil
import subprocess
import sys

import pytest

from seisdesk.cli import desktop_entry
from seisdesk.model import SeisDeskError
from seisdesk.version import __version__


@pytest.fixture
def entry(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    return tmp_path / "applications/seisdesk.desktop"


def fields(entry):
    if shutil.which("desktop-file-validate"):
        assert subprocess.check_output(["desktop-file-validate", entry]) == b""
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(entry, encoding="utf-8")
    return parser["Desktop Entry"]


def test_the_entry_starts_this_installation_and_can_be_removed(entry, tmp_path):
    desktop_entry.run()
    *command, paths = shlex.split(fields(entry)["Exec"])
    assert paths == "%F"
    assert __version__ in subprocess.check_output([*command, "--version"], text=True)
    assert (tmp_path / f"icons/hicolor/scalable/apps/{fields(entry)['Icon']}.svg").is_file()
    for _ in range(2):
        desktop_entry.run(remove=True)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_the_frozen_program_may_be_in_a_folder_of_any_name(entry, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", '/opt/地震 "100%" $x\\y/seisdesk')
    desktop_entry.run()
    assert fields(entry)["Exec"] == r'"/opt/地震 \\"100%%\\" \\$x\\\\y/seisdesk" %F'


def test_other_systems_are_told_what_to_do_instead(entry, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(SeisDeskError, match="shortcut"):
        desktop_entry.run()
    assert not entry.exists()
