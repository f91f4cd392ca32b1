"""What formulas tell: which rows are totals, and which cells were never calculated."""

import re
from collections import defaultdict

from geo.layers.workbooks.looks import Cell, Looks, address

CURE = "Open the workbook, recalculate it (in LibreOffice, Ctrl+Shift+F9) and save it"
_SUM = re.compile(r"(?:SUM\(|SUBTOTAL\(\d+[,;] ?)([A-Z]+)\d+:\1\d+\)")


def summing_rows(looks: Looks) -> frozenset[int]:
    """The numbers of the rows in which a formula adds up a stretch of its own column."""
    sums = (
        (cell, _SUM.fullmatch(formula.replace("$", "").upper())) for cell, formula in looks.formulas.items()
    )
    return frozenset(
        cell[0] + 1 for cell, found in sums if found and address(cell) == f"{found[1]}{cell[0] + 1}"
    )


def uncalculated(looks: Looks, grid: list[list[str]]) -> tuple[list[Cell], list[str]]:
    """The formulas with no result or with a stand-in 0, and notes on them and on doubtful zeros."""
    columns: dict[int, list[Cell]] = defaultdict(list)
    for cell in looks.formulas.keys() - looks.without_result:
        columns[cell[1]].append(cell)
    lacking, doubtful = list(looks.without_result), []
    for cells in columns.values():
        zeros = [(row, column) for row, column in cells if grid[row][column] == "0"]
        if looks.awaits_calculation and zeros == cells:
            lacking += zeros
        elif looks.awaits_calculation or (zeros == cells and len(zeros) > 1):
            doubtful += zeros
    notes = [f"The workbook holds no calculated result for {_named(lacking)}. {CURE}."] if lacking else []
    if doubtful:
        notes.append(
            f"The saved result of {_named(doubtful)} is 0, perhaps as it was never calculated. {CURE}."
        )
    return lacking, notes


def _named(cells: list[Cell]) -> str:
    return f"the formula in {address(min(cells))}" + (f" and {len(cells) - 1:,} more" if cells[1:] else "")
