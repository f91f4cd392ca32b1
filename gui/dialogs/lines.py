"""The dialog for a layer of lines as roads. It shows how the columns are read, and asks what is in doubt."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from geo.errors import InputError
from geo.layers import Question, ReadOptions
from gui.dialogs.base import Dialog, form_of
from gui.widgets import Choice, column, label, row, say, scrolling

if TYPE_CHECKING:
    from geo.layers.table import Table

_CAPTIONS = {
    "oneway": "One-way",
    "speed_limit": "Speed limit",
    "reverse_speed_limit": "Speed limit, going back",
    "speed": "Real speed",
    "reverse_speed": "Real speed, going back",
    "time": "Travel time",
    "reverse_time": "Travel time, going back",
    "cost": "Routing cost",
    "reverse_cost": "Routing cost, going back",
    "class": "Class of road",
    "name": "Street name",
    "start_level": "Level at the start",
    "end_level": "Level at the end",
}
_USUAL = ("oneway", "speed_limit", "speed")
_SPEED_UNITS = {"km/h": "km/h", "mph": "mph", "m/s": "m/s"}
_TIME_UNITS = {"s": "seconds", "min": "minutes", "h": "hours"}
_WAYS = {"both": "Both ways", "along": "Along the line", "against": "Against the line", "closed": "Closed"}
_MOST_CODES = 8  # a column with more holds no directions


class _Reading(NamedTuple):
    """How far a layer could be read with some options."""

    table: Table | None
    roles: Mapping[str, str]
    notes: Sequence[str]
    problem: InputError | None


class LineLayerDialog(Dialog):
    def __init__(self, parent: QWidget, path: Path, then: Callable[[ReadOptions], object]) -> None:
        intro = "Check the columns that hold the roads’ directions and speeds."
        super().__init__(parent, f"Use {path.name} as roads", "Use as roads", intro)
        self._path, self._reading = path, _Reading(None, {}, (), None)
        self.sheet, self.crs = Choice(letters=24), QLineEdit(placeholderText="as the file states")
        self.roles = {role: Choice({None: "Recognise"}, letters=20) for role in _CAPTIONS}
        self.units = {
            role: Choice({"": "Unit"} | units, letters=8) for role in _CAPTIONS if (units := _units(role))
        }
        self.codes: dict[str, Choice] = {}
        self.more, self.notes = QCheckBox("Show all kinds of column"), label(role="muted", wrap=True)
        self._rows = {
            role: row(self.roles[role], *filter(None, [self.units.get(role)])) for role in _CAPTIONS
        }
        for layout in self._rows.values():
            layout.setStretch(0, 1)
        fields = {_CAPTIONS[role]: layout for role, layout in self._rows.items()}
        self._form = form_of({"Layer": self.sheet, **fields, "Coordinate system": self.crs})
        self._area = scrolling(column(self._form, self.more, self.notes, None, gap=10))
        self.body.addWidget(self._area)
        self.resize(600, 520)

        self.sheet.activated.connect(self._change_layer)
        self.roles["oneway"].activated.connect(lambda: self._ask_about(()))
        for choice in (*self.roles.values(), *self.units.values()):
            choice.activated.connect(self._read)
        self.crs.editingFinished.connect(lambda: self._read() if self.crs.isModified() else None)
        self.more.toggled.connect(self._show_rows)
        self.submit = lambda: then(self._options())
        self._show_rows()
        self._read()

    def _options(self) -> ReadOptions:
        columns = {}
        for role, choice in self.roles.items():
            unit = self.units[role].value if role in self.units and choice.value != "" else ""
            if choice.value is not None or unit:
                columns[role] = (choice.value or "") + (unit and f":{unit}")
        codes = {code: choice.value for code, choice in self.codes.items() if choice.value}
        crs = self.crs.text().strip() or None
        return ReadOptions(columns, sheet=self.sheet.value, override_crs=crs, codes=codes or None)

    def _change_layer(self) -> None:
        self._reading = _Reading(None, {}, (), None)
        for choice in (*self.roles.values(), *self.units.values()):
            choice.setCurrentIndex(0)
        self._ask_about(())
        self._read()

    def _read(self) -> None:
        table, options = self._reading.table, self._options()
        self.crs.setModified(False)
        self.ok.setEnabled(table is not None and self._reading.problem is None)
        self.worker.start("Reading the layer", lambda job: _read(self._path, table, options), self._show)

    def _show(self, reading: _Reading) -> None:
        self._reading, table, problem = reading, reading.table, reading.problem
        asked = {problem.option: problem.choices} if isinstance(problem, Question) else {}
        if sheets := table.sheets if table else asked.get("sheet"):
            layers = {name: name for name in sheets}
            self.sheet.offer(layers if table else {None: "Choose…"} | layers, table and table.sheet)
        for role, choice in self.roles.items():
            found = reading.roles.get(role) if choice.value is None else None
            recognise = {None: f"{found} (recognised)" if found else "Recognise", "": "None"}
            choice.offer(recognise | {name: name for name in (table.headers if table else ())}, choice.value)
        if "codes" in asked:
            self._ask_about(list(dict.fromkeys([*self.codes, *asked["codes"]])))
        say(self.notes, "\n".join(reading.notes))
        self.complain(_in_the_dialogs_words(problem))
        self.ok.setEnabled(problem is None)
        self._show_rows()

    def _ask_about(self, codes: Sequence[str]) -> None:
        """A row for each code under the column of directions. Earlier answers stay."""
        codes = codes if len(codes) <= _MOST_CODES else ()
        for code in self.codes.keys() - codes:
            self._form.removeRow(self.codes.pop(code))
        for code in codes:
            if code not in self.codes:
                choice = self.codes[code] = Choice({None: "Choose…"} | _WAYS)
                choice.activated.connect(self._read)
                self._form.insertRow(1 + len(self.codes), label(f"    “{code[:20]}” means"), choice)

    def _show_rows(self) -> None:
        self._form.setRowVisible(self.sheet, self.sheet.count() > 1)
        undecided = isinstance(self._reading.problem, Question) and self._reading.problem.option == "columns"
        for role, layout in self._rows.items():
            in_use = role in self._reading.roles or self.roles[role].value is not None
            shown = role in _USUAL or in_use or undecided or self.more.isChecked()
            self._form.setRowVisible(layout, shown)
            if role in self.units:
                self.units[role].setVisible(shown and in_use)


def _units(role: str) -> dict[str, str]:
    return _SPEED_UNITS if "speed" in role else _TIME_UNITS if "time" in role else {}


def _read(path: Path, table: Table | None, options: ReadOptions) -> _Reading:
    from geo.roads.line_columns import Columns
    from geo.roads.lines import table_of_lines, understand

    columns = None
    try:
        table = table or table_of_lines(path, options)
        understand(columns := Columns(table, options.columns), options)
    except InputError as problem:
        return _Reading(table, columns.roles if columns else {}, (), problem)
    notes = [note.removeprefix(f"{table.name}: ") for note in (*table.notes, *columns.notes)]
    notes = [note if note.startswith(table.name) else note[:1].upper() + note[1:] for note in notes]
    return _Reading(table, columns.roles, notes, None)


def _in_the_dialogs_words(problem: InputError | None) -> str:
    if isinstance(problem, Question) and problem.option == "codes":
        return f"{str(problem).partition(' Say what')[0]} Say what each code means, or set One-way to None."
    return str(problem or "")
