"""The table that every panel uses: it fits its columns to the room, and copies rows for a spreadsheet."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from engine.units import Units
from gui.columns import Column
from gui.drawing import CENTRE
from gui.table_model import TableModel
from gui.theme import GREY
from gui.widgets import having

NARROWEST_TEXT, WIDEST_IF_SCROLLING = 115, 190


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
        for index, column in enumerate(model.columns):
            longest = sorted({model.text(row, index) for row in model.sample(index)}, key=len)[-3:]
            widest = max(map(advance, longest), default=0)
            swatch = 18 if model.swatches and index == 0 else 0
            width = min(max(widest + swatch + 19, advance(column.title) + 12), 480 if index else 240)
            self._widths[index] = max(width, self._widths[index])
        self._spread_columns()

    def _spread_columns(self) -> None:
        if not self._dragged:
            texts = [column.form in ("text", "message") for column in self.rows.columns]
            for index, width in enumerate(_filling(self._widths, texts, self.viewport().width())):
                self.setColumnWidth(index, width)

    def _notice_drag(self) -> None:
        self._dragged |= self.horizontalHeader().underMouse() and bool(QApplication.mouseButtons())


def _filling(widths: list[int], texts: list[bool], room: int) -> list[int]:
    """Spare room is shared out. Where room lacks, long texts give way: further, if that spares scrolling."""
    spare = room - sum(widths)
    slack = [max(width - NARROWEST_TEXT, 0) * text for width, text in zip(widths, texts, strict=False)]
    if spare >= 0:
        return [width + spare // len(widths) for width in widths]
    if -spare > sum(slack):
        return [min(width, WIDEST_IF_SCROLLING) for width in widths]
    return [width + spare * give // sum(slack) for width, give in zip(widths, slack, strict=False)]


def _pasteable(text: str) -> str:
    """One cell for a spreadsheet, which must not take a name for a formula."""
    text = " ".join(text.split())
    formula = text.startswith(("=", "+", "@")) or (text.startswith("-") and not text[1:2].isdigit())
    return f"'{text}" if formula else text
