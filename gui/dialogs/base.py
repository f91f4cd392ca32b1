"""The frame that every dialog shares, and the small dialogs that ask one thing."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QFormLayout, QLayout, QLineEdit, QPushButton, QWidget

from geo.errors import InputError
from gui.jobs import Worker
from gui.preferences import Preferences
from gui.widgets import Command, button, column, having, label, row, say

FileKinds = Mapping[str, Sequence[str]]  # a name for each kind of file, and its endings


class Dialog(QDialog):
    """`submit` acts on the answer. If it raises an InputError, the dialog stays open and shows it."""

    def __init__(self, parent: QWidget, title: str, verb: str, intro: str = "") -> None:
        super().__init__(parent.window())
        having(self, windowTitle=title, minimumWidth=440)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.intro, self.error = label(role="muted", wrap=True), label(role="error", wrap=True)
        self.ok, self.cancel = button(verb, self._try, "primary"), button("Cancel", self.reject)
        self.ok.setDefault(True)
        self.body, self.foot = column(gap=10), row(None, self.cancel, self.ok, gap=8)
        top = column(label(title, "heading", wrap=True), self.intro, gap=3)
        layout = column(top, self.body, self.error, self.foot, gap=12, margins=(20, 16, 20, 16))
        layout.setStretch(1, 1)
        self.setLayout(layout)
        say(self.intro, intro)
        self.error.hide()
        self.submit: Command = lambda: None
        self.other: QPushButton | None = None
        self.took_other = False
        self.worker = Worker(self)  # for what the dialog has to look up
        self.worker.failed.connect(self.complain)
        self.finished.connect(self.worker.drop)

    def complain(self, text: str) -> None:
        say(self.error, text)

    def add_form(self, fields: Mapping[str, QWidget | QLayout]) -> None:
        self.body.addLayout(form_of(fields))

    def add_other_answer(self, verb: str) -> None:
        """A second way to submit, on offer whenever the first is. `took_other` says which it was."""
        self.other = button(verb, lambda: self._try(other=True))
        self.other.setEnabled(self.ok.isEnabled())
        self.foot.insertWidget(0, self.other)
        self.ok.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if self.other and event.type() == QEvent.Type.EnabledChange:
            self.other.setEnabled(self.ok.isEnabled())
        return super().eventFilter(watched, event)

    def _try(self, other: bool = False) -> None:
        self.took_other = other
        try:
            self.submit()
        except InputError as error:
            self.complain(str(error))
        else:
            self.accept()


def form_of(fields: Mapping[str, QWidget | QLayout]) -> QFormLayout:
    form = QFormLayout(horizontalSpacing=12, verticalSpacing=6)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for caption, field in fields.items():
        form.addRow(label(caption), field)
    return form


def ask(parent: QWidget, title: str, text: str, answers: Mapping[str, Command]) -> None:
    """The first answer is the default. Cancel is always offered."""
    (verb, command), *others = answers.items()
    dialog = Dialog(parent, title, verb, text)
    dialog.accepted.connect(lambda: command())

    def choosing(other: Command) -> Command:
        return lambda: (dialog.reject(), other())  # type: ignore[func-returns-value]

    for name, other in others:
        dialog.foot.insertWidget(0, button(name, choosing(other)))
    dialog.open()


def ask_text(
    parent: QWidget,
    title: str,
    intro: str,
    text: str,
    then: Callable[[str], object],
    *,
    caption: str = "Name",
    verb: str = "Keep",
) -> None:
    dialog, entry = Dialog(parent, title, verb, intro), QLineEdit(text)
    dialog.add_form({caption: entry})
    dialog.submit = lambda: then(entry.text())
    entry.selectAll()
    entry.setFocus()
    dialog.open()


def choose_file(
    parent: QWidget,
    preferences: Preferences,
    title: str,
    kinds: FileKinds,
    then: Callable[[Path], object],
    save_as: str | None = None,
) -> None:
    """A file to open, or with `save_as`, the suggested name without its ending, one to write."""
    filters = {f"{name} ({' '.join(f'*{end}' for end in ends)})": ends for name, ends in kinds.items()}
    dialog = QFileDialog(parent.window(), title, preferences["folder"])
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(860, 520)  # for Qt's own, where the system has none
    dialog.setNameFilters([*filters] + ([] if save_as else ["All files (*)"]))
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(next(iter(filters.values()))[0])
        dialog.filterSelected.connect(lambda name: dialog.setDefaultSuffix(filters[name][0]))
        dialog.selectFile(" ".join("".join(c if c.isalnum() or c in "-_" else " " for c in save_as).split()))
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)

    def chosen() -> None:
        path = Path(dialog.selectedFiles()[0])
        preferences.set(folder=str(path.parent))
        then(path)

    dialog.accepted.connect(chosen)
    dialog.open()
