"""What dialogs share: a size that fits the screen, and their buttons."""

from collections.abc import Callable

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QDialogButtonBox

_FRAME = QSize(16, 48)


def size_dialog(dialog: QDialog, width: int, height: int) -> None:
    dialog.resize(QSize(width, height).boundedTo(dialog.screen().availableSize() - _FRAME))


def dialog_buttons(dialog: QDialog, text: str, act: Callable[[], object]) -> QDialogButtonBox:
    """One that says what it does, and Cancel."""
    standard = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
    buttons.button(standard.Ok).setText(text)
    buttons.accepted.connect(act)
    buttons.rejected.connect(dialog.reject)
    return buttons
