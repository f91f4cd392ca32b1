"""What the analyses share: controls, a finding in words, and a chart and a table that can be exported."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QFrame, QLayout, QStackedWidget

from gui.charts.of_analyses import Analysis, chart_of
from gui.charts.view import ChartView
from gui.columns import Column, telling
from gui.exports import analysis_menu
from gui.jobs import Job
from gui.session import Session
from gui.table import Table
from gui.widgets import Part, Segments, button, column, label, menu_button, row, say, styled

WORKING = "Working. Results appear here as they finish, and Stop keeps them."
CROSSES = "A cross means no plan: point at it to see why."
STALE = "The study has changed since this was worked out."


class AnalysisView(QFrame):
    """A subclass gives `work`, and the table and words for its result."""

    doing = ""  # the job's title

    def __init__(self, session: Session, ready: Callable[[], bool], verb: str, placeholder: str) -> None:
        super().__init__()
        self.session, self._ready, self._verb, self._placeholder = session, ready, verb, placeholder
        self.analysis: Any = None
        self.chosen: int | None = None  # the table's row whose plan is on the map
        self.button = button(verb, self.run_or_stop, "primary")
        self.finding = label(wrap=True)
        self.chart, self.table = ChartView(session, placeholder), Table(placeholder)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.chart)
        self._pages.addWidget(self.table)
        self.form = Segments(("Chart", "Table"), self._pages.setCurrentIndex)
        self.export = menu_button("Export", analysis_menu(self, session, lambda: self.analysis))
        self.chart.picked.connect(self.pick)
        self.table.chosen.connect(self._choose_row)
        session.worker.changed.connect(self._refresh_button)
        session.changed.connect(self.recall)
        session.preferences.changed.connect(self.refresh)

    def arrange(self, *controls: Part, foot: QLayout | None = None) -> None:
        top = row(*controls, self.form, self.export, margins=(12, 6, 8, 0))
        layout = column(top, row(self.finding, margins=(12, 0, 8, 0)), self._pages, gap=4)
        layout.setStretch(2, 1)
        if foot:
            layout.addLayout(foot)
        styled(self, role="panel").setLayout(layout)
        self.refresh()

    @property
    def running(self) -> bool:
        job = self.session.worker.job
        return job is not None and job.title == self.doing

    @property
    def scheduler(self) -> str | None:
        return self.session.preferences["scheduler"] or None

    def work(self) -> Callable[[Job], Analysis]:
        """Read the controls, and give back what is to be done in the background."""
        raise NotImplementedError

    def rows(self) -> tuple[Any, Sequence[Column]]:
        raise NotImplementedError

    def choose(self, index: int) -> None:
        """Show the table's row on the map."""
        raise NotImplementedError

    def pick(self, slot: int, series: int) -> None:
        """A click on the chart."""
        self.choose(slot)

    def words(self) -> str:
        return ""

    def is_stale(self) -> bool:
        return not self.analysis.study.same_question(self.session.study)

    def slot(self) -> int | None:
        """The chart's slot for the chosen row."""
        return self.chosen

    def kept(self) -> Any:
        """The project's own result for this tab."""
        raise NotImplementedError

    def recall(self) -> None:
        self.show_analysis(self.analysis if self.running else self.kept())

    def run_or_stop(self) -> None:
        if self.running:
            self.session.worker.stop()
        else:
            self.run()

    def run(self) -> None:
        if not (self.session.is_free() and self._ready()):
            return
        session, work = self.session, self.work()

        def found(analysis: Analysis) -> None:
            session.found_analysis(analysis)
            if self.running:  # at the end, the project's own takes its place
                self.show_analysis(analysis)

        session.told.emit(None)
        session.preview(None)  # it is the study’s own plan that is analysed
        session.worker.start(self.doing, work, found, news=found)

    def show_analysis(self, analysis: Any) -> None:
        self.analysis = analysis
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        analysis = self.analysis
        self.export.setEnabled(analysis is not None)
        self.form.setEnabled(analysis is not None)
        self.chart.show_chart(analysis and chart_of(analysis), self.slot() if analysis else None)
        frame, columns = self.rows() if analysis else (None, ())
        self.table.fill(frame, [*columns[:1], *telling(columns[1:], frame)], self.session.units)
        self.table.choose_rows([] if self.chosen is None else [self.chosen])
        stale = analysis is not None and self.is_stale()
        words = f"{self.words()} {STALE if stale else ''}".strip() if analysis else ""
        say(styled(self.finding, role="caution" if stale else ""), words)

    def showEvent(self, event: Any) -> None:
        self.refresh()

    def _choose_row(self) -> None:
        for index in self.table.chosen_rows():
            self.choose(index)

    def _refresh_button(self) -> None:
        self.button.setText("Stop" if self.running else self._verb)
        self.button.setEnabled(self.running or not self.session.worker.busy)
        self.chart.placeholder = self.table.placeholder = WORKING if self.running else self._placeholder
        if self.analysis is None:
            self._pages.update()
