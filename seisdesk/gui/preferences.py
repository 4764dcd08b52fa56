"""What the window remembers for its user: layout, theme, keys and recent projects."""

from pathlib import Path

from PySide6.QtCore import QSettings

from seisdesk.project.home import home_folder

_KEPT_RECENT = 8


def preferences() -> QSettings:
    return QSettings(str(home_folder() / "window.ini"), QSettings.Format.IniFormat)


def text_list(key: str) -> list[str]:
    stored = preferences().value(key, [], list)
    return [str(each) for each in stored] if isinstance(stored, list) else []


def recent_projects() -> list[Path]:
    return [Path(each) for each in text_list("recent")]


def remember_project(folder: Path) -> None:
    others = [each for each in recent_projects() if each != folder]
    preferences().setValue("recent", [str(each) for each in [folder, *others][:_KEPT_RECENT]])
