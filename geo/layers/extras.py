"""The user's own columns, kept to go out again with the results."""

import re

import pandas as pd

from geo.layers.cells import Formatted, Number
from geo.layers.table import Table

# No leading zero or plus, and few enough digits to survive as a float: postcodes and phone numbers stay text.
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,14})")
_DECIMAL = {mark: re.compile(rf"{_WHOLE.pattern}([{mark}]\d+)?") for mark in ".,"}


def own_columns(table: Table, headers: list[str], with_offered: bool = False) -> pd.DataFrame:
    """These columns as numbers where that loses nothing, and else as text."""
    columns = {
        header: table.column(header) for header in headers if with_offered or header not in table.offered
    }
    return pd.DataFrame(
        {
            header: _typed(table, cells)
            for header, cells in columns.items()
            if any(cells) or not header.startswith("(column ")
        },
        index=range(len(table.rows)),
    )


def _typed(table: Table, cells: list[str]) -> pd.Series:
    # Leading zeros make a postcode text. Any other format leaves a figure a figure.
    if any(isinstance(cell, Formatted) and cell.isdigit() for cell in cells):
        cells = list(map(str, cells))
    cells = [Number(cell.stored) if isinstance(cell, Formatted) else cell for cell in cells]
    filled = [cell for cell in cells if cell]
    if filled and table.delimiter is None and set(filled) <= {"true", "false"}:
        return pd.Series([cell == "true" if cell else None for cell in cells], dtype="boolean")
    if filled and _are_numbers(table, filled):
        if all(re.fullmatch(r"-?\d{1,18}", cell) for cell in filled):
            return pd.Series([int(cell) if cell else None for cell in cells], dtype="Int64")
        if not any(re.fullmatch(r"-?\d{17,}", cell) for cell in filled):  # a float would round it
            return pd.Series([float(cell.replace(",", ".")) if cell else None for cell in cells], dtype=float)
    return pd.Series([str(cell) for cell in cells], dtype=str)


def _are_numbers(table: Table, cells: list[str]) -> bool:
    if table.delimiter is None:
        return all(isinstance(cell, Number) for cell in cells)
    mark = table.decimal or table.proven_decimal or ("." if table.delimiter == "," else None)
    return all(map((_DECIMAL[mark] if mark else _WHOLE).fullmatch, cells))
