"""The small tables of site sizes and vehicles. Every row matters, so a bad one stops the reading."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from math import inf, isfinite
from pathlib import Path
from typing import Any, Literal

from geo.errors import InputError
from geo.layers.files import read_table
from geo.layers.fleets import Cells, settle_names, vehicle_types
from geo.layers.headers import key, listed, words
from geo.layers.money import point_out_money
from geo.layers.numbers import decimal_marks, is_blank
from geo.layers.options import Question, ReadOptions
from geo.layers.quantities import UNITS, Quantity, parse_dimension, parse_mass
from geo.layers.table import rows_named
from geo.layers.unused import filled_cells, is_rule, point_out_unused
from geo.layers.values import Column, yes_or_no
from geo.layers.vocabularies import SIZES, VEHICLES

Note = Callable[[str], object]
_NAMES = ("site", "type", "id")
_FOR_ROADS = ("profile", "height", "width", "mass")
_NO_LIMIT = Quantity(inf)
_PROFILES = {
    key(word): profile
    for profile, names in {
        "van": "van car auto driving driving-car drive lcv minivan minibus furgoneta transporter",
        "truck": "truck lorry hgv driving-hgv lgv lkw camion",
        "bike": "bike bicycle cargo-bike cycle cycling e-bike cycling-regular cycling-electric cycling-road "
        "cycling-mountain lastenrad fahrrad bicicleta velo",
    }.items()
    for word in names.split()
}


@dataclass(frozen=True)
class SizeRow:
    """One way to build a site. The cost comes on top of the site's own, and may be negative."""

    site: str
    capacity: float = inf
    cost: float = 0.0
    load_unit: str = field(default="", compare=False)  # of the capacity, where its table names one


@dataclass(frozen=True)
class VehicleRow:
    """One vehicle type. On maps its distance cost is per kilometre and its time cost per hour."""

    type: str
    capacity: float = inf
    cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    max_length: Quantity = _NO_LIMIT
    max_duration: Quantity = _NO_LIMIT
    count: int | None = None
    profile: str | None = None  # van, truck or bike; None for the study's
    height: float | None = None  # metres; None for the profile's, as are the next two
    width: float | None = None
    mass: float | None = None  # tonnes, laden
    stated_rates: tuple[str, ...] = field(default=(), compare=False)  # the costs whose table names their unit
    load_unit: str = field(default="", compare=False)


def read_sizes(path: Path | str, options: ReadOptions | None = None, note: Note = str) -> tuple[SizeRow, ...]:
    """Rows of `site,capacity,cost`. What was noticed goes to `note`."""
    return Listing(path, "sizes", options or ReadOptions()).read(note)


def read_vehicles(
    path: Path | str, options: ReadOptions | None = None, note: Note = str
) -> tuple[VehicleRow, ...]:
    """Vehicle types, or single vehicles, with the fields of VehicleRow. Only `type` or `id` is needed."""
    return Listing(path, "vehicles", options or ReadOptions()).read(note)


def parse_profile(text: str) -> str:
    """`van`, `truck` or `bike`, also under the names that other routers give them."""
    if key(text) not in _PROFILES:
        raise InputError(f"the profile {text[:40]!r} is not van, truck or bike")
    return _PROFILES[key(text)]


class Listing:
    """One attempt at a table. What it had found out stays available when it ends in a question."""

    def __init__(self, path: Path | str, subject: Literal["sizes", "vehicles"], options: ReadOptions) -> None:
        self.vocabulary = (SIZES if subject == "sizes" else VEHICLES).choosing(options.columns)
        self.table = read_table(path, self.vocabulary, options)
        if not self.table.rows:
            raise InputError(f"{self.table.name} has no {subject} in it, only headers.")
        self.columns: dict[str, str] = {}
        self._chosen = options.columns
        self._readers = _READERS | {"cost": _signed_amount} if subject == "sizes" else _READERS

    def read(self, note: Note = str) -> tuple[Any, ...]:
        table, vocabulary = self.table, self.vocabulary
        self._match_columns()
        self._refuse_misspelt()
        set_aside = self._settle_road_roles()
        self._point_out_roles()
        rows = dict(self._rows())
        unit = self._column("capacity").load_unit if "capacity" in self.columns else ""
        if "capacity" in self.columns and (empty := [n for n, row in rows.items() if "capacity" not in row]):
            table.note(f"{table.name} has no capacity in {rows_named(empty)}, which counts as unlimited.")
        found: tuple[Any, ...]
        if vocabulary.subject == "sizes":
            found = tuple(SizeRow(**row, load_unit=unit) for row in rows.values())
        else:
            types = vehicle_types(table, vocabulary, self.columns, rows)
            found = tuple(
                VehicleRow(**row, stated_rates=self._stated_rates(row), load_unit=unit) for row in types
            )
        point_out_money(table, [header for role, header in self.columns.items() if "cost" in role])
        point_out_unused(table, vocabulary, self.columns, set_aside)
        for text in table.notes:
            note(text)
        return found

    def _stated_rates(self, row: Cells) -> tuple[str, ...]:
        rates = [role for role in ("distance_cost", "time_cost") if role in row]
        return tuple(
            r for r in rates if self._column(r).unit or words(self.columns[r])[0] in ("km", "hourly")
        )

    def _match_columns(self) -> None:
        table, vocabulary = self.table, self.vocabulary
        # Narrow roles go first, so that `Cost (km)` is not taken for the plain cost.
        roles = sorted(vocabulary.roles, key=lambda role: "_" not in role)
        self.columns = columns = vocabulary.match(table.name, table.headers, roles)
        if vocabulary.subject == "vehicles":
            settle_names(table, vocabulary, columns)
        needed = vocabulary.roles if vocabulary.subject == "sizes" else ["id" if "id" in columns else "type"]
        if lacking := [role for role in needed if role not in columns]:
            message = f"{table.name} has no {lacking[0]!r} column. Add one, or choose it among "
            raise Question(f"{message}{listed(table.headers, 12)}.", "columns", tuple(table.headers))

    def _refuse_misspelt(self) -> None:
        """A limit or a cost under a nearly right header must not be dropped."""
        table, subject = self.table, self.vocabulary.subject
        settled = (*self.columns, *self._chosen, *_NAMES, *_FOR_ROADS)
        lacking = {key(role): role for role in self.vocabulary.roles if role not in settled}
        for header in table.headers:
            if header in self.columns.values() or is_rule(subject, header):
                continue
            close = get_close_matches(key(header), lacking, n=1, cutoff=0.85)
            if close and any(decimal_marks(cell[0]) for cell in filled_cells(table, header)):
                role = lacking[close[0]]
                raise Question(
                    f"{table.name}: the column {header!r} is not known. Rename it {role!r} or choose it "
                    f"for that role, or leave the role empty ({self.vocabulary.flag(role, '')}).",
                    "columns",
                    (header,),
                )

    def _settle_road_roles(self) -> list[str]:
        """A `profile` or `height` of which no cell makes sense is about something else. Gives those."""
        table, set_aside = self.table, []
        for role in _FOR_ROADS:
            if role in self.columns and role not in self._chosen and (reason := self._senseless(role)):
                set_aside.append(header := self.columns.pop(role))
                unit = {"profile": "", "mass": "kg"}.get(role, "cm")
                cure = unit and f" Or give the column its unit ({self.vocabulary.flag(role, header, unit)})."
                table.note(f"The column {header!r} of {table.name} is not used: {reason}.{cure}")
        return set_aside

    def _point_out_roles(self) -> None:
        """Name the columns that were given a role which their header does not make plain."""
        found = {role: header for role, header in self.columns.items() if role not in self._chosen}
        if told := [
            f"{header!r} is the {role}"
            for role, header in found.items()
            if role in _FOR_ROADS or (role == "capacity" and "capacity" not in key(header))
        ]:
            self.table.note(f"In {self.table.name}, {', '.join(told)}.")

    def _senseless(self, role: str) -> str | None:
        column, reasons = self._column(role), []
        for cell in filled_cells(self.table, column.header):
            try:
                _READERS[role](column, cell)
                return None
            except InputError as error:
                reasons.append(str(error))
        return next(iter(reasons), None)

    def _column(self, role: str) -> Column:
        return Column.of(self.table, self.vocabulary, role, self.columns[role])

    def _rows(self) -> Iterator[tuple[int, Cells]]:
        """Each row's number and its filled cells by role."""
        table = self.table
        columns = {role: self._column(role) for role in self.vocabulary.roles if role in self.columns}
        for index, (number, cells) in enumerate(table.rows):
            try:
                if problem := table.fault(cells):
                    raise InputError(problem)
                filled = {role: c for role, c in columns.items() if _says_something(role, c.cells[index])}
                if not filled.keys() & {*_NAMES}:
                    raise InputError(f"its {next(iter(columns))} is missing")
                if len(filled) == 1 < len(columns) and not any(cells[1:]) and " " in cells[0]:
                    raise InputError(f"{cells[0][:40]!r} has no figures beside it")
                row = {
                    role: self._readers[role](column, column.cells[index]) for role, column in filled.items()
                }
            except Question:
                raise
            except InputError as error:
                raise InputError(f"{table.name}, row {number}: {error}. Correct or remove the row.") from None
            yield number, row


def _says_something(role: str, cell: str) -> bool:
    """`n/a` is no limit, but as a cost it is a gap that no default should fill."""
    return bool(cell) if role in ("site", "type") or "cost" in role else not is_blank(cell)


def _text(column: Column, cell: str) -> str:
    return str(cell)


def _signed_amount(column: Column, cell: str) -> float:
    if not isfinite(value := column.number(cell)):
        raise column.fault(cell, "is not a finite number")
    return value


def _rate(column: Column, cell: str, per: Quantity) -> float:
    """A cost per kilometre or hour, also under a header such as `Cost per mile`."""
    unit = column.unit
    return column.amount(cell) * (per.value / unit.value if unit and unit.measure == per.measure else 1)


def _count(column: Column, cell: str) -> int | None:
    if (available := yes_or_no(cell)) is not None:
        return int(available)
    if (value := column.limit(cell)) == inf:
        return None
    if value % 1:
        raise column.fault(cell, "is not a whole number")
    return int(value)


_READERS: dict[str, Callable[[Column, str], Any]] = {
    **dict.fromkeys(_NAMES, _text),
    "capacity": Column.load,
    "cost": Column.amount,
    "distance_cost": lambda column, cell: _rate(column, cell, UNITS["km"]),
    "time_cost": lambda column, cell: _rate(column, cell, UNITS["h"]),
    "max_length": lambda column, cell: column.quantity(cell, "distance"),
    "max_duration": lambda column, cell: column.quantity(cell, "duration"),
    "count": _count,
    "profile": lambda column, cell: parse_profile(cell),
    "height": lambda column, cell: column.vehicle_figure(cell, parse_dimension),
    "width": lambda column, cell: column.vehicle_figure(cell, parse_dimension),
    "mass": lambda column, cell: column.vehicle_figure(cell, parse_mass),
}
