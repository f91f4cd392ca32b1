"""A DataFrame as rows of text that sort and search, quickly even at ten thousand."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    Qt,
    Signal,
)
from PySide6.QtWidgets import QTableView

from engine.units import Units
from gui.columns import Column, is_missing
from gui.drawing import LEFT, RIGHT
from gui.theme import icon
from gui.widgets import tip

Role = Qt.ItemDataRole
_DISPLAY, _EDIT, _ALIGN = Role.DisplayRole, Role.EditRole, Role.TextAlignmentRole
_TIP, _DECORATION = Role.ToolTipRole, Role.DecorationRole
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_NO_PARENT = QModelIndex()


class TableModel(QAbstractTableModel):
    """Rows are the frame's own; `order` lists those on show."""

    edited = Signal(int, str, str)  # the frame's row, the column's name, and what was typed

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.order = np.arange(0)
        self.units = Units()
        self.swatches: Sequence[str | None] = ()  # a colour for each row, shown in the first column
        self._values: dict[str, Any] = {}
        self.total = 0
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)
        self._search = ""
        self.first: Sequence[bool] = ()  # for each row, whether it goes on top while nothing is sorted

    def fill(
        self, frame: Any, columns: Sequence[Column], units: Units, swatches: Sequence[str | None]
    ) -> None:
        self.beginResetModel()
        self.columns, self.units, self.swatches = columns, units, swatches
        self.total = 0 if frame is None else len(frame)
        names = [column.name for column in columns] + ["radius_measure"]
        known = [name for name in names if frame is not None and name in frame]
        self._values = {name: frame[name].to_numpy(dtype=object) for name in known}
        self._arrange()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorting = (column, order)
        self._arrange()
        self.endResetModel()

    def search(self, text: str) -> None:
        if self._search != text.strip().casefold():
            self._search = text.strip().casefold()
            self.sort(*self._sorting)

    def text(self, row: int, column: int) -> str:
        spec, source = self.columns[column], self.order[row]
        names = (spec.name, "radius_measure") if spec.form == "radius" else (spec.name,)
        return spec.text({name: self._values[name][source] for name in names}, self.units)

    def sample(self, column: int) -> list[int]:
        """A few rows from all over, and a few of those that have a value in this column."""
        values = self._values[self.columns[column].name][self.order] if self.total else []
        groups = np.arange(len(values)), np.flatnonzero(pd.notna(values))
        return list({row for rows in groups for row in rows[:: len(rows) // 20 + 1].tolist()})

    def rowCount(self, parent: Any = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Any = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Any) -> Qt.ItemFlag:
        return _EDITABLE if self.columns and self.columns[index.column()].editable else _FIXED

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _ALIGN:
            return RIGHT if column.numeric else LEFT
        if role == _TIP:
            return "Double-click a cell to change it" if column.editable else tip(column.hint)
        return column.title if role == _DISPLAY else None

    def data(self, index: Any, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGN:
            return RIGHT if self.columns[index.column()].numeric else LEFT
        if role == _DECORATION and self.swatches and index.column() == 0:
            return icon("circle", self.swatches[self.order[index.row()]] or "transparent")
        if role == _TIP and len(text := self.text(index.row(), index.column())) > 10:
            return tip(text)
        return self._typed(index.row(), index.column()) if role == _EDIT else None

    def setData(self, index: Any, value: Any, role: int = _EDIT) -> bool:
        if str(value) != self._typed(index.row(), index.column()):
            self.edited.emit(int(self.order[index.row()]), self.columns[index.column()].name, str(value))
        return True

    def _typed(self, row: int, column: int) -> str:
        """A cell as it would be typed: numbers in full, with no separators."""
        spec = self.columns[column]
        value = self._values[spec.name][self.order[row]]
        if is_missing(value):
            return ""
        return (
            f"{value:.12g}"
            if spec.form in ("number", "limit")
            else self.text(row, column).replace(",", "" if spec.numeric else ",")
        )

    def _arrange(self) -> None:
        rows = self._matching() if self._search else list(range(self.total))
        position, direction = self._sorting
        if 0 <= position < len(self.columns):
            column = self.columns[position]
            values = self._values[column.name]
            blank = [is_missing(value) or value == "" for value in values]
            keys = values if column.numeric else [_natural(str(value)) for value in values]
            keys = range(self.total) if column.form in ("figure", "setting") else keys
            descending = direction == Qt.SortOrder.DescendingOrder
            filled = sorted((row for row in rows if not blank[row]), key=keys.__getitem__, reverse=descending)
            rows = filled + [row for row in rows if blank[row]]
        elif len(self.first) == self.total:
            rows.sort(key=lambda row: not self.first[row])
        self.order = np.array(rows, dtype=int)

    def _matching(self) -> list[int]:
        found: set[int] = set()
        for column in self.columns:
            if not column.numeric:
                values = self._values[column.name].tolist()
                texts = {value: column.text({column.name: value}, self.units) for value in set(values)}
                found.update(
                    row for row, value in enumerate(values) if self._search in texts.get(value, "").casefold()
                )
        return sorted(found)


def _natural(text: str) -> tuple[str, int, str]:
    """So that S2 comes before S10."""
    return text.rstrip("0123456789").casefold(), len(text), text
