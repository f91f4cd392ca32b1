"""The tabs under the map: the plan's tables, then the analyses."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QFocusEvent, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from gui.analyses.methods import MethodsView
from gui.analyses.scenarios import ScenariosView
from gui.analyses.sweep import SweepView
from gui.analyses.uncertainty import UncertaintyView
from gui.columns import OF_SUBJECT
from gui.panels.tables import LinkedTable, PlanTable, ProblemTable
from gui.session import Session
from gui.theme import icon
from gui.widgets import having, panel, row, styled

SEARCH_WIDTHS = (30, 140)
CORNER_GAP = 6


class SearchBox(QLineEdit):
    """Shrinks to its magnifier where the tabs need the room, until it is used."""

    def __init__(self) -> None:
        super().__init__(placeholderText="Search", clearButtonEnabled=True)
        having(self, accessibleName="Search", toolTip="Search this table")
        magnifier = self.addAction(icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        magnifier.triggered.connect(lambda: self.setFocus())
        self._room = 0
        self.textChanged.connect(self._fit)

    def give_room(self, room: int) -> None:
        self._room = room
        self._fit()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._fit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._fit()

    def _fit(self) -> None:
        narrow, wide = SEARCH_WIDTHS
        shown = self.hasFocus() or bool(self.text()) or self._room >= wide
        self.setClearButtonEnabled(shown)
        self.setFixedWidth(wide if shown else narrow)


class Drawer(QTabWidget):
    wants_room = Signal(bool)  # whether for an analysis or the problems, which need more than a table

    def __init__(self, session: Session, ready: Callable[[], bool]) -> None:
        """`ready` says whether the study can be solved, and tells the user if not."""
        super().__init__()
        self.setMinimumSize(480, 110)  # or the widest analysis would keep the window off a small screen
        self.session = session
        styled(self, role="drawer")
        self.tables = {subject: PlanTable(session, subject) for subject in OF_SUBJECT}
        self.problems = ProblemTable(session)
        self.sweep, self.scenarios = SweepView(session, ready), ScenariosView(session)
        self.methods, self.uncertainty = MethodsView(session, ready), UncertaintyView(session, ready)
        pages: dict[str, QWidget] = {subject.capitalize(): table for subject, table in self.tables.items()}
        pages |= {"Problems": self.problems, "Trade-offs": self.sweep, "Scenarios": self.scenarios}
        for title, page in (pages | {"Methods": self.methods, "Uncertainty": self.uncertainty}).items():
            self.addTab(page, title)
        self.search = SearchBox()
        self.setCornerWidget(panel(row(self.search, margins=(0, 4, CORNER_GAP, 3))))
        self.search.textChanged.connect(self._search)
        self.currentChanged.connect(self._turned)
        self.scenarios.kept.connect(lambda: self.open(self.scenarios))
        session.selected.connect(self._follow_selection)
        session.presenter.shown.connect(self._count_problems)
        session.opened.connect(self._begin)

    def open(self, page: QWidget) -> None:
        self.setCurrentWidget(page)
        self._turned()

    def sweep_radii(self) -> None:
        self.open(self.sweep)
        self.sweep.try_radii()

    def begin_search(self) -> None:
        page = self.currentWidget()
        self.open(page if isinstance(page, LinkedTable) else self.tables["customers"])
        self.search.setFocus()
        self.search.selectAll()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_room()

    def _share_room(self) -> None:
        self.search.give_room(self.width() - self.tabBar().sizeHint().width() - CORNER_GAP)

    def _begin(self) -> None:
        self.search.clear()
        self.setCurrentIndex(0)

    def _turned(self) -> None:
        is_table = isinstance(self.currentWidget(), LinkedTable)
        self.search.setVisible(is_table)
        self._search()
        self.wants_room.emit(not isinstance(self.currentWidget(), PlanTable))

    def _search(self) -> None:
        if isinstance(page := self.currentWidget(), LinkedTable):
            page.rows.search(self.search.text())

    def _follow_selection(self) -> None:
        """Turn to the table of what was picked on the map, but never away from an analysis."""
        selection = self.session.selection
        if selection and isinstance(self.currentWidget(), PlanTable):
            self.setCurrentWidget(self.tables[selection.subject])

    def _count_problems(self) -> None:
        problems = self.session.presenter.display.problems
        count = 0 if problems is None else int((problems["where"] != "Note").sum())
        self.setTabText(self.indexOf(self.problems), f"Problems ({count:,})" if count else "Problems")
        self._share_room()
