"""How a file is read, for the user to confirm or correct before using it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from geo.errors import InputError
from geo.layers.catalogues import Listing
from geo.layers.headers import Vocabulary
from geo.layers.layer import Layer
from geo.layers.numbers import decimal_marks
from geo.layers.options import Kind, Question, ReadOptions
from geo.layers.points import Reading
from geo.layers.projection import crs_name
from geo.layers.quantities import LOADS
from geo.layers.table import SAMPLE_ROWS, Table
from geo.layers.values import Column

_MOST_VALUES = 50


@dataclass(frozen=True)
class Preview:
    """As much as could be found out. It has a `layer` or `entries`, or else the `problem` in their way."""

    path: Path
    kind: str  # customers, sites, sizes or vehicles
    headers: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()  # the first few, as text
    row_numbers: tuple[int, ...] = ()
    row_count: int = 0
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # role -> header
    units: Mapping[str, str] = field(default_factory=dict)  # of roles whose unit can be chosen; "" for none
    doubtful: tuple[str, ...] = ()  # the roles whose figures very likely need a unit
    values: Mapping[str, tuple[str, ...]] = field(
        default_factory=dict
    )  # some of each column's, to keep rows by
    notes: tuple[str, ...] = ()
    layer: Layer | None = None
    entries: tuple[Any, ...] = ()  # sizes or vehicles
    problem: InputError | None = None

    @property
    def crs(self) -> str | None:
        return None if self.layer is None else self.layer.crs

    def to_json(self) -> dict[str, Any]:
        """What `depotwise inspect --json` prints."""
        layer = self.layer
        facts = {
            "columns": dict(self.columns),
            "crs": self.crs,
            "sheet": self.sheet,
            "encoding": self.encoding,
            "notes": list(self.notes),
        }
        if layer is None:
            return {
                "points": 0,
                "skipped": [],
                "bounds": None,
                "demand": None,
                **facts,
                "error": str(self.problem),
            }
        return {
            "points": len(layer),
            "skipped": [row._asdict() for row in layer.skipped],
            "bounds": layer.bounds and list(layer.bounds),
            "demand": float(layer.table["demand"].sum()) if self.kind == "customers" else None,
            **facts,
        }

    def describe(self, most_skipped: int = 20) -> str:
        """What `depotwise inspect` prints."""
        facts = self.to_json()
        bounds, demand, skipped = facts["bounds"], facts["demand"], facts["skipped"]
        lines = {
            "File": self.path.name,
            "Sheet": len(self.sheets) > 1
            and f"{self.sheet or ('several' if self.layer else '?')} (of {', '.join(self.sheets)})",
            "Encoding": self.encoding,
            "Columns": ", ".join(f"{role} = {header}" for role, header in self.columns.items()),
            "Others": ", ".join(header for header in self.headers if header not in self.columns.values()),
            "CRS": self.crs and crs_name(self.crs),
            self.kind.capitalize(): self.layer and f"{facts['points']:,} of {self.row_count:,} rows",
            "Demand": demand is not None and f"{demand:,.12g}",
            "Bounds": "west {:.5f}, south {:.5f}, east {:.5f}, north {:.5f}".format(*bounds)
            if bounds
            else self.layer and "none: without coordinates the layer can be used only with a matrix",
        }
        text = [f"{title:<10} {value}" for title, value in lines.items() if value]
        text += [f"{'Note':<10} {note}" for note in self.notes]
        text += [f"{'Skipped':<10} row {row['row']}: {row['reason']}" for row in skipped[:most_skipped]]
        if len(skipped) > most_skipped:
            text.append(f"{'Skipped':<10} {len(skipped) - most_skipped:,} more rows")
        return "\n".join(text)


def preview(path: Path | str, kind: Kind = "customers", options: ReadOptions | None = None) -> Preview:
    """Read a file as far as it can be read. Bad input never raises here."""
    try:
        reading = Reading(path, kind, options or ReadOptions())
        values = {header: _some_values(reading.table, header) for header in reading.table.headers}
    except InputError as error:
        return _unopened(Path(path), kind, error)
    try:
        layer = reading.layer()
    except InputError as error:
        return _opened(Path(path), kind, reading, values=values, problem=error)
    found = _opened(Path(path), kind, reading, values=values, layer=layer, doubtful=tuple(reading.doubtful))
    return replace(found, columns=layer.columns)


def preview_listing(path: Path, subject: Any, options: ReadOptions) -> Preview:
    """The same for a table of "sizes" or "vehicles"."""
    try:
        listing = Listing(path, subject, options)
    except InputError as error:
        return _unopened(path, subject, error)
    try:
        entries = listing.read()
    except InputError as error:
        return _opened(path, subject, listing, problem=error)
    found = _opened(path, subject, listing, entries=entries)
    return replace(
        found, doubtful=tuple(r for r in ("max_length", "max_duration") if found.units.get(r) == "")
    )


def _unopened(path: Path, kind: str, error: InputError) -> Preview:
    sheets = error.choices if isinstance(error, Question) and error.option == "sheet" else ()
    return Preview(path, kind, sheets=sheets, problem=error)


def _opened(path: Path, kind: str, reading: Reading | Listing, **findings: Any) -> Preview:
    table = reading.table
    return Preview(
        path,
        kind,
        headers=tuple(table.headers),
        rows=tuple(tuple(map(str, cells[: len(table.headers)])) for _, cells in table.rows[:SAMPLE_ROWS]),
        row_numbers=tuple(number for number, _ in table.rows[:SAMPLE_ROWS]),
        row_count=len(table.rows),
        sheets=table.sheets,
        sheet=table.sheet,
        encoding=table.encoding,
        columns=reading.columns,
        units=dict(_open_units(table, reading.vocabulary, reading.columns)),
        notes=tuple(table.notes),
        **findings,
    )


def _open_units(
    table: Table, vocabulary: Vocabulary, columns: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    for role, header in columns.items():
        column = Column.of(table, vocabulary, role, header)
        unit = column.unit_name
        if role in ("demand", "capacity"):
            unit = column.load_unit
            is_open = unit in LOADS  # loads need none, but two that differ may need correcting
        else:
            bare = role in vocabulary.units and not unit and any(map(_is_bare, column.cells))
            is_open = bare or bool(vocabulary.given_unit(role, header))
        if is_open:
            yield role, unit


def _is_bare(cell: str) -> bool:
    return bool(cell.strip("0.,") and decimal_marks(cell))


def _some_values(table: Table, header: str) -> tuple[str, ...]:
    return tuple(map(str, islice(dict.fromkeys(table.column(header)), _MOST_VALUES)))
