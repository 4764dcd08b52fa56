"""Asking what to open and where to save."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from seisdesk.gui.preferences import preferences


def ask_save_path(parent: QWidget, name: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` maps a suffix such as `.png` to its description; the first is the default."""
    filters = {f"{title} (*{suffix})": suffix for suffix, title in kinds.items()}
    folder = Path(str(preferences().value("save_folder", str(Path.home()))))
    dialog = QFileDialog(parent, "Export", str(folder), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # The dialog adds the suffix itself, so that its question about overwriting is about that name.
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(name)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        preferences().setValue("save_folder", str(path.parent))
    return path


def ask_files(parent: QWidget, title: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, _open_folder())
    if names:
        preferences().setValue("open_folder", str(Path(names[0]).parent))
    return [Path(name) for name in names]


def ask_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, _open_folder())
    if name:
        preferences().setValue("open_folder", str(Path(name).parent))
    return Path(name) if name else None


def _open_folder() -> str:
    return str(preferences().value("open_folder", str(Path.home())))
