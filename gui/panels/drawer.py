"""The tabs under the map: the plan's tables, then the analyses."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from gui.analyses.methods import MethodsView
from gui.analyses.scenarios import ScenariosView
from gui.analyses.sweep import SweepView
from gui.analyses.uncertainty import UncertaintyView
from gui.columns import OF_SUBJECT
from gui.panels.tables import LinkedTable, PlanTable, ProblemTable
from gui.session import Session
from gui.widgets import panel, row, styled


class Drawer(QTabWidget):
    wants_room = Signal(bool)  # whether for an analysis, which needs more than a table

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
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search")
        self.search.setFixedWidth(140)
        self.setCornerWidget(panel(row(self.search, margins=(0, 4, 6, 3))))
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

    def _begin(self) -> None:
        self.search.clear()
        self.setCurrentIndex(0)

    def _turned(self) -> None:
        is_table = isinstance(self.currentWidget(), LinkedTable)
        self.search.setVisible(is_table)
        self._search()
        self.wants_room.emit(not is_table)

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
