"""What the set-up script decides to install, with its commands recorded and not run."""

import importlib.util
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def start(tmp_path, monkeypatch):
    for name in ("packaging/start.py", "pyproject.toml", "seisdesk/cli/system_packages.py"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    spec = importlib.util.spec_from_file_location("start", tmp_path / "packaging/start.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    script.commands = []

    def record(*command, quiet=False):
        script.commands.append(" ".join(map(str, command)))
        return True

    monkeypatch.setattr(script, "succeeds", record)
    script.BIN.mkdir(parents=True)
    script.PYTHON.touch()
    return script


def test_it_installs_again_only_for_the_checks_or_a_changed_pyproject(start):
    def installs(testing):
        start.commands.clear()
        start.prepare_environment(testing)
        return any("--editable" in command for command in start.commands)

    runs = [installs(testing) for testing in (False, False, True, True, False)]
    assert runs == [True, False, True, False, False]
    (start.ROOT / "pyproject.toml").write_text("# changed")
    assert installs(False)


@pytest.mark.skipif(sys.platform != "linux", reason="system packages are installed on Linux only")
@pytest.mark.parametrize("user", [0, 1000])
def test_system_packages_are_installed_if_permitted_and_else_named(
    start, monkeypatch, capsys, user
):
    monkeypatch.setattr(start.shutil, "which", lambda program: program == "apt-get")
    monkeypatch.setattr(start.os, "geteuid", lambda: user)
    start.prepare_system(testing=True)
    assert any(command.endswith("xvfb xdotool") for command in start.commands) == (user == 0)
    assert ("sudo apt-get install" in capsys.readouterr().err) == (user != 0)
