"""Keeps the display and the base map in step with the study, building them in the background."""

import time
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal

from engine.errors import ProblemError
from geo.errors import InputError
from gui.display import Display, build_display
from gui.jobs import Job, Worker
from gui.map.backdrop import Backdrop, backdrop_of
from study.outcome import Outcome
from study.prepared import Prepared
from study.scenario import Scenario
from study.study import Study

LIVE_REST = 3  # while solving, rest this many times as long as drawing took, to leave the cores to the search


@dataclass(frozen=True)
class _Wish:
    study: Study
    result: Scenario | Outcome | None
    live: bool = False


class Presenter(QObject):
    shown = Signal()
    refused = Signal(str)  # why a stored plan cannot be shown

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.display = Display(Study())
        self.backdrop: Backdrop | None = None
        self.prepared: Prepared | None = None
        self._builder, self._surveyor = self.workers = Worker(self), Worker(self)
        self._wish: _Wish | None = None
        self._begun: _Wish | None = None
        self._known: tuple[Scenario, Outcome | None] | None = None
        self._roads: object = None
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._build)

    @property
    def busy(self) -> bool:
        return self._wish != self._begun or any(worker.busy for worker in self.workers)

    def clear(self) -> None:
        for worker in self.workers:
            worker.drop()
        self._wish = self._begun = self._known = self.prepared = self.backdrop = self._roads = None
        self._show(Display(Study()))

    def remember(self, scenario: Scenario, outcome: Outcome) -> None:
        """So that the scenario need not be restored."""
        self._known, self.prepared = (scenario, outcome), outcome.prepared

    def present(self, study: Study, result: Scenario | Outcome | None, *, live: bool = False) -> None:
        """A live result is one of a stream: some are skipped, and none gets its reach areas."""
        self._wish = _Wish(study, result, live)
        if not (live and self._rest.isActive()):
            self._build()
        if study.roads is not self._roads:
            self._survey(study)

    def _build(self) -> None:
        wish = self._wish
        if wish is None or wish == self._begun or self._builder.busy:
            return
        self._begun, started = wish, time.monotonic()
        result = self._known[1] if self._known and self._known[0] is wish.result else wish.result
        reuse = self.prepared

        def work(job: Job) -> Display:
            outcome = result.restore(job.progress, reuse) if isinstance(result, Scenario) else result
            return build_display(wish.study, outcome, reach=not wish.live, progress=job.progress)

        def done(display: Display) -> None:
            if isinstance(wish.result, Scenario) and display.outcome:
                self.remember(wish.result, display.outcome)
            self._show(display)
            resting = self._wish is not None and self._wish.live
            self._rest.start(round(1000 * LIVE_REST * (time.monotonic() - started)) if resting else 0)

        def refuse(error: Exception) -> None:
            self.refused.emit(str(error))
            if isinstance(result, Scenario):  # draw the study without it
                self._known, self._begun = (result, None), None

        caught = dict.fromkeys((InputError, ProblemError), refuse)
        self._builder.start("Drawing the map", work, done, stopped=lambda: self._rest.start(0), caught=caught)

    def _survey(self, study: Study) -> None:
        self._roads, self.backdrop = study.roads, None
        self._surveyor.drop()
        if (roads := study.roads) is not None:
            self._surveyor.start(
                "Drawing the base map", lambda job: backdrop_of(roads, job.progress), self._lay
            )

    def _lay(self, backdrop: Backdrop) -> None:
        self.backdrop = backdrop
        self.shown.emit()

    def _show(self, display: Display) -> None:
        self.display = display
        self.shown.emit()
