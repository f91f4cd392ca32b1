"""The dialog for a table of distances. It shows only the questions that the table calls for."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from geo.layers import Kind, Matrix, Question
from geo.layers.headers import split_unit
from geo.layers.matrices.keys import id_columns
from geo.layers.quantities import Measure
from gui.dialogs.base import Dialog, form_of
from gui.dialogs.reading import DECIMALS
from gui.widgets import Choice, label, say, styled
from study.matrix_review import Answers, Review, review
from study.study import Study

LENGTHS = {"m": "Metres", "km": "Kilometres", "mi": "Miles", "ft": "Feet", "yd": "Yards"}
TIMES = {"s": "Seconds", "min": "Minutes", "h": "Hours"}
ROWS = {
    "": "Recognise",
    "customers": "The customers; columns are sites",
    "sites": "The sites; columns are customers",
    "sites,customers": "The sites, then the customers, in order",
    "customers,sites": "The customers, then the sites, in order",
}
ROLES = {"from": "From", "to": "To", "distance": "Distance", "duration": "Duration", "status": "Status"}
KINDS: tuple[Kind, ...] = ("customers", "sites")
MOST_NOTES = 4


class MatrixDialog(Dialog):
    def __init__(
        self, parent: QWidget, study: Study, answers: Answers, then: Callable[[Answers, Matrix], object]
    ) -> None:
        name = answers.path.name if answers.path else getattr(study, answers.part).name
        super().__init__(parent, f"Distances from {name}", "Use this table", "Check how the table is read.")
        self.study, self.answers, self.found = study, answers, Review(None)
        self.submit = lambda: self.found.matrix and then(self.answers, self.found.matrix)
        self.sheet, self.rows = Choice(letters=24), Choice(ROWS)
        self.decimal = Choice(DECIMALS)
        self.encoding = QLineEdit(placeholderText="such as cp1252")
        self.roles = {role: Choice() for role in ROLES}
        self.units = {"distance": Choice(), "duration": Choice()}
        self.no_way = QLineEdit(answers.options.no_way or "", placeholderText="an empty cell")
        self.ids = {kind: Choice() for kind in KINDS}
        self.verdict = label(role="note", wrap=True)
        self._arrange()
        self._wire()
        self._read()

    def complain(self, text: str) -> None:
        self._state(text, "bad")

    def _arrange(self) -> None:
        fields: dict[str, QWidget] = {"Sheet or layer": self.sheet, "Decimals": self.decimal}
        fields |= {"Encoding": self.encoding} | {ROLES[role]: choice for role, choice in self.roles.items()}
        fields |= {"Figures are in": self.units["distance"], "Durations are in": self.units["duration"]}
        fields |= {"No way is written as": self.no_way, "Rows are": self.rows}
        fields |= {f"Ids of the {kind}": choice for kind, choice in self.ids.items()}
        self.form = form_of(fields)
        self.body.addLayout(self.form)
        self.body.addWidget(self.verdict)
        self.body.addStretch(1)
        self.setMinimumWidth(520)
        self._reveal(dict.fromkeys(fields.values(), False))

    def _wire(self) -> None:
        self.sheet.activated.connect(lambda: self._change(sheet=self.sheet.value, columns={}))
        self.decimal.activated.connect(lambda: self._change(decimal=self.decimal.value))
        self.rows.activated.connect(lambda: self._change(rows=self.rows.value))
        self.encoding.textEdited.connect(lambda: self._change(encoding=self.encoding.text().strip() or None))
        self.no_way.textEdited.connect(lambda: self._change(no_way=self.no_way.text().strip() or None))
        for choices, choose in ((self.roles, self._choose_column), (self.units, self._choose_unit)):
            for role, choice in choices.items():
                choice.activated.connect(partial(choose, role))
        for kind, choice in self.ids.items():
            choice.activated.connect(partial(self._choose_ids, kind))

    def _choose_column(self, role: str, _: int) -> None:
        header = self.roles[role].value
        columns = self.answers.options.columns.items()
        others = {other: text for other, text in columns if not header or split_unit(text)[0] != header}
        self._change(columns=others | {role: header})

    def _choose_unit(self, role: str, _: int) -> None:
        unit, columns = self.units[role].value, dict(self.answers.options.columns)
        if self.found.reading and self.found.reading.columns.keys() & self.units.keys() == {"duration"}:
            role = "duration"
        header = split_unit(columns.pop(role, ""))[0]
        if unit or header or not self.answers.path:
            columns[role] = f"{header}:{unit}" if unit else header
        self._change(columns=columns)

    def _choose_ids(self, kind: Kind, _: int) -> None:
        if (header := self.ids[kind].value) is not None:
            self.answers = replace(self.answers, ids=self.answers.ids | {kind: header})
            self._read()

    def _change(self, **options: Any) -> None:
        if (changed := replace(self.answers.options, **options)) != self.answers.options:
            self.answers = replace(self.answers, options=changed)
            self._read()

    def _read(self) -> None:
        self.ok.setEnabled(False)
        self._state("Reading the table…", "info")
        arguments = self.study, self.answers
        self.worker.start("Reading the table", lambda job: review(*arguments, job.progress), self._show)

    def _show(self, found: Review) -> None:
        self.found = found
        asked = found.problem.option if isinstance(found.problem, Question) else ""
        self._show_reading(asked)
        self._show_units()
        self._show_matching(asked)
        answering = {
            "sheet": self.sheet,
            "decimal": self.decimal,
            "no_way": self.no_way,
            "matrix_rows": self.rows,
        }
        answering |= {f"{kind[:-1]}_columns": choice for kind, choice in self.ids.items()}
        for option, field in answering.items():
            styled(field, tone="warning" if option == asked else "")
        self.ok.setEnabled(found.matrix is not None)
        if found.problem or not found.matrix:
            self._state(str(found.problem), "warning" if asked or found.matrix else "bad")
        else:
            size = f"The table is {len(found.matrix.origins):,} by {len(found.matrix.destinations):,}."
            self._state(" ".join([size, *found.notes[:MOST_NOTES]]), "warning" if found.notes else "good")

    def _show_reading(self, asked: str) -> None:
        reading, options = self.found.reading, self.answers.options
        table = reading.table if reading else None
        sheets = self.found.problem.choices if asked == "sheet" else table.sheets if table else ()  # type: ignore[union-attr]
        self.sheet.offer(({} if table else {None: "Choose…"}) | {s: s for s in sheets}, table and table.sheet)
        self.decimal.choose(options.decimal)
        has_columns = bool(
            reading and table and (reading.columns or not (self.found.matrix or asked == "no_way"))
        )
        if reading and table and has_columns:
            chosen = reading.columns or {role: split_unit(text)[0] for role, text in options.columns.items()}
            for role, choice in self.roles.items():
                choice.offer({"": "None"} | {name: name for name in table.headers}, chosen.get(role, ""))
        self._reveal(
            dict.fromkeys(self.roles.values(), has_columns)
            | {
                self.roles["status"]: has_columns and table is not None and len(table.headers) > 3,
                self.sheet: len(sheets) > 1,
                self.decimal: asked == "decimal" or bool(options.decimal),
                self.encoding: asked == "encoding" or bool(options.encoding),
                self.no_way: bool(table or self.found.matrix or asked == "no_way"),
            }
        )

    def _show_units(self) -> None:
        matrix, reading = self.found.matrix, self.found.reading
        has_both = (
            matrix.has_both if matrix else bool(reading and reading.columns.keys() >= self.units.keys())
        )
        offers: dict[Measure, dict[str, str]] = {
            "distance": LENGTHS if has_both else LENGTHS | TIMES,
            "duration": TIMES,
        }
        for measure, units in offers.items():
            given = split_unit(self.answers.options.columns.get(measure, ""))[1]
            blank = {"": "Not known" if matrix else "Recognise"}
            self.units[measure].offer(blank | units, matrix.unit(measure) if matrix else given)
        self.form.labelForField(self.units["distance"]).setProperty(
            "text", "Distances are in" if has_both else "Figures are in"
        )
        is_open = bool(matrix or (reading and reading.table))
        self._reveal({self.units["distance"]: is_open, self.units["duration"]: has_both})

    def _show_matching(self, asked: str) -> None:
        matrix = self.found.matrix
        if matrix is None:
            self._reveal(dict.fromkeys([self.rows, *self.ids.values()], False))
            return
        self.rows.choose(matrix.rows)
        in_doubt = asked == "matrix_rows" or any("--matrix-rows" in note for note in self.found.notes)
        self._reveal({self.rows: in_doubt or bool(matrix.rows)})
        for kind, choice in self.ids.items():
            layer = getattr(self.study, kind)
            others = list(id_columns(layer)) if layer and matrix.keys != "positions" else []
            if others:
                own = layer.columns.get("id") or f"Numbered from {layer.ids[0]}"
                is_open = asked == f"{kind[:-1]}_columns" and kind not in self.answers.ids
                offers = ({None: "Choose…"} if is_open else {}) | {"": own} | {name: name for name in others}
                choice.offer(offers, self.answers.ids.get(kind))
            self._reveal({choice: bool(others)})

    def _reveal(self, fields: dict[Any, bool]) -> None:
        for field, visible in fields.items():
            self.form.setRowVisible(field, visible)

    def _state(self, text: str, tone: str) -> None:
        say(styled(self.verdict, tone=tone), text)
        if self.found.matrix or self.found.problem:  # rows come and go, and wrapped text asks for no room
            self.verdict.setMinimumHeight(0)
            self.verdict.setMinimumHeight(self.verdict.heightForWidth(self.verdict.width()))
            self.layout().activate()  # type: ignore[union-attr]
            self.resize(self.width(), self.minimumSizeHint().height())
