"""Excel and OpenDocument workbooks."""

import io
from datetime import timedelta
from functools import cache

from python_calamine import CalamineError, CalamineWorkbook

from geo.errors import InputError
from geo.layers.headers import Vocabulary
from geo.layers.numbers import decimal_marks
from geo.layers.options import ReadOptions
from geo.layers.sheets import choose_sheet
from geo.layers.table import Row, Table, as_cell, table_of_rows


def read_workbook(name: str, data: bytes, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    @cache
    def rows(sheet: str) -> list[Row]:
        values = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        return [(number, list(map(_cell, row))) for number, row in enumerate(values, 1)]

    def fit(sheet: str) -> int:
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
