"""The small tables of site sizes and vehicle types. Every row matters, so a bad one stops the reading."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from math import inf, isfinite
from pathlib import Path
from typing import Any

from geo.errors import InputError
from geo.layers.files import read_table
from geo.layers.headers import Vocabulary, key, listed, words
from geo.layers.numbers import is_blank
from geo.layers.options import Question, ReadOptions
from geo.layers.quantities import UNITS, Quantity, parse_dimension, parse_mass
from geo.layers.values import Column
from geo.layers.vocabularies import SIZES, VEHICLES

Readers = dict[str, Callable[[Column, str], Any]]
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


def read_sizes(path: Path | str, options: ReadOptions | None = None) -> tuple[SizeRow, ...]:
    """Rows of `site,capacity,cost`."""
    readers: Readers = {"site": _text, "capacity": Column.limit, "cost": _signed_amount}
    return tuple(SizeRow(**row) for _, row in _rows(path, SIZES, options, readers, required=3))


def read_vehicles(path: Path | str, options: ReadOptions | None = None) -> tuple[VehicleRow, ...]:
    """Rows with the fields of VehicleRow. Only `type` is needed."""
    readers: Readers = {
        "type": _text,
        "capacity": Column.limit,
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
    vehicles: dict[str, VehicleRow] = {}
    for place, row in _rows(path, VEHICLES, options, readers, required=1):
        if row["type"] in vehicles:
            raise InputError(f"{place}: the type {row['type']!r} appears twice. Give each its own name.")
        vehicles[row["type"]] = VehicleRow(**row)
    return tuple(vehicles.values())


def parse_profile(text: str) -> str:
    """`van`, `truck` or `bike`, also under the names that other routers give them."""
    if key(text) not in _PROFILES:
        raise InputError(f"the profile {text[:40]!r} is not van, truck or bike")
    return _PROFILES[key(text)]


def _rows(
    path: Path | str, vocabulary: Vocabulary, options: ReadOptions | None, readers: Readers, required: int
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row's place and its filled cells by role. The first `required` roles need a column."""
    options = options or ReadOptions()
    vocabulary = vocabulary.choosing(options.columns)
    table = read_table(path, vocabulary, options)
    # Narrow roles go first, so that `Cost (km)` is not taken for the plain cost.
    headers = vocabulary.match(table.name, table.headers, sorted(readers, key=lambda role: "_" not in role))
    expected = f"Its headers are {listed(table.headers, 12)}; expected are {', '.join(readers)}."
    roles = list(readers)
    if lacking := [role for role in roles[:required] if role not in headers]:
        raise InputError(f"{table.name} has no {lacking[0]!r} column. {expected}")
    _refuse_misspelt(
        table.name, [h for h in table.headers if h not in headers.values()], set(roles) - set(headers)
    )
    if not table.rows:
        raise InputError(f"{table.name} has no {vocabulary.subject} in it, only headers.")
    columns = {role: Column(table, header, vocabulary.unit(role, header)) for role, header in headers.items()}
    for index, (number, cells) in enumerate(table.rows):
        place = f"{table.name}, row {number}"
        try:
            if problem := table.overflow(cells):
                raise InputError(problem)
            if not columns[roles[0]].cells[index]:
                raise InputError(f"its {roles[0]} is missing")
            filled = {role: c for role, c in columns.items() if _says_something(role, c.cells[index])}
            if len(filled) == 1 < len(columns) and not any(cells[1:]) and " " in cells[0]:
                raise InputError(f"{cells[0][:40]!r} has no figures beside it")
            row = {role: readers[role](column, column.cells[index]) for role, column in filled.items()}
        except Question:
            raise
        except InputError as error:
            raise InputError(f"{place}: {error}. Correct or remove the row.") from None
        yield place, row


def _refuse_misspelt(name: str, unused: list[str], lacking: set[str]) -> None:
    """A limit or a cost under a nearly right header must not be dropped in silence."""
    for header in unused:
        likeness = 0.3 if {"cost", "costs", "max", "limit"} & set(words(header)) else 0.7
        if close := get_close_matches(key(header), sorted(lacking), n=1, cutoff=likeness):
            raise InputError(
                f"{name}: the column {header!r} is not known. Rename it {close[0]!r}, or remove it."
            )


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
    if (value := column.limit(cell)) == inf:
        return None
    if value % 1:
        raise column.fault(cell, "is not a whole number")
    return int(value)
