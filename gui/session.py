"""The open project and what is on show. Every panel watches this, and changes the project only through it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from engine.errors import ProblemError
from engine.units import Units
from geo.errors import InputError
from gui.jobs import Worker
from gui.map.content import MapContent
from gui.preferences import Preferences
from gui.presenter import Presenter
from gui.selection import Selection
from gui.theme import Theme, choose_theme
from study.analyses.analysis import Analysis
from study.changes import changes_between
from study.outcome import Outcome
from study.prepared import Prepared
from study.project import Project
from study.project.file import SeenFile
from study.project.history import History
from study.scenario import Scenario
from study.study import Study
from study.units import study_units
from study.wording import some

SOLVING = "Solving"


@dataclass(frozen=True)
class Message:
    text: str
    tone: str = "bad"  # or "warning", "info" or "good"
    remedies: tuple[tuple[str, Callable[[], object]], ...] = ()  # buttons


class Session(QObject):
    opened = Signal()  # another project
    changed = Signal()  # the project, its file, or the plan being previewed
    selected = Signal()
    sought = Signal()  # the user wants a close look at the selection
    told = Signal(object)  # a Message, or None to take the last one away
    offered = Signal(object)  # the same, for one that stays beside all others until it is answered
    noted = Signal(str)  # news that needs no answer
    improved = Signal(object)  # the solver's latest Outcome, or None as it starts
    blocked = Signal()  # some customers stand in the way of a plan
    closed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.preferences = Preferences(self)
        self.begun = False  # whether any project has been opened
        self.history = History(Project())
        self.file: SeenFile | None = None
        self.saved: Project | None = self.project
        self.previewed: Scenario | None = None  # looked at, without being the project's plan
        self.selection = Selection()
        self.typists: list[Callable[[], bool]] = []  # each takes what is being typed, and says if it could
        self._found: tuple[str, Callable[[Project], Project]] | None = None  # by the running job
        self.worker = Worker(self)  # for what changes the project, so that no two such jobs cross
        self.writer = Worker(self)  # for saving and exporting, which may go on beside it
        self.presenter = Presenter(self)
        self.compiler = Worker(self)  # it cannot be stopped
        self.workers = (self.worker, self.writer, *self.presenter.workers, self.compiler)
        for worker in self.workers:
            worker.failed.connect(self.tell)
        self.presenter.refused.connect(self.tell)
        self.worker.changed.connect(self._watch_worker)

    @property
    def project(self) -> Project:
        return self.history.current

    @property
    def latest(self) -> Project:
        """The project with what a running job has found so far."""
        return self._found[1](self.project) if self._found else self.project

    @property
    def path(self) -> Path | None:
        return self.file.path if self.file else None

    @property
    def study(self) -> Study:
        return self.project.study

    @property
    def unsaved(self) -> bool:
        return self.latest != self.saved

    @property
    def outcome(self) -> Outcome | None:
        """The result on show."""
        return self.presenter.display.outcome

    @property
    def prepared(self) -> Prepared | None:
        """The last travel tables that were measured, for reuse."""
        return self.presenter.prepared

    @property
    def units(self) -> Units:
        return study_units(self.presenter.display.study, self.preferences["miles"])

    @property
    def plan_units(self) -> Units:
        """Those of the result on show, which may be older than the study's table of distances."""
        return replace(self.outcome.problem.units, miles=self.units.miles) if self.outcome else self.units

    @property
    def theme(self) -> Theme:
        return choose_theme(self.preferences["theme"])

    @property
    def look(self) -> MapContent:
        """What every map starts from."""
        return MapContent(backdrop=self.presenter.backdrop, palette=self.theme.map, miles=self.units.miles)

    @property
    def solving(self) -> bool:
        return self.worker.job is not None and self.worker.job.title == SOLVING

    @property
    def title(self) -> str:
        return self.path.stem if self.path else self.study.title or "Untitled study"

    def open(self, project: Project, file: SeenFile | None = None, *, unsaved: bool = False) -> None:
        self._found = self.previewed = None
        self.worker.drop()
        self.history, self.file, self.begun = History(project), file, True
        self.saved = None if unsaved else project
        self.select(Selection())
        self.presenter.clear()
        self.told.emit(None)
        self.opened.emit()
        self.preview(None)

    def close(self) -> None:
        self._found = None
        for worker in self.workers:
            worker.drop()
        self.presenter.clear()
        self.closed.emit()

    def record(self, project: Project, label: str, *, keep_preview: bool = False) -> None:
        """One step that undo can take back."""
        if project != self.project:
            self.history.record(project, label)
        self.preview(self.previewed if keep_preview else None)

    def edit(self, label: str, change: Callable[[Study], Study]) -> bool:
        """Change the study. If that cannot be done, say why and return False."""
        try:
            study = change(self.study)
        except (InputError, ProblemError) as error:
            self.tell(str(error))
            return False
        self.record(replace(self.project, study=study), label)
        return True

    def take_typing(self) -> bool:
        """Put what is being typed into the study, and say whether all of it could be taken."""
        return all([take() for take in self.typists])  # noqa: C419 - every one has its turn

    def found_plan(self, outcome: Outcome, label: str) -> None:
        """The running job's best plan. However the job ends, the project gets it, beside any edits."""
        plan = Scenario.of(outcome)
        self.presenter.remember(plan, outcome)
        self._hold(label, lambda project: replace(project, plan=plan))

    def found_analysis(self, analysis: Analysis) -> None:
        self._hold(type(analysis).__name__, lambda project: project.with_analysis(analysis))

    def keep_found(self) -> None:
        if self._found:
            label, project, self._found = self._found[0], self.latest, None
            self.record(project, label, keep_preview=True)

    def keep_plan(self, outcome: Outcome, label: str) -> None:
        """Take a result as the project's plan, and show it."""
        self.previewed = None
        self.found_plan(outcome, label)
        self.keep_found()

    def preview(self, scenario: Scenario | None) -> None:
        """Show another plan for a while, or with None the project's own."""
        self.previewed = scenario
        self.presenter.present(scenario.study if scenario else self.study, scenario or self.latest.plan)
        self.changed.emit()

    def adopt_preview(self) -> None:
        if self.previewed:
            self.adopt(self.previewed)

    def adopt(self, scenario: Scenario) -> None:
        """Make this the project's plan, and say what that does to any later edits."""
        self.keep_found()
        before = self.study
        self.record(self.project.adopting(scenario), "Use another plan")
        if kept := changes_between(scenario.study, self.study):
            cure = "Solve again to bring it up to date."
            self.tell(f"This plan was made before your changes to {some(kept)}, which stay. {cure}", "info")
        elif self.project.keeps(scenario) and (undone := changes_between(before, self.study)):
            cure = "Undo brings back what you had."
            self.tell(f"“{scenario.name}” has put back its own {some(undone)}. {cure}", "info")

    def undo(self) -> None:
        self.history.undo()
        self.preview(None)

    def redo(self) -> None:
        self.history.redo()
        self.preview(None)

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selected.emit()

    def tell(self, text: str, tone: str = "bad", remedies: Any = ()) -> None:
        self.told.emit(Message(text, tone, tuple(dict(remedies).items())))

    def is_free(self) -> bool:
        """Whether another job may start. If not, says so."""
        if job := self.worker.job:
            self.tell(f"{job.title} is still under way. Wait for it, or stop it, and try again.", "info")
        return job is None

    def stop(self) -> None:
        """Stop the foremost job."""
        if busy := next((worker for worker in (self.worker, self.writer) if worker.busy), None):
            busy.stop()

    def _hold(self, label: str, change: Callable[[Project], Project]) -> None:
        first, self._found = self._found is None, (label, change)
        if first:
            self.changed.emit()

    def _watch_worker(self) -> None:
        if not self.worker.busy:
            self.keep_found()
