"""Every section of `settings.toml` as a form. A change is stored, and takes effect, at once."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from seisdesk.gui.session import Session
from seisdesk.gui.widgets.labels import Label
from seisdesk.gui.widgets.options_form import OptionsForm
from seisdesk.model import Options


class SettingsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, sections: Sequence[Options]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Project settings")
        self.forms: dict[str, OptionsForm] = {}
        tabs = QTabWidget()
        for options in sections:
            form = self.forms[options.section] = OptionsForm(options)
            form.edited.connect(session.write_settings)
            scroll = QScrollArea()
            scroll.setWidgetResizable(True)
            scroll.setFrameShape(QScrollArea.Shape.NoFrame)
            scroll.setWidget(form)
            tabs.addTab(scroll, options.section.capitalize())
        note = "An empty field is the default. Stored origins change when they are next located."
        layout = QVBoxLayout(self)
        layout.addWidget(tabs)
        layout.addWidget(Label(note, "muted", wrap=True))
        self.resize(480, 620)
        self.finished.connect(self.deleteLater)
        session.destroyed.connect(self.close)
