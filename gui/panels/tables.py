"""The tables of sites, routes, customers and problems, linked both ways with the map's selection."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QWidget

from gui import editing
from gui.columns import OF_SUBJECT, WORDS, Column, telling
from gui.selection import Selection, Subject
from gui.session import Session
from gui.table import Table
from gui.widgets import Choice

PROBLEMS = (
    Column("where", "Where"),
    Column("problem", "Problem", "message"),
    Column("cure", "What to do", "message"),
)
LAG_MS = 60
_PLACEHOLDERS = {
    "sites": "Sites appear here once you add them.",
    "routes": "The plan’s routes appear here.",
    "customers": "Customers appear here once you add them.",
}


class LinkedTable(Table):
    """Fills itself only while it can be seen, since plans come several times a second."""

    def __init__(self, session: Session, subject: Subject, placeholder: str) -> None:
        super().__init__(placeholder)
        self.session, self.subject = session, subject
        self.ids: Any = np.array([], dtype=object)  # for each of the frame's rows
        self._filled: object = None
        self.chosen.connect(self._select)
        self.rows.modelReset.connect(self._follow_selection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._offer_menu)
        self._soon = QTimer(self, interval=LAG_MS, singleShot=True)
        self._soon.timeout.connect(self.refresh)
        session.presenter.shown.connect(self._follow_display)
        session.preferences.changed.connect(self.refresh)
        session.selected.connect(self._follow_selection)

    def refresh(self) -> None:
        wanted = (self.session.presenter.display, self.session.units, self.session.theme)
        if self.isVisible() and wanted != self._filled and self.state() != Table.State.EditingState:
            self._filled = wanted
            self._fill()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self.reveal_chosen()

    def closeEditor(self, editor: Any, hint: Any) -> None:
        """Qt is still acting on the click or key that closed it, so the rows must keep still until then."""
        super().closeEditor(editor, hint)
        QTimer.singleShot(0, self, self.refresh)

    def _follow_display(self) -> None:
        """While the search has the cores, the table and the rest of the window take turns."""
        if not self.session.solving:
            self.refresh()
        elif not self._soon.isActive():
            self._soon.start()

    def _fill(self) -> None:
        raise NotImplementedError

    def _chosen(self) -> Selection:
        return Selection(self.subject, tuple(dict.fromkeys(filter(None, self.ids[self.chosen_rows()]))))

    def _select(self) -> None:
        self.session.select(self._chosen())

    def _follow_selection(self) -> None:
        selection = self.session.selection
        wanted = set(selection.ids) if selection.subject == self.subject else set()
        if wanted != set(self._chosen().ids):
            self.choose_rows(row for row, id in enumerate(self.ids) if id in wanted)

    def _offer_menu(self, spot: QPoint) -> None:
        if self._chosen():
            editing.selection_menu(self, self.session).popup(self.viewport().mapToGlobal(spot))


class CellEditors(QStyledItemDelegate):
    """A site's status is picked from a list, and everything else is typed.

    Every editor is made here. PySide knows one that Qt has made only by its address, which may be that of
    an object that has died.
    """

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._rows = table.rows

    def createEditor(self, parent: QWidget, option: Any, index: Any) -> QWidget:
        if self._rows.columns[index.column()].name != "status":
            return QLineEdit(parent, frame=False)
        choice = Choice({status: WORDS[status] for status in editing.STATUSES})
        choice.setParent(parent)
        choice.activated.connect(self._take)
        return choice

    def _take(self) -> None:
        self.commitData.emit(choice := self.sender())
        self.closeEditor.emit(choice)


class PlanTable(LinkedTable):
    def __init__(self, session: Session, subject: Subject) -> None:
        super().__init__(session, subject, _PLACEHOLDERS[subject])
        self.rows.edited.connect(self._edit)
        self.setItemDelegate(CellEditors(self))
        self._refused = False
        session.typists.append(self._take_typing)

    def _take_typing(self) -> bool:
        self._refused = False
        for editor in self.findChildren(QLineEdit):
            if not editor.isHidden():
                self.commitData(editor)
                self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)
        return not self._refused

    def _fill(self) -> None:
        scene = self.session.presenter.display.scene
        if scene is None:
            self.fill(None, ())
            return
        features = scene.features(self.subject)
        self.ids, ranks = features["id"], features["colour"].tolist()
        frame = getattr(scene.layers, self.subject)
        idle = "service_time" if self.session.study.settings.no_vehicles else ""
        offered = [column for column in OF_SUBJECT[self.subject] if len(frame) and column.name != idle]
        wanted = telling((column for column in offered if not column.editable), frame)
        columns = [column for column in offered if column.editable or column in wanted]
        palette = self.session.theme.map
        self.rows.first = features["open"] if self.subject == "sites" else ()
        swatches = [palette.site_colour(rank) if rank >= 0 else None for rank in ranks]
        units = self.session.plan_units if self.subject == "routes" else self.session.units
        self.fill(frame, columns, units, swatches * scene.planned)

    def _edit(self, row: int, column: str, text: str) -> None:
        if self.subject != "routes":
            self._refused = not editing.edit_cell(self.session, self.subject, self.ids[row], column, text)


class ProblemTable(LinkedTable):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "customers", "No problems.")
        self.setWordWrap(True)
        self.setVerticalScrollMode(Table.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().sectionResized.connect(self._fit_rows)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)
        self.rows.modelReset.connect(self._fit_rows)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_rows()

    def _fill(self) -> None:
        problems = self.session.presenter.display.problems
        self.ids = self.ids[:0] if problems is None else problems["customer"].to_numpy()
        self.fill(problems, PROBLEMS if len(self.ids) else ())
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Only those in view, since measuring thousands would be slow."""
        row = max(self.rowAt(0), 0)
        while row < self.rows.rowCount() and self.rowViewportPosition(row) < self.viewport().height():
            self.setRowHeight(row, self.sizeHintForRow(row) + 6)
            row += 1
