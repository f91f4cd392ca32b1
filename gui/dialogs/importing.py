"""The import dialog: how a file is read, to confirm or correct before it enters the study."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from PySide6.QtWidgets import QCheckBox, QLineEdit, QTabWidget, QWidget

from geo.layers import ROLES, Kind, Layer, Preview, Question, ReadOptions, looks_swapped, preview
from geo.layers.projection import crs_name
from gui.columns import Column, number
from gui.dialogs.base import Dialog, form_of
from gui.dialogs.reading import ReadingChoices, RowChoice
from gui.display import build_display
from gui.map.canvas import MapCanvas
from gui.map.content import MapContent
from gui.map.scene import Scene
from gui.table import Table
from gui.widgets import column, label, panel, row, say, scrolling, styled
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
_NOTES_IN_VERDICT = 2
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
        self.layer: Layer | None = None
        self.submit = lambda: self.layer is not None and then(self.layer)
        self.choices = ReadingChoices(self, ROLES[kind], ReadOptions(coordinates_optional=not study.on_map))
        self.roles, self.kept = self.choices.roles, RowChoice(self.choices)
        self.notes = label(wrap=True)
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
        reading = self.choices
        fields: dict[str, QWidget] = {"Sheet or layer": reading.sheet, "Rows to keep": self.kept.field}
        fields |= {ROLE_TITLES.get(role, role.capitalize()): reading.field(role) for role in self.roles}
        fields |= {
            "Coordinate system": self.crs,
            "": self.swap,
            "Decimals": reading.decimal,
            "Encoding": reading.encoding,
        }
        self.form = form_of(fields)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setRowVisible(reading.sheet, False)
        self.tabs.addTab(self.rows, "The file")
        self.tabs.addTab(self.skipped, "Problem rows")
        self.tabs.addTab(scrolling(column(self.notes, None, margins=8)), "Notes")
        choices, previews = panel(self.form), column(self.map, self.place, self.tabs, gap=2)
        choices.setFixedWidth(350)
        previews.setStretch(0, 1)
        previews.setStretch(2, 1)
        self.body.addLayout(row(choices, previews, gap=18), 1)
        self.body.addWidget(self.verdict)
        self.resize(980, 640)
        self.map.setFocus()

    def _wire(self) -> None:
        change = self.choices.change
        self.choices.changed.connect(self._read)
        self.swap.toggled.connect(lambda swap: change(swap_xy=swap))
        self.crs.editingFinished.connect(lambda: change(override_crs=self.crs.text().strip() or None))

    def _read(self) -> None:
        self.ok.setEnabled(False)
        self._state("Reading the file…", "info")
        arguments = self.path, self.kind, self.choices.options, self.study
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
        say(self.notes, "\n\n".join(found.notes))
        self.tabs.setTabText(2, f"Notes ({len(found.notes)})")
        self.tabs.setTabVisible(2, len(found.notes) > _NOTES_IN_VERDICT)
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
        from_shapes = found.layer is not None and found.layer.has_coordinates and "x" not in found.columns
        self.choices.show(found, NO_COLUMN | dict.fromkeys("xy" if from_shapes else "", "From the geometry"))
        self.kept.show(found)
        self.form.setRowVisible(self.choices.sheet, len(found.sheets) > 1)
        self.crs.setPlaceholderText(crs_name(found.crs) if found.crs else "such as EPSG:32628")
        asked = isinstance(found.problem, Question) and found.problem.option == "crs"
        styled(self.crs, tone="warning" if asked else "")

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
    parts += found.notes[:_NOTES_IN_VERDICT]
    parts += ["There is more under Notes."] if found.notes[_NOTES_IN_VERDICT:] else []
    doubtful = layer.skipped or found.doubtful or not layer.has_coordinates
    return " ".join(parts), "warning" if doubtful else "good"
