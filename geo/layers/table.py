"""A file's rows as text under their headers: what every format is turned into before it is understood."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, islice
from typing import Any, Self

from geo.errors import InputError
from geo.layers.cells import Flawed, Number, Row
from geo.layers.numbers import decimal_marks, parse_number, proven_marks
from geo.layers.options import Question
from geo.layers.totals import find_totals

SAMPLE_ROWS = 200
MAX_ROWS = 500_000


@dataclass(eq=False)
class Table:
    name: str  # the file, as messages call it
    headers: list[str]
    stream: Callable[[], Iterator[Row]]  # each row has a cell for every header, and maybe more
    delimiter: str | None = None  # None for formats whose cells have types
    encoding: str | None = None
    decimal: str | None = None  # the user's choice
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    geometry: Any = None  # an array of shapes, one for each row, in GIS files
    crs: str | None = None  # as the file states it
    offered: tuple[str, ...] = ()  # headers that are used only when chosen, such as a GeoPackage's fid
    hidden: frozenset[int] = frozenset()  # the numbers of the rows that a workbook does not show
    sums: frozenset[int] = frozenset()  # and of those in which a formula adds up its own column
    notes: list[str] = field(default_factory=list)

    @cached_property
    def rows(self) -> list[Row]:
        """All rows but a sheet's totals and hidden rows. A matrix, which may be far longer, is streamed."""
        rows = list(islice(self.stream(), MAX_ROWS + 1))
        if len(rows) > MAX_ROWS:
            raise InputError(f"{self.name} has over {MAX_ROWS:,} rows. Cut it to the study area first.")
        sums = [number for number, _ in rows if number in self.sums]
        rows = [row for row in rows if row[0] not in self.sums]
        found, doubtful = find_totals(rows, self.hidden) if self.geometry is None else ([], [])
        totals = sorted(sums + found)
        if totals[1:]:
            self.note(f"The totals of other rows were left out: {rows_named(totals)}.")
        elif totals:
            self.note(f"Row {totals[0]} is the total of the others, and was left out.")
        if doubtful:
            self.note(
                f"What is called a total in {rows_named(doubtful)} is not the sum of other rows, so it was "
                "read like them. If it is a total, delete it."
            )
        left_out = self.hidden.union(totals)
        return [row for row in rows if row[0] not in left_out]

    @cached_property
    def sample(self) -> list[Row]:
        return list(islice(self.stream(), SAMPLE_ROWS))

    def column(self, header: str) -> list[str]:
        index = self.headers.index(header)
        return [cells[index] for _, cells in self.rows]

    def fault(self, cells: list[str]) -> str | None:
        """What makes a row unusable: a flawed cell, or more cells than there are headers."""
        if self.delimiter is None:
            return next((cell.reason for cell in cells if isinstance(cell, Flawed)), None)
        if len(cells) <= len(self.headers):
            return None
        return (
            f"it has {len(cells)} cells under {len(self.headers)} headers; "
            f"put quotes round any text or number that contains {self.delimiter!r}"
        )

    def figures(self, title: str, cells: Iterable[str]) -> "Figures":
        """How to read the numbers of one column, judged by these cells of it."""
        return Figures(self, title, {*proven_marks(cell for cell in cells if not isinstance(cell, Number))})

    @cached_property
    def proven_decimal(self) -> str | None:
        """The decimal mark of the whole file, if its cells agree on one."""
        cells = (cell for _, row in self.sample for cell in row[:100] if not isinstance(cell, Number))
        marks = set(proven_marks(cells))
        return marks.pop() if len(marks) == 1 else None

    def chosen_among(self, sheets: Sequence[str], sheet: str | None, wanted: str | None) -> Self:
        """Record which sheet or layer this is, with a note where the choice was not the user's."""
        self.sheets, self.sheet = tuple(sheets), sheet
        if len(sheets) > 1 and not wanted:
            self.note(f"Of the file's {len(sheets)} sheets or layers, {sheet!r} was read.")
        return self

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


@dataclass
class Figures:
    """Reads one column's numbers. `1,234` is settled by the column, else by the file, else by asking."""

    table: Table
    title: str
    proven: set[str]

    def read(self, cell: str) -> float:
        if isinstance(cell, Number) or (cell.isascii() and cell.isdigit()):
            return float(cell)
        if self.proven == {"."} and self.table.decimal != "," and cell.replace(".", "", 1).isdecimal():
            return float(cell)  # the common case, kept quick for large matrices
        return parse_number(cell, self.decimal_for(cell))

    def decimal_for(self, text: str) -> str | None:
        if isinstance(text, Number):
            return "."
        if self.table.decimal or not ("," in text or "." in text) or decimal_marks(text) != ".,":
            return self.table.decimal
        if len(self.proven) == 1:
            return next(iter(self.proven))
        if not self.proven and "." in text and self.table.delimiter == ",":
            return "."
        if not self.proven and (mark := self.table.proven_decimal):
            self.table.note(
                f"Figures such as {text} in {self.title!r} are read with {mark!r} as the decimal mark, "
                f"like the rest of the file: {parse_number(text, mark):g}."
            )
            self.proven = {mark}
            return mark
        raise Question(
            f"{self.table.name}: {text!r} in {self.title!r} could be {parse_number(text, '.'):g} or "
            f"{parse_number(text, ','):g}. Choose the file's decimal mark.",
            "decimal",
            (".", ","),
        )


def distinct(headers: Sequence[str]) -> list[str]:
    """Headers on one line each, none empty and no two alike."""
    names: dict[str, None] = {}
    for position, header in enumerate(headers, 1):
        name = " ".join(header.split()) or f"(column {position})"
        choices = (name if number == 1 else f"{name} ({number})" for number in count(1))
        names[next(choice for choice in choices if choice not in names)] = None
    return list(names)


def as_written(headers: Sequence[str]) -> list[str]:
    """Without what `distinct` added."""
    return [re.sub(r"^\(column \d+\)$| \(\d+\)$", "", header) for header in headers]


def rows_named(numbers: Sequence[int]) -> str:
    return f"row {numbers[0]}" + (f" and {len(numbers) - 1:,} more" if numbers[1:] else "")
