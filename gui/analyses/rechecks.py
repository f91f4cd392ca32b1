"""Measures again, in the background, the plans that an earlier version stored. The project keeps its own."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Signal

from gui.jobs import Worker
from gui.session import Session
from study.scenario import Scenario, rechecked


class Rechecks(QObject):
    done = Signal()

    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._known: WeakKeyDictionary[Scenario, Scenario] = WeakKeyDictionary()
        self._worker = Worker(self)
        self._worker.failed.connect(session.tell)
        for signal in (session.opened, session.closed):
            signal.connect(self._worker.drop)

    def latest(self, scenario: Scenario) -> Scenario:
        return self._known.get(scenario, scenario)

    def begin(self, scenarios: Sequence[Scenario]) -> None:
        old = [scenario for scenario in scenarios if self.latest(scenario).notes is None]
        if not old or self._worker.busy:
            return

        def keep(checked: list[Scenario]) -> None:
            self._known.update(zip(old, checked, strict=True))
            self.done.emit()

        self._worker.start("Checking stored plans", lambda job: rechecked(old, job.progress), keep)
