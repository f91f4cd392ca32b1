"""Reading customers and sites. A bad row is set aside with its reason; only a bad file raises."""

from collections.abc import Callable
from dataclasses import replace
from math import inf, isclose, nan
from pathlib import Path
from typing import Any

import numpy as np

from geo.errors import InputError
from geo.layers.extras import own_columns
from geo.layers.files import read_table
from geo.layers.filters import filtered_headers, keep_rows, point_out_other_kind
from geo.layers.headers import Vocabulary, key, words
from geo.layers.identities import guess_id, read_ids
from geo.layers.layer import DEFAULTS, Layer, Skipped, layer_from_points
from geo.layers.money import point_out_money
from geo.layers.numbers import decimal_marks, is_blank
from geo.layers.options import ROLES, Kind, Question, ReadOptions
from geo.layers.positions import find_positions
from geo.layers.projection import is_plane, strays, to_lon_lat
from geo.layers.quantities import Quantity
from geo.layers.statuses import read_status, settle_status
from geo.layers.table import Table, rows_named
from geo.layers.unused import is_rule, point_out_unused
from geo.layers.values import Column
from geo.layers.vocabularies import CUSTOMERS, SITES

_WHEN_EMPTY = {"service_time": "0", "probability": "1", "cost": "0", "capacity": "unlimited"}
_LONGEST_DOUBTFUL = {"service_time": 60, "radius": 50}  # seconds and metres: less is likelier minutes or km


def read_customers(path: Path | str, options: ReadOptions | None = None) -> Layer:
    """Customers from a table or a GIS file."""
    return Reading(path, "customers", options or ReadOptions()).layer()


def read_sites(path: Path | str, options: ReadOptions | None = None) -> Layer:
    """Candidate sites from a table or a GIS file."""
    return Reading(path, "sites", options or ReadOptions()).layer()


class Reading:
    """One attempt at a file. What it had found out stays available when it ends in a question."""

    def __init__(self, path: Path | str, kind: Kind, options: ReadOptions) -> None:
        self.path, self.kind, self.options = Path(path), kind, options
        self.vocabulary: Vocabulary = (CUSTOMERS if kind == "customers" else SITES).choosing(options.columns)
        self.table: Table = read_table(path, self.vocabulary, options)
        self.columns: dict[str, str] = {}
        self.doubtful: list[str] = []  # the roles whose bare figures are too small to be seconds or metres
        self._problems: dict[int, str] = {}
        self._units: dict[str, str] = {}

    def layer(self) -> Layer:
        table = self.table
        keep_rows(table, self.options.where)
        self._check_rows()
        self._match_columns()
        spoken_for = settle_status(table, self.vocabulary, self.columns) if self.kind == "sites" else []
        lon_lat, crs = self._locate()
        values = self._values()
        ids = read_ids(table, self.columns.get("id"), self.kind, self._problems)
        names = list(map(str, table.column(self.columns["name"]))) if "name" in self.columns else None
        skipped = tuple(Skipped(table.rows[i][0], ids[i], why) for i, why in sorted(self._problems.items()))
        if len(skipped) == len(ids):
            reason = f"Row {skipped[0].row}: {skipped[0].reason}."
            more = [note for note in table.notes if note.rpartition(". ")[2] not in reason]  # other cures
            raise InputError(" ".join([f"{table.name}: no row can be used.", reason, *more]))
        self._point_out_unused(spoken_for)
        self._point_out_strays(lon_lat)
        self._point_out_sum(values.get("demand", []), ids)
        spent = {h for role, h in self.columns.items() if role in ("x", "y") or key(h) == key(role)}
        extras = own_columns(
            table,
            [header for header in table.headers if header not in spent],
            with_offered="id" not in self.columns,
        )
        layer = layer_from_points(self.kind, *lon_lat.T, ids=ids, names=names, extras=extras, **values)
        return replace(
            layer.keeping([index not in self._problems for index in range(len(ids))]),
            crs=crs,
            columns={role: self.columns[role] for role in ROLES[self.kind] if role in self.columns},
            units=self._units,
            skipped=skipped,
            notes=tuple(table.notes),
            source=str(self.path.absolute()),
            made_up_ids="id" not in self.columns,
            chosen_id="id" in self.options.columns,
        )

    def _check_rows(self) -> None:
        table = self.table
        figures = sum(bool(decimal_marks(header)) for header in table.headers)
        named = self.vocabulary.count(table.headers) or {*table.headers} & {
            h for _, h in self.vocabulary.chosen
        }
        if table.geometry is None and figures >= 2 and not named:
            raise InputError(
                f"{table.name} has no header row. Add one that names the columns, such as id,lon,lat."
            )
        if not table.rows:
            raise InputError(f"{table.name} has no {self.kind} in it: there are no rows or features.")
        self._problems = {i: why for i, (_, cells) in enumerate(table.rows) if (why := table.fault(cells))}

    def _match_columns(self) -> None:
        table, chosen = self.table, self.options.columns
        roles = [role for role in ROLES[self.kind] if role not in ("x", "y")]
        self.columns = self.vocabulary.match(table.name, table.headers, roles)
        if "id" not in {*self.columns, *chosen} and (header := guess_id(table, self.columns.get("name"))):
            self.columns["id"] = header
        free = [header for header in table.headers if header not in self.columns.values()]
        names = [
            header for header in free if words(header)[-1:] == ("name",) and not is_rule(self.kind, header)
        ]
        if len(names) == 1 and "name" not in {*self.columns, *chosen}:
            self.columns["name"] = names[0]

    def _point_out_unused(self, spoken_for: list[str]) -> None:
        if all(self.options.columns.get(role) == "" for role in ROLES[self.kind][4:]):
            return  # only the places are wanted
        spoken_for += filtered_headers(self.table, self.options.where)
        spoken_for += point_out_other_kind(self.table, self.kind)
        point_out_unused(self.table, self.vocabulary, self.columns, spoken_for)

    def _point_out_strays(self, lon_lat: np.ndarray) -> None:
        if len(far := strays(lon_lat)):
            self.table.note(
                f"The point in {rows_named([self.table.rows[index][0] for index in far])} lies far from the "
                "others. Check for a lost minus sign or decimal mark, or for latitude and longitude swapped."
            )

    def _point_out_sum(self, demands: list[float], ids: list[str]) -> None:
        """A census table may give the whole region a row, under the region's name."""
        for end in (0, -1) if len(demands) > 3 and not self._problems else ():
            if demands[end] and isclose(2 * demands[end], sum(demands), rel_tol=1e-4):
                header = self.columns.get("id")
                flag = f' (--customer-where "{header}!={ids[end]}")' if header else ""
                self.table.note(
                    f"The demand in row {self.table.rows[end][0]} of {self.table.name} is the sum of all the "
                    f"others. If that row is their total, leave it out{flag}."
                )

    def _locate(self) -> tuple[np.ndarray, str | None]:
        table, options = self.table, self.options
        nowhere = np.full((len(table.rows), 2), nan), None
        if "" in (options.columns.get("x"), options.columns.get("y")) and table.geometry is None:
            return nowhere
        given_crs = options.override_crs or options.crs
        chosen = {axis: self.columns[axis] for axis in "xy" if axis in self.columns}
        try:
            if not (positions := find_positions(table, chosen, prefer_plane=is_plane(given_crs))):
                return nowhere
            self.columns.update(zip("xy", positions.columns, strict=False))
            lon_lat, crs = to_lon_lat(table.name, positions, options)
        except Question as question:
            if not options.coordinates_optional or given_crs:
                raise
            table.note(f"There is no map. {question}")
            return nowhere
        table.notes += positions.notes
        if not options.coordinates_optional:
            self._problems = positions.problems | self._problems
        elif positions.problems:
            index, reason = min(positions.problems.items())
            table.note(
                f"There is no map, as not every row has a place. Row {table.rows[index][0]}: {reason}."
            )
        return lon_lat, crs

    def _values(self) -> dict[str, Any]:
        readers: dict[str, Callable[[Column, str], Any]] = {
            "demand": _demand,
            "service_time": _service_time,
            "probability": Column.share,
            "cost": Column.amount,
            "capacity": Column.load,
            "radius": lambda column, cell: column.quantity(cell, None),
            "status": read_status,
        }
        values = {role: self._read(role, read) for role, read in readers.items() if role in self.columns}
        if "radius" in values:
            measures = (getattr(radius, "measure", None) for radius in values["radius"])
            values["radius_measure"] = [measure or "distance" for measure in measures]
        for role in values.keys() & {"radius", "service_time"}:
            self._note_units(role, [value for value in values[role] if isinstance(value, Quantity)])
            values[role] = [getattr(value, "value", value) for value in values[role]]
        if "cost" in values:
            point_out_money(self.table, [self.columns["cost"]])
        if "demand" in values and not any(values["demand"]):
            self.table.note(
                f"Every demand in {self.columns['demand']!r} is 0, so no capacity binds. Check the column."
            )
        for role in values.keys() & {"demand", "capacity"}:
            if unit := self._column(role).load_unit:
                self._units[role] = unit
        return values

    def _column(self, role: str) -> Column:
        return Column.of(self.table, self.vocabulary, role, self.columns[role])

    def _read(self, role: str, read: Callable[[Column, str], Any]) -> list[Any]:
        column = self._column(role)
        values: list[Any] = [DEFAULTS[self.kind][role]] * len(column.cells)
        empty = []
        for index, cell in enumerate(column.cells):
            try:
                if not is_blank(cell):
                    values[index] = read(column, cell)
                elif role == "demand":
                    raise InputError(f"its demand is missing from {column.header!r}")
                elif index not in self._problems:
                    empty.append(self.table.rows[index][0])
            except Question:
                raise
            except InputError as error:
                self._problems.setdefault(index, str(error))
        if empty and role in _WHEN_EMPTY:
            self.table.note(
                f"{column.header!r} is empty in {rows_named(empty)}, and counts as {_WHEN_EMPTY[role]} there."
            )
        return values

    def _note_units(self, role: str, quantities: list[Quantity]) -> None:
        if any(quantity.measure for quantity in quantities):
            self._units[role] = "stated"
        if bare := [each.value for each in quantities if not each.measure and 0 < each.value < inf]:
            self._units[role] = "mixed" if role in self._units else "bare"
            if not self.options.coordinates_optional:  # beside a matrix they are in its own unit
                self._point_out_bare(role, max(bare))

    def _point_out_bare(self, role: str, largest: float) -> None:
        """This note comes first, since a wrong unit changes the whole plan."""
        header, short = self.columns[role], ""
        unit, other = ("metres", "km") if role == "radius" else ("seconds", "min")
        if largest <= _LONGEST_DOUBTFUL[role]:
            self.doubtful.append(role)
            short = f", so that none is over {largest:g} {unit}"
        self.table.notes.insert(
            0,
            f"On a map, figures with no unit in {header!r} are {unit}{short}. If they are in another "
            f"unit, choose it for the column ({self.vocabulary.flag(role, header, other)}).",
        )


def _demand(column: Column, cell: str) -> float:
    if (value := column.load(cell)) == inf:
        raise column.fault(cell, "is not a finite number")
    return value


def _service_time(column: Column, cell: str) -> Quantity:
    if (quantity := column.quantity(cell, "duration")).value == inf:
        raise column.fault(cell, "is not a finite time")
    if cell.count(":") == 1:
        column.table.note(
            f"Times in {column.header!r} are hours:minutes. For minutes and seconds write 0:05:30."
        )
    return quantity
