"""Opening, saving and recovering projects. Nothing here lets unsaved work go without asking."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from gui.dialogs.base import ask, choose_file
from gui.jobs import Job, Worker
from gui.session import Session
from gui.widgets import Command
from study.project import ENDING, Project
from study.project.autosave import Autosave, Recovery, recoveries
from study.project.file import SeenFile

AUTOSAVE_MS = 30_000
KINDS = {"Depotwise projects": (ENDING,)}


class Projects(QObject):
    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self.window, self.session = window, session
        self.autosave = Autosave()
        self.keeper = Worker(self)
        self.keeper.failed.connect(self._autosave_failed)
        self._recovered: Recovery | None = None  # stays on disk until its work is safe elsewhere
        self._timer = QTimer(self, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self.keep_copy)
        self._timer.start()

    def new(self) -> None:
        self.leave(lambda: self._begin(Project()))

    def open_demo(self) -> None:
        def work(job: Job) -> Project:
            from study.demo import demo_study

            return Project(demo_study(job.progress))

        self._load("Opening the demo", work)

    def choose(self) -> None:
        choose_file(self.window, self.session.preferences, "Open a project", KINDS, self.open)

    def open(self, path: Path) -> None:
        def work(job: Job) -> Project:
            from study.project.file import open_project

            return open_project(path, job.progress)

        self._load("Opening the project", work, path)

    def save(self, then: Command | None = None) -> None:
        if self.session.path:
            self._write(self.session.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Command | None = None) -> None:
        session = self.session
        title = "Save the project"
        choose_file(
            self.window, session.preferences, title, KINDS, lambda p: self._write(p, then), session.title
        )

    def leave(self, then: Command) -> None:
        """Go on once the project is saved, or the user has given it up."""
        if not self.session.unsaved:
            then()
            return
        text = f"“{self.session.title}” has changes that will be lost unless you save them."
        ask(self.window, "Save your work?", text, {"Save": lambda: self.save(then), "Don’t save": then})

    def offer_recovery(self) -> None:
        for found in recoveries()[:1]:
            name = found.origin.stem if found.origin else "an untitled study"
            when = f"{found.saved_at:%d %b, %H:%M}"
            text = f"Depotwise was not closed properly. Unsaved work on {name} from {when} was kept."

            def discard(found: Recovery = found) -> None:
                found.discard()
                self.offer_recovery()

            self.session.tell(
                text, "warning", {"Recover": lambda found=found: self._recover(found), "Discard": discard}
            )

    def keep_copy(self) -> None:
        project, path = self.session.project, self.session.path
        if self.session.unsaved and not self.keeper.busy:
            self.keeper.start(
                "Autosaving",
                lambda job: self.autosave.save(project, path and SeenFile.at(path), job.progress),
                self._drop_recovered,
            )

    def close(self) -> None:
        self._timer.stop()
        self.drop_copies()

    def drop_copies(self) -> None:
        """The work is saved or given up."""
        self.keeper.drop()
        self.autosave.discard()
        self._drop_recovered()

    def _drop_recovered(self, _: object = None) -> None:
        if self._recovered:
            self._recovered.discard()
        self._recovered = None

    def _autosave_failed(self, text: str) -> None:
        self._timer.stop()  # once is enough to be told
        self.session.tell(text, "warning")

    def _recover(self, found: Recovery) -> None:
        def done(project: Project) -> None:
            self._begin(project, found.origin, unsaved=True)
            self._recovered = found

        self.leave(
            lambda: self.session.worker.start("Recovering", lambda job: found.open(job.progress), done)
        )

    def _load(self, title: str, work: Callable[[Job], Project], path: Path | None = None) -> None:
        self.leave(lambda: self.session.worker.start(title, work, lambda project: self._begin(project, path)))

    def _begin(self, project: Project, path: Path | None = None, unsaved: bool = False) -> None:
        self.drop_copies()
        self.session.open(project, path, unsaved=unsaved)
        if path:
            self.session.preferences.add_recent(path)

    def _write(self, path: Path, then: Command | None) -> None:
        session, project, history = self.session, self.session.project, self.session.history

        def work(job: Job) -> None:
            from study.project.file import save_project

            save_project(project, path, job.progress)

        def done(_: None) -> None:
            session.preferences.add_recent(path)
            session.noted.emit(f"Saved {path}")
            if session.history is history:
                session.path, session.saved = path, project
                session.changed.emit()
                self.drop_copies()
            if then:
                self.leave(then)

        if session.is_free(session.writer):
            session.writer.start("Saving the project", work, done)
