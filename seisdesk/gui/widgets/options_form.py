"""A form made from an `Options` class: its titles, units, bounds and descriptions."""

from collections.abc import Sequence
from typing import Any, Literal, get_args, get_origin

import msgspec
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from seisdesk.model import Options
from seisdesk.project.settings import describe, label_of

from .labels import Label, plain_tooltip


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_shown, value))
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


class OptionsForm(QWidget):
    """Emits valid options after each change; an invalid entry is explained below the form."""

    edited = Signal(object)

    def __init__(self, options: Options, names: Sequence[str] | None = None) -> None:
        """`names` chooses the fields to show; by default all."""
        super().__init__()
        self.options = options
        self.editors: dict[str, QCheckBox | QComboBox | QLineEdit] = {}
        self._fields = {field.name: field for field in msgspec.structs.fields(options)}
        self._complaint = Label(wrap=True)
        layout = QFormLayout(self)
        for name in names or self._fields:
            meta = describe(self._fields[name])
            editor = self.editors[name] = self._editor(self._fields[name])
            label = Label(label_of(self._fields[name]))
            for widget in (label, editor):
                widget.setToolTip(plain_tooltip(meta.description or ""))
            layout.addRow(label, editor)
        layout.addRow(self._complaint)
        self.show_options(options)

    def show_options(self, options: Options) -> None:
        self.options = options
        self._complaint.hide()
        for name, editor in self.editors.items():
            value = getattr(options, name)
            if isinstance(editor, QCheckBox):
                editor.setChecked(value)
            elif isinstance(editor, QComboBox):
                editor.setCurrentText(value)
            else:
                editor.setText(_shown(value))

    def _editor(self, field: msgspec.structs.FieldInfo) -> QCheckBox | QComboBox | QLineEdit:
        kind = get_args(field.type)[0]
        if kind is bool:
            box = QCheckBox()
            box.clicked.connect(lambda checked: self._change(field, checked))
            return box
        if get_origin(kind) is Literal:
            choice = QComboBox()
            choice.addItems(get_args(kind))
            choice.textActivated.connect(lambda text: self._change(field, text))
            return choice
        line = QLineEdit()
        line.setPlaceholderText(_shown(field.default) or "automatic")
        line.editingFinished.connect(lambda: self._change(field, _typed(field, line.text())))
        return line

    def _change(self, field: msgspec.structs.FieldInfo, value: object) -> None:
        values = {**msgspec.to_builtins(self.options), field.name: value}
        try:
            options = msgspec.convert(values, type(self.options), strict=False)
        except msgspec.ValidationError as error:
            cause = str(error).split(" - at ")[0].replace("`", "").replace("float", "a number")
            self._complaint.say(f"{describe(field).title}: {cause}", "error")
            self._complaint.show()
            return
        changed = options != self.options
        self.show_options(options)
        if changed:
            self.edited.emit(options)


def _typed(field: msgspec.structs.FieldInfo, text: str) -> Any:
    """What was typed, ready for conversion; nothing means the default."""
    if not text.strip():
        return field.default
    kind = get_args(field.type)[0]
    if any(get_origin(each) is tuple for each in (kind, *get_args(kind))):
        return [part.strip() for part in text.split(",") if part.strip()]
    return text.strip()
