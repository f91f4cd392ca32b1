"""A file's rows as text under their headers: what every format is turned into before it is understood."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from math import isclose
from statistics import median_high
from typing import Any

from geo.errors import InputError
from geo.layers.headers import Vocabulary, is_unit, key, spellings
from geo.layers.numbers import decimal_marks, parse_number, proven_marks
from geo.layers.options import Question

Row = tuple[int, list[str]]  # its number as a spreadsheet shows it, and its trimmed cells
SAMPLE_ROWS = 200
MAX_ROWS = 500_000
_TOTALS = spellings(
    "total totals grand_total sum summe gesamt totale totaal suma soma razem итого 合計 合计 합계"
)


class Number(str):
    """A cell that its file stores as a number, so that its decimal mark is in no doubt."""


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
    notes: list[str] = field(default_factory=list)

    @cached_property
    def rows(self) -> list[Row]:
        """All rows but a spreadsheet's closing total. A matrix, which may be far longer, is streamed."""
        rows = list(islice(self.stream(), MAX_ROWS + 1))
        if len(rows) > MAX_ROWS:
            raise InputError(f"{self.name} has over {MAX_ROWS:,} rows. Cut it to the study area first.")
        if rows and self.geometry is None and key(next(filter(None, rows[-1][1]), "")) in _TOTALS:
            columns = zip(*(cells for _, cells in rows), strict=False)
            if any(_adds_up(total, parts) for *parts, total in columns):
                self.note(f"Row {rows.pop()[0]} is the total of the others, and was left out.")
        return rows

    @cached_property
    def sample(self) -> list[Row]:
        return list(islice(self.stream(), SAMPLE_ROWS))

    def column(self, header: str) -> list[str]:
        index = self.headers.index(header)
        return [cells[index] for _, cells in self.rows]

    def overflow(self, cells: list[str]) -> str | None:
        """What is wrong with a row that is longer than the header."""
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


def as_cell(value: object) -> str:
    """A typed value from a workbook or a GIS file, as text."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or value != value or isinstance(value, bytes):
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return Number(int(value))
    return Number(value) if isinstance(value, int | float) else str(value)


def tidy(cell: str) -> str:
    """A cell without the padding and invisible marks that copying leaves at its ends."""
    cell = cell.strip()
    return cell if cell.isascii() else cell.strip("\ufeff\u200b\u200e\u200f\u202a\u202c\u2060").strip()


def table_of_rows(
    name: str, rows: Callable[[], Iterable[Row]], vocabulary: Vocabulary, **facts: Any
) -> Table:
    """Find the header below any titles, and leave out empty rows."""
    sample = list(islice((row for row in rows() if _has_content(row[1])), SAMPLE_ROWS))
    if not sample:
        raise InputError(f"{name} is empty.")
    position = _header_position([cells for _, cells in sample], vocabulary)
    start, headers = sample[position]
    if len(sample) > position + 2 and _are_units(sample[position + 1][1]):
        start, units = sample[position + 1]
        headers = list(map(_with_unit, headers, units + [""] * len(headers)))
    below = [cells for _, cells in sample[position:]]
    margin = min(next(index for index, cell in enumerate(cells) if cell) for cells in below)
    # An empty header at the end counts where a row fills its column.
    width = max(len(_trimmed(cells[: len(headers)])) for cells in below)
    width = width if facts.get("delimiter") else len(headers)

    def stream() -> Iterator[Row]:
        for number, cells in rows():
            if number > start and _has_content(cells):
                if len(cells) != width:
                    cells = _trimmed(cells)
                    cells += [""] * (width - len(cells))
                yield number, cells[margin:]

    return Table(name, distinct(headers[margin:width]), stream, **facts)


def distinct(headers: Sequence[str]) -> list[str]:
    """Headers on one line each, none empty and no two alike."""
    seen: Counter[str] = Counter()
    names = []
    for position, header in enumerate(headers, 1):
        name = " ".join(header.split()) or f"(column {position})"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def _header_position(rows: list[list[str]], vocabulary: Vocabulary) -> int:
    known = [vocabulary.count(cells) for cells in rows[:50]]
    if max(known) >= 2:
        return known.index(max(known))
    widths = [sum(map(bool, cells)) for cells in rows]
    usual = median_high(widths[len(widths) // 2 :])
    wide = [index for index, width in enumerate(widths) if width >= max(min(usual, 2), 0.6 * usual)]
    if usual == 1 and 1 in known:
        return known.index(1)
    return wide[0]


def _are_units(cells: list[str]) -> bool:
    """Whether the row under the headers gives their units. Data would start with an id or a figure."""
    return len(cells) > 1 and not cells[0].isalnum() and all(map(is_unit, cells))


def _with_unit(header: str, cell: str) -> str:
    unit = cell.strip("()[]-–— ")
    return f"{header} ({unit})" if header and unit else header


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _has_content(cells: list[str]) -> bool:
    """False for an empty row, and for a line of dashes or the like."""
    return any(cells[1:]) or (bool(cells) and any(map(str.isalnum, cells[0])))


def _adds_up(total: str, parts: list[str]) -> bool:
    for mark in decimal_marks(total):
        values = [parse_number(part, mark) for part in parts if mark in decimal_marks(part)]
        if len(values) > 1 and isclose(sum(values), parse_number(total, mark), rel_tol=1e-4):
            return True
    return False
