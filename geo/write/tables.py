"""Plain tables for spreadsheets, in which users' text never turns into a formula."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from datetime import timedelta
from math import isfinite
from pathlib import Path
from typing import Any

import pandas as pd

from geo.errors import InputError
from geo.write.files import atomic

TABLE_ENDINGS = (".csv", ".xlsx")
_FORMULA = re.compile(r"(?![+-]?\d[\d.]*$)\s*[=+@-]")


def write_tables(path: Path | str, tables: Mapping[str, pd.DataFrame]) -> None:
    """Write a workbook with a sheet for each table, or the first table as CSV. The index is left out.

    Missing values become empty cells, and infinite ones the text `inf`.
    """
    ending = Path(path).suffix.lower()
    if ending not in TABLE_ENDINGS:
        raise InputError(f"Cannot write a table to {path}. End its name in {' or '.join(TABLE_ENDINGS)}.")
    content = csv_bytes(next(iter(tables.values()))) if ending == ".csv" else workbook_bytes(tables)
    with atomic(path) as draft:
        draft.write_bytes(content)


def csv_bytes(table: pd.DataFrame) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(csv_cell, row) for row in _rows(table))
    text = buffer.getvalue()
    # Excel needs a byte-order mark to see accents; scripts are better off without one.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    if isinstance(value, timedelta):
        value = value.total_seconds()
    return f"{value:.15g}" if isinstance(value, float) else value


def workbook_bytes(tables: Mapping[str, pd.DataFrame]) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#eef1f4"})
        clock = book.add_format({"num_format": "[h]:mm:ss"})
        rounded = book.add_format({"num_format": "#,##0.00"})
        for name, table in zip(_sheet_names(list(tables)), tables.values(), strict=True):
            _fill(book.add_worksheet(name), table, heading, clock, rounded)
    return buffer.getvalue()


def _fill(sheet: Any, table: pd.DataFrame, heading: Any, clock: Any, rounded: Any) -> None:
    if len(table) >= sheet.xls_rowmax or len(table.columns) > sheet.xls_colmax:
        raise InputError(f"The table {sheet.name!r} is too large for a workbook. Write it as CSV.")
    widths = [8] * len(table.columns)
    for row, values in enumerate(_rows(table)):
        for column, value in enumerate(values):
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, timedelta):
                sheet.write_number(row, column, value / timedelta(days=1), clock)
            elif isinstance(value, int | float) and isfinite(value) and abs(value) < 1e15:
                endless = abs(value) >= 1 and round(value, 9) != value  # a computed cost, not a coordinate
                sheet.write_number(row, column, value, rounded if endless else None)
            elif value not in (None, ""):
                _write_text(sheet, row, column, str(value), None if row else heading)
                widths[column] = max(widths[column], len(str(value)))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width + 3, 60))
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_header("&C&A")
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    # XlsxWriter copies a string of this shape into the file as markup.
    sheet.write_string(row, column, f"{text} " if text.startswith("<r>") else text, style)


def _rows(table: pd.DataFrame) -> Iterator[list[Any]]:
    """The header, then each row as plain Python values with None for a missing one."""
    yield list(map(str, table.columns))
    plain = table.astype(object).where(table.notna(), None)
    for row in plain.itertuples(index=False, name=None):
        yield [value.item() if hasattr(value, "item") else value for value in row]


def _sheet_names(titles: list[str]) -> list[str]:
    """Within Excel's rules: 31 characters, few signs, and no two alike."""
    names: list[str] = []
    for position, title in enumerate(titles, 1):
        name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:31].strip("' ")
        taken = not name or name.lower() in map(str.lower, names)
        names.append(f"{name[:25]} {position}".strip() if taken else name)
    return names
