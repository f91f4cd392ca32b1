"""Editors for the two small tables of a study: vehicle types, and the sizes that sites can have."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from math import inf
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from geo.errors import InputError
from geo.layers import TABLE_ENDINGS, SizeRow, VehicleRow, read_sizes, read_vehicles
from geo.layers.quantities import Quantity, parse_quantity
from gui.dialogs.base import Dialog, choose_file
from gui.session import Session
from gui.widgets import button, say, styled
from study.model import model_sites, model_vehicles
from study.setting import Setting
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


@dataclass(frozen=True)
class Catalogue:
    part: str  # of the study
    title: str
    intro: str
    row: Any  # a dataclass whose first field is a name, and whose others are `columns`
    first_column: str
    columns: tuple[Setting, ...]
    read: Callable[[Path], tuple[Any, ...]]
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

    types = tuple(map(with_own, study.vehicles or (VehicleRow("van"),)))
    return replace(study.changed(**dict.fromkeys(own)), vehicles=types)


VEHICLES = Catalogue(
    "vehicles",
    "Vehicle types",
    "One row for each type; the plan picks among them. An empty cell means no cost or no limit, and a "
    "cost of 1 per km. Lengths and times carry a unit, such as 40km or 8h.",
    VehicleRow,
    "Type",
    (
        Setting("", "Capacity", "limit", inf),
        Setting("", "Cost each", "number", 0.0),
        Setting("", "Cost per km", "number", 1.0),
        Setting("", "Cost per hour", "number", 0.0),
        Setting("", "Longest route", "length", "inf"),
        Setting("", "Longest shift", "time", "inf"),
        Setting("", "Available", "count", blank="unlimited"),
    ),
    read_vehicles,
    model_vehicles,
    _form_as_types,
)
SIZES = Catalogue(
    "sizes",
    "Sizes of sites",
    "One row for each way to build a site; the plan says which to build. The extra cost comes on top of the "
    "site's opening cost, and may be negative. Sites without a row keep their own capacity.",
    SizeRow,
    "Site id",
    (Setting("", "Capacity", "limit", inf), Setting("", "Extra cost", "number", 0.0, minimum=-inf)),
    read_sizes,
    lambda study: study.sites is not None and model_sites(study),
)


class CatalogueDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, catalogue: Catalogue) -> None:
        super().__init__(parent, catalogue.title, "Use these", catalogue.intro)
        self.session, self.catalogue = session, catalogue
        self.sources: tuple[str, ...] = ()
        self.table = styled(QTableWidget(0, len(catalogue.columns) + 1), role="framed")
        self.table.setHorizontalHeaderLabels([catalogue.first_column, *(c.label for c in catalogue.columns)])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.cellChanged.connect(self._keep_a_blank_row)
        self.body.addWidget(self.table)
        self.foot.insertWidget(0, button("From a file…", self._choose_file))
        self.foot.insertWidget(1, button("Remove row", self._remove_row))
        self.submit = self._apply
        self.fill(getattr(catalogue.gathered(session.study), catalogue.part))
        self.resize(max(520, 108 * self.table.columnCount()), 400)

    def fill(self, rows: Sequence[Any]) -> None:
        self.table.setRowCount(0)
        self.table.setRowCount(len(rows) + 1)
        for index, each in enumerate(rows):
            for position, field in enumerate(fields(each)[: self.table.columnCount()]):
                value = getattr(each, field.name)
                text = "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
                self.table.setItem(
                    index, position, QTableWidgetItem("" if position and text == "inf" else text)
                )

    def load(self, path: Path) -> None:
        def done(rows: Sequence[Any]) -> None:
            self.sources = (str(path.absolute()),)
            say(self.error, "")
            self.fill(rows)

        self.worker.start("Reading the table", lambda job: self.catalogue.read(path), done)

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
        study = replace(old, sources=(*old.sources, *self.sources), **{self.catalogue.part: rows})  # type: ignore[arg-type]
        self.catalogue.check(study)
        self.session.edit(f"Change {self.catalogue.title.lower()}", lambda _: study)

    def _row(self, index: int) -> Any:
        items = [self.table.item(index, position) for position in range(self.table.columnCount())]
        name, *texts = (item.text().strip() if item else "" for item in items)
        if not name and any(texts):
            raise InputError(f"Row {index + 1}: fill in “{self.catalogue.first_column}”.")
        try:
            values = [column.read(text) for column, text in zip(self.catalogue.columns, texts, strict=True)]
        except InputError as error:
            raise InputError(f"Row {index + 1}, {error}") from None
        return name and self.catalogue.row(
            name, *(parse_quantity(v) if isinstance(v, str) else v for v in values)
        )
