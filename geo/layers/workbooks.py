"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from functools import cache
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from geo.errors import InputError
from geo.layers.headers import Vocabulary
from geo.layers.numbers import decimal_marks
from geo.layers.options import ReadOptions
from geo.layers.sheets import choose_sheet
from geo.layers.table import Row, Table, as_cell, table_of_rows

_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*(?<!/)>.*?<v>([^<]+)', re.DOTALL)


def read_workbook(name: str, data: bytes, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    @cache
    def rows(sheet: str) -> list[Row]:
        values = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        for row, column, error in _errors(data, sheet):
            values += [[] for _ in range(row + 1 - len(values))]
            values[row] += [""] * (column + 1 - len(values[row]))
            values[row][column] = error
        return [(number, list(map(_cell, row))) for number, row in enumerate(values, 1)]

    def fit(sheet: str) -> int:
        if book.sheets_metadata[sheets.index(sheet)].visible != SheetVisibleEnum.Visible:
            return 0
        head = [cells for _, cells in rows(sheet)[:50] if any(cells)]
        if any(vocabulary.count(cells) >= 2 for cells in head):
            return 3
        return bool(head) + (sum(any(map(decimal_marks, cells[1:])) for cells in head) >= 2)

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = tuple(book.sheet_names)
        sheet = choose_sheet(name, sheets, options.sheet, vocabulary, fit)
        return table_of_rows(name, lambda: rows(sheet), vocabulary, sheets=sheets, sheet=sheet)
    except CalamineError as error:
        cure = "If it has a password, save a copy without; if it is damaged, save it again."
        raise InputError(f"{name} cannot be read as a workbook ({error}). {cure}") from error


def _cell(value: object) -> str:
    return f"{value.total_seconds():g}s" if isinstance(value, timedelta) else as_cell(value)


def _errors(data: bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each failed formula in an .xlsx file.

    The reader gives these as empty cells, and an empty cost is 0 and an empty capacity unlimited.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            facts = next(entry.attrib for entry in sheets if entry.get("name") == sheet)
            link = next(value for name, value in facts.items() if name.endswith("}id"))
            target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
            cells = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (zipfile.BadZipFile, ElementTree.ParseError, KeyError, StopIteration):  # another kind of workbook
        return
    for letters, row, error in _ERROR_CELL.findall(cells) if b't="e"' in cells else ():
        column = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
        yield int(row) - 1, column - 1, error.decode()
