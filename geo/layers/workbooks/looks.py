"""What a sheet shows besides its values. Rows and columns count from 0."""

from dataclasses import dataclass, field

from geo.layers.layout import Merge

Cell = tuple[int, int]  # row, column


@dataclass
class Looks:
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)  # by a filter or by hand
    folded_rows: set[int] = field(default_factory=set)  # in a collapsed group
    hidden_columns: set[int] = field(default_factory=set)
    formats: dict[Cell, str] = field(default_factory=dict)  # number formats, in Excel's notation
    errors: dict[Cell, str] = field(default_factory=dict)  # such as #REF!
    formulas: dict[Cell, str] = field(default_factory=dict)
    without_result: set[Cell] = field(default_factory=set)
    awaits_calculation: bool = False  # its writer left the formulas to the next program that opens it

    def hide_row(self, row: int, grouped: bool) -> None:
        (self.folded_rows if grouped else self.hidden_rows).add(row)


def address(cell: Cell) -> str:
    """Such as C7."""
    letters, column = "", cell[1] + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{cell[0] + 1}"
