"""The choices that say how a file is read: its sheet, each role's column and unit, and the rows to keep."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from geo.layers import Preview, Question, ReadOptions
from gui.widgets import Choice, having, panel, row, styled

DECIMALS = {None: "Recognise", ".": "Point: 1.5", ",": "Comma: 1,5"}
ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1256",
    "cp932",
    "gb18030",
)
_TIMES, _LENGTHS, _LOADS = ("s", "min", "h"), ("m", "km", "mi", "ft"), ("kg", "t", "lb", "l", "m3")
_UNITS = {
    **dict.fromkeys(("service_time", "max_duration", "time_cost"), _TIMES),
    **dict.fromkeys(("max_length", "distance_cost"), _LENGTHS),
    **dict.fromkeys(("demand", "capacity"), _LOADS),
    **dict.fromkeys(("height", "width"), ("m", "cm", "mm", "ft", "in")),
    "radius": _LENGTHS + _TIMES,
    "mass": _LOADS[:3],
}


class ReadingChoices(QObject):
    """Holds the widgets, which a dialog arranges, and the `options` that they stand for."""

    changed = Signal()

    def __init__(self, parent: QWidget, roles: Iterable[str], options: ReadOptions) -> None:
        super().__init__(parent)
        self.options = options
        self.roles = {role: Choice(letters=8) for role in roles}
        self.units = {role: having(Choice(letters=4), accessibleName="Unit") for role in self.roles}
        self.sheet, self.encoding = Choice(), Choice()
        self.decimal = Choice(DECIMALS)
        for role in self.roles:
            self.roles[role].activated.connect(lambda _, role=role: self._choose_column(role, ""))
            self.units[role].activated.connect(lambda _, r=role: self._choose_column(r, self.units[r].value))
        self.sheet.activated.connect(lambda: self.change(sheet=self.sheet.value, columns={}, where={}))
        self.encoding.activated.connect(lambda: self.change(encoding=self.encoding.value))
        self.decimal.activated.connect(lambda: self.change(decimal=self.decimal.value))

    def field(self, role: str) -> QWidget:
        """The role's column, with room for its unit beside it."""
        layout = row(self.roles[role], self.units[role], gap=4)
        layout.setStretch(0, 1)
        self.units[role].hide()
        return panel(layout)

    def change(self, **options: Any) -> None:
        if (changed := replace(self.options, **options)) != self.options:
            self.options = changed
            self.changed.emit()

    def show(self, found: Preview, blanks: Mapping[str, str]) -> None:
        """`blanks` says what it means for a role to have no column."""
        for role, choice in self.roles.items():
            headers = {"": blanks.get(role, "None")} | {name: name for name in found.headers}
            choice.offer(headers, found.columns.get(role, ""))
            unit = found.units.get(role, "")
            per = "per " if "cost" in role else ""
            offered = {name: f"{per}{name}" if name else "Unit?" for name in (unit, *_UNITS.get(role, ()))}
            self.units[role].offer(offered, unit)
            self.units[role].setVisible(role in found.units and role in _UNITS)
            styled(self.units[role], tone="warning" if role in found.doubtful else "")
        self.sheet.offer(
            ({} if found.sheet else {None: "Choose…"}) | {s: s for s in found.sheets}, found.sheet
        )
        question = found.problem if isinstance(found.problem, Question) else None
        likely = question.choices if question and question.option == "encoding" else ()
        guess = f" ({found.encoding})" if found.encoding and not self.options.encoding else ""
        encodings = {None: f"Recognise{guess}"} | {name: name for name in (*likely, *ENCODINGS)}
        self.encoding.offer(encodings, self.options.encoding)
        for option in ("sheet", "encoding", "decimal"):
            styled(getattr(self, option), tone="warning" if question and question.option == option else "")

    def _choose_column(self, role: str, unit: str) -> None:
        header = self.roles[role].value
        kept = {
            other: text
            for other, text in self.options.columns.items()
            if not text or self.roles[other].value != header
        }
        self.change(columns=kept | {role: f"{header}:{unit}" if unit else header})


class RowChoice(QObject):
    """All rows, or those that have, or lack, one value in one column."""

    def __init__(self, choices: ReadingChoices) -> None:
        super().__init__(choices)
        self.choices = choices
        self.column, self.value = Choice(letters=6), having(Choice(letters=6), accessibleName="Value")
        self.field = panel(row(self.column, self.value, gap=4))
        self._values: Mapping[str, tuple[str, ...]] = {}
        self.value.hide()
        self.column.activated.connect(self._choose_column)
        self.value.activated.connect(self._choose_value)

    def show(self, found: Preview) -> None:
        if found.values != self._values:
            self._values = found.values
            self.column.offer({"": "All"} | {header: header for header in found.values}, "")
            self._choose_column()

    def _choose_column(self) -> None:
        values = self._values.get(self.column.value, ())
        offers = {
            (mark, value): f"{verb} {value[:40] or 'empty'}"
            for mark, verb in (("", "is"), ("!", "is not"))
            for value in values
        }
        self.value.offer({None: "Choose…"} | offers)
        self.value.setVisible(bool(values))
        self._choose_value()

    def _choose_value(self) -> None:
        mark, value = self.value.value or ("", None)
        self.choices.change(where={} if value is None else {f"{self.column.value}{mark}": (value,)})
