"""Reading one column's cells as amounts, lengths, times or shares, with a reason for each that fails."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from typing import Any

from geo.errors import InputError
from geo.layers.headers import Vocabulary, key, spellings, unit_of, words
from geo.layers.numbers import is_blank, is_unlimited
from geo.layers.options import Question
from geo.layers.quantities import LOADS, MASSES, PIECES, Measure, Quantity, converted_load, parse_quantity
from geo.layers.table import Figures, Number, Table

_YES, _NO = spellings("yes y true x si sim oui ja"), spellings("no n false nao non nein")
_LOAD = re.compile(rf"(.*\d)\s*({'|'.join(LOADS)})\.?", re.IGNORECASE)


def yes_or_no(cell: str) -> bool | None:
    """None for a cell that says neither."""
    word = {"1": "yes", "0": "no"}.get(cell.removesuffix(".0"), key(cell))
    return True if word in _YES else False if word in _NO else None


@dataclass
class Column:
    """Its readers raise InputError with a reason that fits after a row's number."""

    table: Table
    header: str
    unit: Any = None  # of its bare numbers, as `Vocabulary.unit` gives it
    unit_name: str = ""

    @classmethod
    def of(cls, table: Table, vocabulary: Vocabulary, role: str, header: str) -> "Column":
        return cls(table, header, vocabulary.unit(role, header), vocabulary.unit_name(role, header))

    @cached_property
    def cells(self) -> list[str]:
        return self.table.column(self.header)

    @cached_property
    def _figures(self) -> Figures:
        return self.table.figures(self.header, map(_without_unit, self.cells))

    @cached_property
    def _in_percent(self) -> bool:
        if self.unit:
            return True
        if "%" not in self.header and not {"pct", "percent"} & set(words(self.header)):
            return False
        # A workbook shows 50% where it stores 0.5.
        if all(isinstance(cell, Number) and float(cell) <= 1 for cell in self.cells if cell):
            self.table.note(f"No figure in {self.header!r} is above 1, so 1 was read as 100%.")
            return False
        return True

    def number(self, cell: str) -> float:
        try:
            return self._figures.read(cell)
        except Question:
            raise
        except InputError:
            raise self.fault(cell, "is not a number") from None

    def limit(self, cell: str) -> float:
        """0 or more, and maybe unlimited."""
        if (value := self.number(cell)) < 0:
            raise self.fault(cell, "is negative")
        return value

    def amount(self, cell: str) -> float:
        if not isfinite(value := self.limit(cell)):
            raise self.fault(cell, "is not a finite number")
        return value

    @cached_property
    def load_unit(self) -> str:
        """The column's own, else the first cell's if every figure has one, else what its header counts."""
        loads = (
            _LOAD.fullmatch(cell) for cell in self.cells if not is_blank(cell) and not is_unlimited(cell)
        )
        first = next(loads, None)
        pieces = next((word for word in words(self.header) if word in PIECES), "")
        return self.unit_name or (first[2].lower() if first and all(loads) else pieces)

    def load(self, cell: str) -> float:
        """A demand or a capacity in `load_unit`, which may be unlimited."""
        if not (match := _LOAD.fullmatch(cell)):
            return self.limit(cell)
        unit = match[2].lower()
        if self.load_unit not in LOADS or (unit in MASSES) != (self.load_unit in MASSES):
            raise self.fault(cell, "is in another kind of unit than the rest of its column")
        return converted_load(self.limit(match[1]), unit, self.load_unit)

    def share(self, cell: str) -> float:
        percent = "%" in cell or self._in_percent
        value = self.amount(cell[:-1] if cell.endswith("%") else cell) / (100 if percent else 1)
        if value > 1:
            raise self.fault(cell, "is not from 0 to 1, or from 0% to 100%")
        return value

    def quantity(self, cell: str, measure: Measure | None) -> Quantity:
        """In the cell's own unit, else in the column's, else bare."""
        decimal = self._figures.decimal_for(_without_unit(cell))
        try:
            quantity = parse_quantity(cell, measure, decimal=decimal)
        except InputError as error:
            raise InputError(f"{self.header} {str(error).rstrip('.')}") from None
        unit = self.unit or unit_of(self.header)
        if quantity.measure or not unit:
            return quantity
        if measure not in (None, unit.measure):
            raise InputError(f"the unit in the header {self.header!r} is not one of {measure}")
        return Quantity(quantity.value * unit.value, unit.measure)

    def vehicle_figure(self, cell: str, parse: Callable[..., float]) -> float:
        """A dimension or a mass, as `parse` reads it."""
        decimal = self._figures.decimal_for(_without_unit(cell))
        try:
            return parse(cell, bare=self.unit or 1, decimal=decimal)
        except InputError as error:
            raise InputError(f"{self.header} {str(error).rstrip('.')}") from None

    def fault(self, cell: str, complaint: str) -> InputError:
        return InputError(f"{self.header} {str(cell)[:40]!r} {complaint}")


def _without_unit(cell: str) -> str:
    return cell if isinstance(cell, Number) else re.sub(r"\s*[A-Za-z%]+\.?$", "", cell)
