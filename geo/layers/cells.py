"""A cell is text. Where its file knows more about it, that shows in its class."""

from datetime import timedelta
from typing import Self

Row = tuple[int, list[str]]  # its number as a spreadsheet shows it, and its trimmed cells


class Number(str):
    """A cell that its file stores as a number, so that its decimal mark is in no doubt."""


class Formatted(Number):
    """A number as its workbook shows it, such as `3 km`, `50%` or `007`. `float` gives what is stored."""

    stored: str

    def __new__(cls, shown: str, stored: str = "nan") -> Self:
        cell = super().__new__(cls, shown)
        cell.stored = stored
        return cell

    def __float__(self) -> float:
        return float(self.stored)


class Flawed(str):
    """A cell that makes its row unusable, such as a formula with no result."""

    reason: str

    def __new__(cls, text: str, reason: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.reason = reason
        return cell


def as_cell(value: object) -> str:
    """A typed value from a workbook or a GIS file, as text."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or value != value or isinstance(value, bytes):
        return ""
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.12g}s"
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return Number(int(value))
    return Number(value) if isinstance(value, int | float) else str(value)


def tidy(cell: str) -> str:
    """A cell without the padding and invisible marks that copying leaves at its ends."""
    cell = cell.strip()
    return cell if cell.isascii() else cell.strip("\ufeff\u200b\u200e\u200f\u202a\u202c\u2060").strip()
