"""Reading a matrix's figures: their units, and the codes that stand for no way."""

import re
from collections.abc import Iterable, Iterator
from math import inf

from geo.errors import InputError
from geo.layers.cells import Formatted, Row
from geo.layers.matrices.no_way import NoWay
from geo.layers.numbers import decimal_marks, is_blank, is_unlimited
from geo.layers.options import Question
from geo.layers.quantities import LENGTHS, UNITS, parse_quantity
from geo.layers.table import Table
from geo.progress import Progress

MAX_CELLS = 15_000**2
FORMS = "Head its columns from,to,distance, or give a square table with ids in the first row and column."
_FIRST_NUMBER = re.compile(r"[\d.,]*")


class CellReader:
    """Reads the cells of one measure into one unit: the column's, else the one that its cells state."""

    def __init__(self, table: Table, title: str, sample: Iterable[str], unit: str, no_way: NoWay) -> None:
        cells = list(sample)
        self.table, self.no_way, self._bare_have_unit = table, no_way, bool(unit)
        self.figures = table.figures(title, (c if decimal_marks(c) else _first_number(c) for c in cells))
        self.unit = short_unit(unit or _unit_in(cells))
        if self.unit and not unit:
            table.note(f"The figures in {title!r} state their units, and all were converted to {self.unit}.")
        if any(cell.count(":") == 1 and is_figure(cell) for cell in cells):
            table.note(f"Times in {title!r} are hours:minutes. For minutes and seconds write 0:05:30.")

    def read(self, cell: str, row: int, header: str) -> float:
        if is_blank(cell):
            return inf
        if isinstance(cell, Formatted) and _has_unit(cell):
            return self._stated(cell, row, header)
        try:
            value, bare = self.figures.read(cell), True
        except InputError as error:
            if self.no_way.is_written(cell):
                return inf
            if isinstance(error, Question):
                raise
            value, bare = self._stated(cell, row, header), False
        # A code of 0 is dealt with once the whole table is known, as its diagonal is 0 in earnest.
        if value == self.no_way.number and value and bare:
            self.no_way.found = True
            return inf
        if value < 0:
            raise self._not_a_trip(cell, row, header, "is negative")
        if bare and self.unit and not self._bare_have_unit and 0 < value < inf:
            raise self._unit_needed(cell, row, header)
        return value

    def _stated(self, cell: str, row: int, header: str) -> float:
        try:
            quantity = parse_quantity(cell, decimal=self.figures.decimal_for(_first_number(cell)))
        except Question:
            raise
        except InputError:
            raise self._not_a_trip(cell, row, header, "is not a number") from None
        if not self.unit:
            raise self._unit_needed(cell, row, header)
        if quantity.measure != (unit := UNITS[self.unit]).measure:
            raise InputError(f"{self._place(cell, row, header)} is not a {unit.measure}. Correct it.")
        return quantity.value / unit.value

    def _not_a_trip(self, cell: str, row: int, header: str, complaint: str) -> Question:
        cure = "Give 0 or more; or if it stands for no way, say so."
        return Question(f"{self._place(cell, row, header)} {complaint}. {cure}", "no_way", (str(cell),))

    def _unit_needed(self, cell: str, row: int, header: str) -> Question:
        return Question(
            f"{self._place(cell, row, header)} is among figures of which only some state a unit. "
            "Say which unit the bare ones are in, as in distance=:km or duration=:min.",
            "columns",
        )

    def _place(self, cell: str, row: int, header: str) -> str:
        return f"{self.table.name}, row {row}: {cell[:40]!r} under {header!r}"


def short_unit(word: str) -> str:
    """`km` for `kilometres`."""
    return next((name for name, unit in UNITS.items() if unit == UNITS.get(word)), "")


def is_figure(cell: str) -> bool:
    """Whether it is a number, with or without a unit."""
    return bool(decimal_marks(cell)) or _has_unit(cell)


def is_no_way(cell: str, no_way: NoWay) -> bool:
    return is_blank(cell) or is_unlimited(cell) or no_way.is_written(cell)


def checked_rows(table: Table, progress: Progress) -> Iterator[Row]:
    between_reports = 1 + 50_000 // len(table.headers)
    for count, (number, cells) in enumerate(table.stream()):
        if count % between_reports == 0:
            progress("Reading the matrix", None)
        if problem := table.fault(cells):
            raise InputError(f"{table.name}, row {number}: {problem}.")
        yield number, cells


def check_size(name: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{name} spans {rows:,} by {columns:,} points, too many to plan at once. Split the area."
        )


def _first_number(cell: str) -> str:
    return _FIRST_NUMBER.match(cell)[0]  # type: ignore[index]


def _has_unit(cell: str) -> bool:
    if not cell[:1].isdigit() or decimal_marks(cell):
        return False
    try:
        mark = decimal_marks(_first_number(cell))[:1] or None
        return parse_quantity(cell, decimal=mark).measure is not None
    except InputError:
        return False


def _unit_in(cells: list[str]) -> str:
    """The one that all state; else the largest length among them, or minutes."""
    if not (stated := [cell.lower() for cell in cells if _has_unit(cell)]):
        return ""
    units = {short_unit(word) for cell in stated for word in re.findall("[a-z]+", cell)} - {""}
    if lengths := units & LENGTHS.keys():
        return max(lengths, key=lambda unit: UNITS[unit].value)
    return units.pop() if len(units) == 1 and ":" not in stated[0] else "min"
