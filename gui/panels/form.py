"""The form for a group of settings, made from their declarations."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from geo.errors import InputError
from gui.panels.summaries import setting_title
from gui.session import Session
from gui.widgets import Choice, button, column, label, panel, row, say, styled, tip
from study.setting import Setting
from study.settings import SETTINGS
from study.solving import why_no_proof
from study.study import Study
from study.travel import vehicle_profile

FIELD_WIDTH = 140
MOST_LETTERS_BESIDE = 20  # a list with longer choices goes below its caption
_EXAMPLES = {"length": "such as 2km", "time": "such as 8h", "reach": "400m or 5min"}
_SIZES = {f"vehicle_{size}": size for size in ("height", "width", "mass")}


class Field(QWidget):
    """One setting. A value that cannot be taken stays in the field, marked, with the reason below it."""

    def __init__(self, session: Session, setting: Setting) -> None:
        super().__init__(toolTip=tip(setting.help))
        self.session, self.setting = session, setting
        self.error = label(role="error", wrap=True)
        self._shown: Any = object()
        self.editor = self._editor()
        self.editor.setAccessibleName(setting.label)
        self.caption = label(wrap=True)
        self.caption.setBuddy(self.editor)
        if setting.kind == "switch":  # a check box's own text would not wrap
            line = row(self.editor, self.caption, gap=2)
            line.setStretch(1, 1)
        elif setting.kind == "choice" and max(map(len, setting.choices.values())) > MOST_LETTERS_BESIDE:
            line = column(self.caption, self.editor, gap=2)
        else:
            line = row(self.caption, self.editor)
            line.setStretch(0, 1)
        self.setLayout(column(line, self.error, gap=2))
        self.error.hide()

    @property
    def is_set(self) -> bool:
        return getattr(self.session.study.settings, self.setting.name) != self.setting.default

    def refresh(self) -> None:
        setting, editor, study = self.setting, self.editor, self.session.study
        self.caption.setText(setting_title(setting, study))
        if isinstance(editor, QLineEdit):
            editor.setPlaceholderText(_hint(setting, study))
        elif isinstance(editor, Choice) and setting.name == "method":
            editor.refuse("exact", why_no_proof(study))
        value = getattr(study.settings, setting.name)
        if value == self._shown:
            return
        self._shown = value
        self._complain("")
        if isinstance(editor, QCheckBox):
            editor.setChecked(value)
        elif isinstance(editor, Choice):
            editor.choose(value)
        else:
            editor.setText(_typed(setting, value))

    def reset(self) -> None:
        self._shown = object()
        self.refresh()

    def commit(self) -> bool:
        """Take what is in the field, and say whether it could be taken."""
        editor, setting, study = self.editor, self.setting, self.session.study
        if isinstance(editor, QLineEdit):
            if editor.text() == _typed(setting, self._shown):
                self._complain("")
                return True
            value: Any = editor.text()
        else:
            value = editor.value if isinstance(editor, Choice) else editor.isChecked()
        try:
            changed = study.changed(**{setting.name: value})
            _check_unit(changed, setting)
        except InputError as error:
            reason = str(error).removeprefix(f"{setting.label} (--{setting.option}): ")
            self._complain(reason[:1].upper() + reason[1:])
            return False
        if changed != study:
            self.session.record(
                replace(self.session.project, study=changed), f"Change {setting.label.lower()}"
            )
        self.reset()
        return True

    def mousePressEvent(self, event: Any) -> None:
        if isinstance(self.editor, QCheckBox):
            self.editor.click()

    def _editor(self) -> QCheckBox | Choice | QLineEdit:
        setting = self.setting
        if setting.kind == "switch":
            switch = QCheckBox()
            switch.clicked.connect(self.commit)
            return switch
        if setting.kind == "choice":
            choice = Choice(setting.choices)
            choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
            choice.setMinimumWidth(FIELD_WIDTH)
            choice.activated.connect(self.commit)
            return choice
        entry = QLineEdit()
        entry.setFixedWidth(FIELD_WIDTH)
        entry.editingFinished.connect(self.commit)
        return entry

    def _complain(self, reason: str) -> None:
        say(self.error, reason)
        styled(self.editor, tone="bad" if reason else "")


def _hint(setting: Setting, study: Study) -> str:
    """What an empty field means, or else what could be typed in it."""
    if setting.group == "Vehicles" and study.vehicles:
        return "each type’s own"
    if setting.name in _SIZES:
        return f"{getattr(vehicle_profile(study).dimensions, _SIZES[setting.name]):g}"
    return setting.blank or (_EXAMPLES.get(setting.kind, "") if study.on_map else "in the table’s unit")


def _typed(setting: Setting, value: Any) -> str:
    if value is None or (setting.kind == "reach" and value == setting.default):
        return ""
    return "unlimited" if value == inf else f"{value:.12g}" if isinstance(value, float) else str(value)


def _check_unit(study: Study, setting: Setting) -> None:
    """A length or a time needs a unit on a map, and must have none beside a table."""
    from study.model import quantity

    if setting.kind in _EXAMPLES:
        quantity(study, setting.name)


class Form(QWidget):
    """The common settings, with the rare ones folded away below them."""

    def __init__(self, session: Session, group: str) -> None:
        super().__init__()
        self.session, self._more = session, "Method and effort" if group == "Solver" else "More options"
        settings = [setting for setting in SETTINGS.values() if setting.group == group]
        self.fields = {setting.name: Field(session, setting) for setting in settings}
        common = [field for field in self.fields.values() if not field.setting.advanced]
        self._rare = [field for field in self.fields.values() if field.setting.advanced]
        self._extras: dict[QWidget, Callable[[Study], object]] = {}
        self._common_column, self._rare_column = column(*common), column(*self._rare)
        self.folded = panel(self._rare_column)
        self.folded.hide()
        self.more = button("", lambda: self.unfold(self.folded.isHidden()), "link")
        self.more.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setLayout(column(self._common_column, self.more, self.folded))
        session.changed.connect(self.refresh)
        session.opened.connect(self._reset)
        self.refresh()

    def add(self, widget: QWidget, wanted: Callable[[Study], object] = bool, rare: bool = True) -> None:
        """Something besides the settings, shown while the study wants it."""
        (self._rare_column if rare else self._common_column).addWidget(widget)
        self._extras[widget] = wanted
        self.refresh()

    def unfold(self, shown: bool) -> None:
        self.folded.setVisible(shown)
        self.refresh()

    def refresh(self) -> None:
        """A setting that has no effect on the study is hidden, unless it has a value to take back."""
        study = self.session.study
        for field in self.fields.values():
            field.refresh()
            field.setVisible(field.is_set or field.setting.applies(study))
        for widget, wanted in self._extras.items():
            widget.setVisible(bool(wanted(study)))
        rare = [widget for widget in (*self._rare, *self._extras) if widget.parent() is self.folded]
        self.more.setVisible(not all(widget.isHidden() for widget in rare))
        used = sum(field.is_set for field in self._rare)
        more = f"{self._more} ({used} set)" if used else self._more
        self.more.setText(more if self.folded.isHidden() else "Fewer options")

    def _reset(self) -> None:
        for field in self.fields.values():
            field.reset()
