"""A table of a DataFrame that sorts, searches and copies, and stays quick at ten thousand rows."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from engine.units import Units
from gui.columns import Column, is_missing
from gui.drawing import CENTRE, LEFT, RIGHT
from gui.theme import GREY, icon
from gui.widgets import having, tip

Role = Qt.ItemDataRole
_DISPLAY, _EDIT, _ALIGN = Role.DisplayRole, Role.EditRole, Role.TextAlignmentRole
_TIP, _DECORATION = Role.ToolTipRole, Role.DecorationRole
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_NO_PARENT = QModelIndex()
NARROWEST_TEXT = 115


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
        if role == _TIP and column.editable:
            return "Double-click a cell to change it"
        return column.title if role == _DISPLAY else None

    def data(self, index: Any, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGN:
            return RIGHT if self.columns[index.column()].numeric else LEFT
        if role == _DECORATION and self.swatches and index.column() == 0:
            return icon("circle", self.swatches[self.order[index.row()]] or "transparent")
        if role == _TIP and len(text := self.text(index.row(), index.column())) > 16:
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


class Table(QTableView):
    chosen = Signal()  # the user changed the selection

    def __init__(self, placeholder: str = "") -> None:
        super().__init__(showGrid=False, wordWrap=False)
        having(self, iconSize=QSize(12, 12), alternatingRowColors=True, tabKeyNavigation=False)
        self.placeholder = placeholder
        self.rows = TableModel(self)
        self.setModel(self.rows)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(24)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSelectionModel(QItemSelectionModel(self.rows, self))  # or it asks after every selected cell
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self._quiet = False
        self._measured: object = None
        self._widths: list[int] = []  # what each column needs
        self._dragged = False  # the user has set a width, so leave them all alone
        header.sectionResized.connect(self._notice_drag)
        self.selectionModel().selectionChanged.connect(self._selection_changed)

    def fill(
        self,
        frame: Any,
        columns: Sequence[Column],
        units: Units | None = None,
        swatches: Sequence[str | None] = (),
    ) -> None:
        scrolled = self.verticalScrollBar().value()
        self.rows.fill(frame, columns, units or Units(), swatches)
        self._fit_columns()
        self.updateGeometries()  # or the scroll bar keeps its old range for now
        self.verticalScrollBar().setValue(scrolled)

    def chosen_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        return list(
            dict.fromkeys(
                row for span in spans for row in self.rows.order[span.top() : span.bottom() + 1].tolist()
            )
        )

    def choose_rows(self, rows: Iterable[int]) -> None:
        """Select these rows of the frame, without `chosen` being sent."""
        shown = np.flatnonzero(np.isin(self.rows.order, list(rows)))
        selection = QItemSelection()
        for run in np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1) if len(shown) else ():
            selection.select(self.rows.index(run[0], 0), self.rows.index(run[-1], len(self.rows.columns) - 1))
        self._quiet = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._quiet = False
        self.reveal_chosen()

    def reveal_chosen(self) -> None:
        if (selection := self.selectionModel().selection()).count():
            self.scrollTo(self.rows.index(selection.at(0).top(), 0))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        columns = self.rows.columns
        shown = np.flatnonzero(np.isin(self.rows.order, self.chosen_rows())).tolist()
        lines = [[column.title for column in columns]]
        lines += [[self.rows.text(row, column) for column in range(len(columns))] for row in shown]
        QApplication.clipboard().setText("\n".join("\t".join(map(_pasteable, line)) for line in lines))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread_columns()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not len(self.rows.order):
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(GREY))
                text = "Nothing matches the search." if self.rows.total else self.placeholder
                painter.drawText(self.viewport().rect(), CENTRE | Qt.TextFlag.TextWordWrap, text)

    def _selection_changed(self) -> None:
        if not self._quiet:
            self.chosen.emit()

    def _fit_columns(self) -> None:
        """From a sample of rows. Columns only grow, so that they keep still while plans come and go."""
        model, advance = self.rows, self.fontMetrics().horizontalAdvance
        if self._measured != model.columns:
            self._measured, self._widths, self._dragged = model.columns, [0] * len(model.columns), False
        sample = range(0, len(model.order), len(model.order) // 30 + 1)
        for index, column in enumerate(model.columns):
            widest = max((advance(model.text(row, index)) for row in sample), default=0)
            swatch = 18 if model.swatches and index == 0 else 0
            width = min(max(widest + swatch + 19, advance(column.title) + 12), 480 if index else 240)
            self._widths[index] = max(width, self._widths[index])
        self._spread_columns()

    def _spread_columns(self) -> None:
        if not self._dragged:
            for index, width in enumerate(_filling(self._widths, self.viewport().width())):
                self.setColumnWidth(index, width)

    def _notice_drag(self) -> None:
        self._dragged |= self.horizontalHeader().underMouse() and bool(QApplication.mouseButtons())


def _filling(widths: list[int], room: int) -> list[int]:
    """Spare room is shared out. Where room lacks, long texts give way, if that spares scrolling sideways."""
    spare, slack = room - sum(widths), [max(width - NARROWEST_TEXT, 0) for width in widths]
    if spare >= 0:
        return [width + spare // len(widths) for width in widths]
    if -spare > sum(slack):
        return widths
    return [width + spare * give // sum(slack) for width, give in zip(widths, slack, strict=True)]


def _pasteable(text: str) -> str:
    """One cell for a spreadsheet, which must not take a name for a formula."""
    text = " ".join(text.split())
    formula = text.startswith(("=", "+", "@")) or (text.startswith("-") and not text[1:2].isdigit())
    return f"'{text}" if formula else text
