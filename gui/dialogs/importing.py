"""The import dialog: how a file is read, to confirm or correct before it enters the study."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from PySide6.QtWidgets import QCheckBox, QLineEdit, QTabWidget, QWidget

from geo.layers import ROLES, Kind, Layer, Preview, Question, ReadOptions, looks_swapped, preview
from geo.layers.projection import crs_name
from gui.columns import Column, number
from gui.dialogs.base import Dialog, form_of
from gui.display import build_display
from gui.map.canvas import MapCanvas
from gui.map.content import MapContent
from gui.map.scene import Scene
from gui.table import Table
from gui.widgets import Choice, column, label, panel, row, say, styled
from study.study import Study
from study.wording import counted

ROLE_TITLES = {
    "x": "Longitude or x",
    "y": "Latitude or y",
    "service_time": "Time at the stop",
    "probability": "Chance of ordering",
    "cost": "Opening cost",
}
NO_COLUMN = {
    "id": "None: numbered",
    "demand": "None: 1 each",
    "cost": "None: free",
    "capacity": "None: unlimited",
}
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
SKIPPED = (Column("row", "Row"), Column("id", "Id"), Column("reason", "Why it is skipped"))


@dataclass(frozen=True)
class _Reading:
    preview: Preview
    scene: Scene | None
    swapped: bool  # the points lie far from the rest of the study, and on it once swapped


class ImportDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        path: Path,
        kind: Kind,
        study: Study,
        look: MapContent,
        then: Callable[[Layer], object],
    ) -> None:
        super().__init__(parent, f"Add {kind} from {path.name}", "Add", "Check how the file is read.")
        self.path, self.kind, self.study = path, kind, study
        self.options = ReadOptions(coordinates_optional=not study.on_map)
        self.layer: Layer | None = None
        self.submit = lambda: self.layer is not None and then(self.layer)
        self.roles = {role: Choice(letters=14) for role in ROLES[kind]}
        self.sheet, self.encoding = Choice(), Choice()
        self.decimal = Choice({None: "Recognise", ".": "Point: 1.5", ",": "Comma: 1,5"})
        self.crs = QLineEdit(placeholderText="such as EPSG:32628")
        self.swap = QCheckBox("Swap x and y")
        self.verdict, self.place = label(role="note", wrap=True), label(role="small")
        self.rows, self.skipped = Table("Nothing could be read yet."), Table("Every row can be used.")
        self.tabs, self.map = QTabWidget(), MapCanvas()
        self.map.show_content(
            backdrop=look.backdrop, palette=look.palette, miles=look.miles, hidden=frozenset({"legend"})
        )
        self._arrange()
        self._wire()
        self._read()

    def complain(self, text: str) -> None:
        self._state(text, "bad")

    def _arrange(self) -> None:
        fields: dict[str, QWidget] = {"Sheet or layer": self.sheet}
        fields |= {ROLE_TITLES.get(role, role.capitalize()): choice for role, choice in self.roles.items()}
        fields |= {
            "Coordinate system": self.crs,
            "": self.swap,
            "Decimals": self.decimal,
            "Encoding": self.encoding,
        }
        self.form = form_of(fields)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setRowVisible(self.sheet, False)
        self.tabs.addTab(self.rows, "The file")
        self.tabs.addTab(self.skipped, "Problem rows")
        choices, previews = panel(self.form), column(self.map, self.place, self.tabs, gap=2)
        choices.setFixedWidth(320)
        previews.setStretch(0, 1)
        previews.setStretch(2, 1)
        self.body.addLayout(row(choices, previews, gap=18), 1)
        self.body.addWidget(self.verdict)
        self.resize(980, 640)
        self.map.setFocus()

    def _wire(self) -> None:
        for role, choice in self.roles.items():
            choice.activated.connect(lambda _, role=role: self._choose_column(role))
        self.sheet.activated.connect(lambda: self._change(sheet=self.sheet.value, columns={}))
        self.encoding.activated.connect(lambda: self._change(encoding=self.encoding.value))
        self.decimal.activated.connect(lambda: self._change(decimal=self.decimal.value))
        self.swap.toggled.connect(lambda swap: self._change(swap_xy=swap))
        self.crs.editingFinished.connect(lambda: self._change(crs=self.crs.text().strip() or None))

    def _choose_column(self, role: str) -> None:
        header = self.roles[role].value
        others = {other: used for other, used in self.options.columns.items() if not used or used != header}
        self._change(columns=others | {role: header})

    def _change(self, **options: object) -> None:
        changed = replace(self.options, **options)  # type: ignore[arg-type]
        if changed != self.options:
            self.options = changed
            self._read()

    def _read(self) -> None:
        self.ok.setEnabled(False)
        self._state("Reading the file…", "info")
        arguments = self.path, self.kind, self.options, self.study
        self.worker.start("Reading the file", lambda job: _read(*arguments), self._show)

    def _show(self, reading: _Reading) -> None:
        found = reading.preview
        self.layer = found.layer
        self._show_choices(found)
        columns = [Column("row", "Row")] + [Column(str(i), name) for i, name in enumerate(found.headers)]
        cells = pd.DataFrame(found.rows).reindex(columns=range(len(found.headers))).rename(columns=str)
        self.rows.fill(cells.assign(row=found.row_numbers), columns)
        skipped = found.layer.skipped if found.layer else ()
        self.skipped.fill(pd.DataFrame(skipped, columns=["row", "id", "reason"]), SKIPPED)
        self.tabs.setTabText(1, f"Problem rows ({len(skipped):,})" if skipped else "Problem rows")
        self.map.placeholder = (
            "" if self.study.roads or (reading.scene and reading.scene.box()) else "No points to show yet"
        )
        self.map.show_content(scene=reading.scene)
        self.map.fit()
        say(self.place, _whereabouts(found.layer))
        self.ok.setEnabled(bool(found.layer))
        self.ok.setText(f"Add {counted(len(found.layer), self.kind[:-1])}" if found.layer else "Add")
        self._state(*_verdict(reading))

    def _show_choices(self, found: Preview) -> None:
        problem = found.problem
        asked = problem.option if isinstance(problem, Question) else ""
        for role, choice in self.roles.items():
            own_geometry = role in ("x", "y") and found.layer is not None and found.layer.has_coordinates
            blank = (
                "From the geometry"
                if own_geometry and role not in found.columns
                else NO_COLUMN.get(role, "None")
            )
            choice.offer({"": blank} | {name: name for name in found.headers}, found.columns.get(role, ""))
        self.sheet.offer(
            ({} if found.sheet else {None: "Choose…"}) | {s: s for s in found.sheets}, found.sheet
        )
        self.form.setRowVisible(self.sheet, len(found.sheets) > 1)
        likely = problem.choices if isinstance(problem, Question) and asked == "encoding" else ()
        recognised = (
            f"Recognise ({found.encoding})" if found.encoding and not self.options.encoding else "Recognise"
        )
        self.encoding.offer({None: recognised} | {e: e for e in (*likely, *ENCODINGS)}, self.options.encoding)
        self.crs.setPlaceholderText(crs_name(found.crs) if found.crs else "such as EPSG:32628")
        answers = {"crs": self.crs, "sheet": self.sheet, "encoding": self.encoding, "decimal": self.decimal}
        for option, field in answers.items():
            styled(field, tone="warning" if option == asked else "")

    def _state(self, text: str, tone: str) -> None:
        say(styled(self.verdict, tone=tone), text)


def _read(path: Path, kind: Kind, options: ReadOptions, study: Study) -> _Reading:
    found = preview(path, kind, options)
    if found.layer is None:
        return _Reading(found, None, False)
    other = study.sites if kind == "customers" else study.customers
    around = study.roads.bounds if study.roads else other.bounds if other else None
    scene = build_display(Study(**{kind: found.layer}), None).scene  # type: ignore[arg-type]
    return _Reading(found, scene, around is not None and looks_swapped(found.layer, around))


def _whereabouts(layer: Layer | None) -> str:
    """With no roads yet the map is blank, and only this shows a wrong coordinate system or a swap."""
    if layer is None or not layer.has_coordinates:
        return ""
    lon, lat = layer.table[["lon", "lat"]].median()
    return f"Around {abs(lat):.3f}° {'NS'[lat < 0]}, {abs(lon):.3f}° {'EW'[lon < 0]}"


def _verdict(reading: _Reading) -> tuple[str, str]:
    found, layer = reading.preview, reading.preview.layer
    if layer is None:
        return str(found.problem), "warning" if isinstance(found.problem, Question) else "bad"
    if reading.swapped:
        return (
            "These points lie far from the rest of the study, and on it once swapped. Tick “Swap x and y”.",
            "warning",
        )
    parts = [f"{len(layer):,} of {counted(found.row_count, 'row')} can be used"]
    parts[0] += (
        f", with a demand of {number(layer.table['demand'].sum())}." if layer.kind == "customers" else "."
    )
    parts += ["Problem rows says why the others cannot."] if layer.skipped else []
    if not layer.has_coordinates:
        parts.append(
            "Without coordinates they need a table of distances; otherwise choose the x and y columns."
        )
    doubtful = layer.skipped or not layer.has_coordinates
    return " ".join([*parts, *layer.notes[:3]]), "warning" if doubtful else "good"
