"""Named plans, kept with the settings that made them."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame

from gui.analyses.difference import DifferenceDialog
from gui.analyses.rechecks import Rechecks
from gui.columns import HEADLINES, STATUS, Column, telling
from gui.dialogs.base import ask_text
from gui.panels.summaries import summary
from gui.session import Session
from gui.table import Table
from gui.widgets import button, column, label, row, styled
from study.analyses.difference import Difference
from study.scenario import Scenario, figures_table

COLUMNS = (Column("name", "Scenario"), STATUS, *HEADLINES[:-1], Column("service", "Service"))
PLACEHOLDER = "Keep a plan under a name, change something, solve again, and compare the two side by side."


class ScenariosView(QFrame):
    kept = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.table, self.hint = Table(PLACEHOLDER), label(role="small", wrap=True)
        self.add = button("Keep this plan…", self.keep)
        self.compare = button("Compare…", self.show_difference, "primary")
        self.remove = button("Delete", self._delete)
        top = row(self.add, self.compare, self.remove, 6, self.hint, margins=(12, 6, 8, 2))
        top.setStretch(4, 1)
        styled(self, role="panel").setLayout(column(top, self.table, gap=2))
        self._listed: tuple[object, ...] = ()
        self.rechecks = Rechecks(self, session)
        self.rechecks.done.connect(self._refresh)
        self.table.chosen.connect(self._preview)
        for signal in (session.changed, session.presenter.shown, session.preferences.changed):
            signal.connect(self._refresh)
        self._refresh()

    def keep(self) -> None:
        session, outcome = self.session, self.session.outcome
        if outcome is None:
            return

        def named(name: str) -> None:
            session.record(session.project.with_scenario(name, outcome), "Keep a scenario", keep_preview=True)
            self.kept.emit()

        taken = {scenario.name for scenario in session.project.scenarios}
        name = summary("Service", outcome.study).text
        name = f"Scenario {len(taken) + 1}" if name in taken else name
        intro = "The plan is kept with its layers and settings. It replaces any scenario of the same name."
        ask_text(self, "Keep as a scenario", intro, name, named)

    def show_difference(self) -> None:
        if pair := self._pair():
            DifferenceDialog(self, self.session, Difference(*map(self.rechecks.latest, pair))).open()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _chosen(self) -> list[Scenario]:
        return [self.session.project.scenarios[index] for index in self.table.chosen_rows()]

    def _pair(self) -> list[Scenario]:
        """Two chosen scenarios, or one and the project's plan, or else the last two."""
        project, chosen = self.session.project, self._chosen()
        if not chosen and len(project.scenarios) > 1:
            return list(project.scenarios[-2:])
        pair = chosen or list(project.scenarios)
        if len(pair) == 1 and project.plan:
            pair.append(replace(self.rechecks.latest(project.plan), name="The current plan"))
        return pair if len(pair) == 2 else []

    def _preview(self) -> None:
        chosen = self._chosen()
        self.session.preview(chosen[-1] if chosen else None)

    def _delete(self) -> None:
        project = self.session.project
        for scenario in self._chosen():
            project = project.without_scenario(scenario.name)
        self.session.record(project, "Delete a scenario")

    def _fill(self, scenarios: list[Scenario]) -> None:
        if not scenarios:
            self.table.fill(None, ())
            return
        table = figures_table(
            [
                {"name": each.name, "verdict": each.verdict, "service": summary("Service", each.study).text}
                | each.row()
                for each in scenarios
            ]
        )
        self.table.fill(table, telling(COLUMNS, table), self.session.units)

    def _refresh(self) -> None:
        session, scenarios = self.session, self.session.project.scenarios
        if self.isVisible():
            self.rechecks.begin([*scenarios, *filter(None, [session.project.plan])])
        listed = [self.rechecks.latest(scenario) for scenario in scenarios]
        if self._listed != (listed, session.units):
            self._listed = listed, session.units
            self._fill(listed)
        if session.previewed not in scenarios:
            self.table.choose_rows([])
        pair = self._pair()
        self.add.setEnabled(session.outcome is not None and session.outcome.plan is not None)
        self.compare.setEnabled(bool(pair))
        self.remove.setEnabled(bool(self._chosen()))
        advice = "Click one, or Ctrl-click two." if scenarios else ""
        self.hint.setText(f"“{pair[0].name}” against “{pair[1].name}”. {advice}" if pair else advice)
