"""Editors for the two small tables of a study: vehicle types, and the sizes that sites can have."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from geo.errors import InputError
from geo.layers import TABLE_ENDINGS, Preview, Question, ReadOptions, SizeRow, VehicleRow
from geo.layers.previews import preview_listing
from geo.layers.quantities import Quantity, parse_quantity
from gui.dialogs.base import Dialog, choose_file
from gui.dialogs.listings import ListingDialog
from gui.panels.summaries import in_own_units
from gui.session import Session
from gui.widgets import button, label, say, styled
from study.loading.catalogues import with_catalogue
from study.loading.loads import in_one_load_unit
from study.model import model_sites, model_vehicles
from study.setting import Setting
from study.settings import SETTINGS
from study.study import Study

_FORM_COLUMNS = {
    "vehicle_capacity": "capacity",
    "vehicle_cost": "cost",
    "distance_cost": "distance_cost",
    "time_cost": "time_cost",
    "max_route_length": "max_length",
    "max_route_duration": "max_duration",
    "max_vehicles": "count",
}
_FOR_ROADS = {"profile": "Profile", "height": "Height (m)", "width": "Width (m)", "mass": "Mass (t)"}


@dataclass(frozen=True)
class Catalogue:
    part: str  # of the study
    title: str
    intro: str
    row: Any  # a dataclass whose first field is a name
    names: Mapping[str, str]  # the roles that can give that name, and their titles
    columns: Mapping[str, Setting]  # by the row's other fields
    check: Callable[[Study], object]
    # Gives the study with all that the table is to say moved into it.
    gathered: Callable[[Study], Study] = lambda study: study


def _amount(limit: Any) -> float:
    return limit.value if isinstance(limit, Quantity) else limit


def _form_as_types(study: Study) -> Study:
    """Move the form's figures into the types, or they would overrule what is typed there."""
    own: dict[str, Any] = {name: getattr(study.settings, name) for name in _FORM_COLUMNS}

    def with_own(row: VehicleRow) -> VehicleRow:
        for name, column in _FORM_COLUMNS.items():
            value: Any = parse_quantity(own[name]) if isinstance(own[name], str) else own[name]
            if value is not None:
                if "cost" not in column and (old := getattr(row, column)) is not None:
                    value = min(value, old, key=_amount)
                row = replace(row, **{column: value})
        return row

    types = tuple(map(with_own, study.vehicles or (VehicleRow(study.settings.vehicle_profile),)))
    return replace(study.changed(**dict.fromkeys(own)), vehicles=types)


VEHICLES = Catalogue(
    "vehicles",
    "Vehicle types",
    "One row for each type; the plan picks among them. An empty cell means no cost or no limit, and a "
    "cost of 1 for distance. On a map, lengths and times carry a unit, such as 40km or 8h.",
    VehicleRow,
    {"type": "Type", "id": "Id, if one to a row"},
    {
        "capacity": Setting("", "Capacity", "limit", inf),
        "cost": Setting("", "Cost each", "number", 0.0),
        "distance_cost": Setting("", "Cost per km", "number", 1.0),
        "time_cost": Setting("", "Cost per hour", "number", 0.0),
        "max_length": Setting("", "Longest route", "length", "inf"),
        "max_duration": Setting("", "Longest shift", "time", "inf"),
        "count": Setting("", "Available", "count", blank="unlimited"),
        **{
            name: replace(SETTINGS[f"vehicle_{name}"], name="", label=title, default=None, advanced=True)
            for name, title in _FOR_ROADS.items()
        },
    },
    model_vehicles,
    _form_as_types,
)
SIZES = Catalogue(
    "sizes",
    "Sizes of sites",
    "One row for each way to build a site; the plan says which to build. The extra cost comes on top of the "
    "site's opening cost, and may be negative. Sites without a row keep their own capacity.",
    SizeRow,
    {"site": "Site id"},
    {
        "capacity": Setting("", "Capacity", "limit", inf),
        "cost": Setting("", "Extra cost", "number", 0.0, minimum=-inf),
    },
    lambda study: study.sites is not None and model_sites(study),
)


class CatalogueDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, catalogue: Catalogue) -> None:
        super().__init__(parent, catalogue.title, "Use these", catalogue.intro)
        self.session, self.catalogue = session, catalogue
        self.file: tuple[Preview, ReadOptions] | None = None
        self.sources: tuple[str, ...] = ()
        self.table = styled(QTableWidget(0, len(catalogue.columns) + 1), role="framed")
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setTabKeyNavigation(False)  # Tab still goes to the next cell while one is being typed in
        self.table.cellChanged.connect(self._keep_a_blank_row)
        self.remarks = label(role="note", wrap=True)
        self.columns = button("Choose columns…", self._choose_columns)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.remarks)
        for position, widget in enumerate(
            (button("From a file…", self._choose_file), self.columns, button("Remove row", self._remove_row))
        ):
            self.foot.insertWidget(position, widget)
        self.columns.hide()
        self.submit = self._apply
        study = catalogue.gathered(session.study)
        self.fill(getattr(study, catalogue.part), study.table_notes.get(catalogue.part, ()))

    def fill(self, rows: Sequence[Any], notes: Sequence[str] = ()) -> None:
        """Columns that few need appear only where a row uses them."""
        self._filled, self._notes = tuple(rows), notes
        self._load_unit = rows[0].load_unit if rows else ""
        say(self.remarks, " ".join(notes))
        name, columns = next(iter(self.catalogue.names)), self.catalogue.columns
        titles = [self.catalogue.names[name], *map(self._title, columns.values())]
        titles[1] += self._load_unit and f" ({self._load_unit})"
        self.table.setHorizontalHeaderLabels(titles)
        self.table.setRowCount(0)
        self.table.setRowCount(len(rows) + 1)
        for index, each in enumerate(rows):
            first = QTableWidgetItem(getattr(each, name))
            first.setData(Qt.ItemDataRole.UserRole, index)
            self.table.setItem(index, 0, first)
            for position, field in enumerate(columns, 1):
                self.table.setItem(index, position, QTableWidgetItem(_text(getattr(each, field))))
        for position, (field, setting) in enumerate(columns.items(), 1):
            unused = setting.advanced and all(getattr(each, field) is None for each in rows)
            self.table.setColumnHidden(position, unused)
        shown = self.table.columnCount() - self.table.horizontalHeader().hiddenSectionCount()
        self.resize(min(max(560, 108 * shown), 1240), 460 if notes else 400)

    def load(self, path: Path) -> None:
        def done(found: Preview) -> None:
            self._take(found, ReadOptions())
            if isinstance(found.problem, Question) or (found.doubtful and self.session.study.on_map):
                self._choose_columns()

        part = self.catalogue.part
        self.worker.start("Reading the table", lambda job: preview_listing(path, part, ReadOptions()), done)

    def _title(self, setting: Setting) -> str:
        """Beside a table of distances, costs go by its units."""
        return in_own_units(setting.label, self.session.study)

    def _take(self, found: Preview, options: ReadOptions) -> None:
        self.file = found, options
        self.columns.setVisible(bool(found.headers) or isinstance(found.problem, Question))
        say(self.error, str(found.problem or ""))
        if not found.problem:
            self.sources = (str(found.path.absolute()),)
            self.fill(found.entries, found.notes)

    def _choose_columns(self) -> None:
        assert self.file is not None
        titles = {**self.catalogue.names, **{role: c.label for role, c in self.catalogue.columns.items()}}
        titles = {role: title.partition(" (")[0] for role, title in titles.items()}
        ListingDialog(self, *self.file, titles, self._take).open()

    def _choose_file(self) -> None:
        choose_file(
            self, self.session.preferences, self.catalogue.title, {"Tables": TABLE_ENDINGS}, self.load
        )

    def _keep_a_blank_row(self, changed: int = -1) -> None:
        if changed == self.table.rowCount() - 1:
            self.table.setRowCount(changed + 2)

    def _remove_row(self) -> None:
        if self.table.currentRow() < self.table.rowCount() - 1:
            self.table.removeRow(self.table.currentRow())

    def _apply(self) -> None:
        self.table.setCurrentCell(-1, -1)  # closes a cell that is still being typed in
        rows = tuple(filter(None, map(self._row, range(self.table.rowCount()))))
        old = self.catalogue.gathered(self.session.study) if rows else self.session.study
        notes = self._notes if rows and (self.sources or rows == self._filled) else ()
        study = with_catalogue(
            replace(old, sources=(*old.sources, *self.sources)), self.catalogue.part, rows, notes
        )
        study = in_one_load_unit(study)
        self.catalogue.check(study)
        self.session.edit(f"Change {self.catalogue.title.lower()}", lambda _: study)

    def _row(self, index: int) -> Any:
        catalogue, (name_field, name_title) = self.catalogue, next(iter(self.catalogue.names.items()))
        items = [self.table.item(index, position) for position in range(self.table.columnCount())]
        name, *texts = (item.text().strip() if item else "" for item in items)
        if not name and any(texts):
            raise InputError(f"Row {index + 1}: fill in “{name_title}”.")
        try:
            values = {
                field: _value(setting, text)
                for (field, setting), text in zip(catalogue.columns.items(), texts, strict=True)
            }
        except InputError as error:
            raise InputError(f"Row {index + 1}, {error}") from None
        # A row that was read keeps what the table does not show.
        origin = items[0].data(Qt.ItemDataRole.UserRole) if items[0] else None
        row = catalogue.row(name, load_unit=self._load_unit) if origin is None else self._filled[origin]
        return name and replace(row, **{name_field: name}, **values)


def _text(value: Any) -> str:
    text = "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
    return "" if text == "inf" else text


def _value(setting: Setting, text: str) -> Any:
    value = setting.read(text)
    return parse_quantity(value) if setting.kind in ("length", "time") else value
