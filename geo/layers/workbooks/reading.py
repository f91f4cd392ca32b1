"""From a sheet's values and looks to a Table."""

import io
import struct
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from geo.errors import InputError
from geo.layers.cells import Flawed, Number, as_cell
from geo.layers.headers import Vocabulary, key, listed, words
from geo.layers.layout import Layout, Merge, find_layout
from geo.layers.numbers import decimal_marks
from geo.layers.options import ReadOptions
from geo.layers.sheets import choose_sheet, wants_matrix
from geo.layers.table import Table, rows_named
from geo.layers.workbooks import formulas
from geo.layers.workbooks.looks import Cell, Looks, address
from geo.layers.workbooks.merging import unmerge
from geo.layers.workbooks.number_formats import as_shown
from geo.layers.workbooks.ods import ods_looks
from geo.layers.workbooks.xls import xls_looks
from geo.layers.workbooks.xlsb import xlsb_looks
from geo.layers.workbooks.xlsx import xlsx_looks

_READERS = {"xl/workbook.xml": xlsx_looks, "xl/workbook.bin": xlsb_looks, "content.xml": ods_looks}
_UNREADABLE = (BadZipFile, ParseError, LookupError, ValueError, StopIteration, struct.error)
Grid = list[list[str]]


def read_workbook(name: str, data: bytes, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet, hidden = _choose(name, book, vocabulary, options.sheet)
        content = book.get_sheet_by_name(sheet)
        values, merges = content.to_python(skip_empty_area=False), content.merged_cell_ranges
    except CalamineError as error:
        cure = "If it has a password, save a copy without; if it is damaged, save it again."
        raise InputError(f"{name} cannot be read as a workbook ({error}). {cure}") from error
    notes = [f"The sheet {sheet!r} is hidden, and was read all the same."] if hidden else []
    try:
        looks = _looks(data, sheet)
    except _UNREADABLE:
        looks = Looks()
        notes.append("Only the sheet's values could be read, and not what is hidden or how it is formatted.")
    looks.merges = looks.merges or [Merge(*first, *last) for first, last in merges or ()]
    table = _table(name, [list(map(as_cell, row)) for row in values], looks, vocabulary)
    table.notes[:0] = notes
    return table.chosen_among(book.sheet_names, sheet, options.sheet)


def _choose(
    name: str, book: CalamineWorkbook, vocabulary: Vocabulary, wanted: str | None
) -> tuple[str, bool]:
    """The sheet to read, and whether it is hidden."""
    shown = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]

    def fit(sheet: str) -> int:
        if sheet not in shown:
            return 0
        rows = book.get_sheet_by_name(sheet).to_python(nrows=50)
        head = [cells for row in rows if any(cells := list(map(as_cell, row)))]
        if vocabulary.count(cell for cells in head[:3] for cell in cells) >= 3 or any(
            vocabulary.count(cells) >= 2 for cells in head
        ):
            return 3
        return bool(head) + (sum(any(map(decimal_marks, cells[1:])) for cells in head) >= 2)

    # A hidden `Customers` gives way to a `Customers 2026` that shows.
    superseded = not wanted and any(set(words(sheet)) & set(vocabulary.sheets) for sheet in shown)
    sheet = choose_sheet(name, shown if superseded else book.sheet_names, wanted, vocabulary, fit)
    return sheet, sheet not in shown


def _looks(data: bytes, sheet: str) -> Looks:
    if not data.startswith(b"PK"):
        return xls_looks(data, sheet)
    with ZipFile(io.BytesIO(data)) as archive:
        return next(read for part, read in _READERS.items() if part in archive.namelist())(archive, sheet)


def _table(name: str, grid: Grid, looks: Looks, vocabulary: Vocabulary) -> Table:
    _widen(grid, [*looks.errors, *looks.formulas])
    lacking, notes = formulas.uncalculated(looks, grid)
    for row, column in lacking:
        grid[row][column] = f"={looks.formulas[row, column]}"
    for (row, column), error in looks.errors.items():
        grid[row][column] = error
    for (row, column), code in looks.formats.items():
        if row < len(grid) and column < len(grid[row]) and isinstance(cell := grid[row][column], Number):
            grid[row][column] = as_shown(cell, code)
    layout = find_layout(name, enumerate(grid, 1), vocabulary, looks.merges)
    # A matrix is looked up in, so a row too many does no harm, and #N/A means no way.
    is_matrix = wants_matrix(vocabulary)
    layout.notes += notes + _hide_columns(layout, looks, vocabulary)
    reasons = dict.fromkeys(lacking, f"was never calculated. {formulas.CURE}")
    if not is_matrix:
        reasons |= {cell: "failed with #N/A" for cell, error in looks.errors.items() if error == "#N/A"}
        needed = _without(vocabulary, "name")
        columns = {column for column, header in enumerate(layout.headers) if needed.count([header])}
        reasons = {cell: reason for cell, reason in reasons.items() if cell[1] in columns}
    for (row, column), reason in reasons.items():
        grid[row][column] = Flawed(grid[row][column], f"the formula in {address((row, column))} {reason}")
    layout.notes += unmerge(grid, looks.merges, layout)
    table = layout.table(name, lambda: enumerate(grid, 1), sums=formulas.summing_rows(looks))
    _hide_rows(table, looks, keep=is_matrix)
    return table


def _hide_columns(layout: Layout, looks: Looks, vocabulary: Vocabulary) -> list[str]:
    """Hidden columns are read, as coordinates are often tucked away, but give way to one that shows."""
    hidden = {at: header for at, header in enumerate(layout.headers) if header and at in looks.hidden_columns}
    shown = [header for at, header in enumerate(layout.headers) if at not in hidden]
    rivalled, chosen = _without(vocabulary, "id", "x", "y"), replace(vocabulary, roles={})
    for column, header in hidden.items():
        has_rival = rivalled.count([header]) and rivalled.count([*shown, header]) == rivalled.count(shown)
        if key(header) in map(key, shown) or (has_rival and not chosen.count([header])):
            layout.headers[column] = f"hidden {header}"
    names = [layout.headers[column] for column in hidden]
    return [f"The sheet's hidden columns were read too: {listed(names)}."] if names else []


def _hide_rows(table: Table, looks: Looks, keep: bool) -> None:
    numbers = [number for number, _ in table.stream()] if looks.hidden_rows or looks.folded_rows else []
    hidden = [number for number in numbers if number - 1 in looks.hidden_rows]
    if folded := [number for number in numbers if number - 1 in looks.folded_rows]:
        table.note(f"The rows that are hidden in a collapsed group were read too: {rows_named(folded)}.")
    count = f"{len(hidden):,} of {len(numbers):,} rows {'are' if hidden[1:] else 'is'} hidden"
    if hidden and (keep or hidden == numbers):
        table.note(f"{count}, by a filter or by hand, and read all the same: {rows_named(hidden)}.")
    elif hidden:
        table.hidden = frozenset(hidden)
        table.note(
            f"{count}, by a filter or by hand, and left out: {rows_named(hidden)}. "
            "To use every row, show them all and save the workbook."
        )


def _without(vocabulary: Vocabulary, *roles: str) -> Vocabulary:
    return replace(vocabulary, roles={r: names for r, names in vocabulary.roles.items() if r not in roles})


def _widen(grid: Grid, cells: list[Cell]) -> None:
    """Calamine leaves out the last rows and columns where they have no values."""
    if cells:
        height, width = (max(indices) + 1 for indices in zip(*cells, strict=True))
        grid += [[] for _ in range(height - len(grid))]
        for row in grid:
            row += [""] * (width - len(row))
