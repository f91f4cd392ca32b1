"""Opening and saving projects. Every way out of the open one passes through `leave`, which loses nothing."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui.dialogs.base import ask, choose_file
from gui.dialogs.waiting import after_jobs
from gui.jobs import Job
from gui.safekeeping import Safekeeping
from gui.session import Session
from gui.widgets import Command
from study.project import ENDING, Project
from study.project.autosave import Recovery
from study.project.file import FileChanged, SeenFile, open_project, unused_name

KINDS = {"Depotwise projects": (ENDING,)}

Opening = Callable[[Job], tuple[Project, SeenFile | None]]


class Projects(QObject):
    typing_given_up = Signal()

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self.window, self.session = window, session
        self.copies = Safekeeping(self, session, self._recover)
        self.keeper, self.keep_copy = self.copies.keeper, self.copies.keep_copy
        self._opening: Job | None = None

    def new(self) -> None:
        self.leave(lambda: self._begin(Project(), None))

    def open_demo(self) -> None:
        def work(job: Job) -> tuple[Project, None]:
            from study.demo import demo_study

            return Project(demo_study(job.progress)), None

        self.leave(partial(self._load, "Opening the demo", work))

    def choose(self) -> None:
        choose_file(self.window, self.session.preferences, "Open a project", KINDS, self.open)

    def open(self, path: Path) -> None:
        self.leave(partial(self._read, path))

    def save(self, then: Command | None = None) -> None:
        path = self.session.path
        self._after_typing(
            "Save without it", partial(self._write, path, then) if path else partial(self._name, then)
        )

    def save_as(self) -> None:
        self._after_typing("Save without it", partial(self._name, None))

    def leave(self, then: Command) -> None:
        """Go on once what is typed is taken, jobs have ended, and the project is saved or given up."""
        self._after_typing("Go on without it", partial(self._after_jobs, partial(self._after_saving, then)))

    def _after_typing(self, verb: str, then: Command) -> None:
        def give_up() -> None:
            self.typing_given_up.emit()
            then()

        if self.session.take_typing():
            then()
        else:
            text = "The window shows the reason. Cancel to correct it."
            ask(self.window, "What you typed cannot be used", text, {verb: give_up})

    def _after_jobs(self, then: Command) -> None:
        session = self.session
        if session.worker.job is self._opening:  # nothing is lost with it
            session.worker.drop()
        after_jobs(self.window, [session.worker, session.writer], then)

    def _after_saving(self, then: Command) -> None:
        if self.session.unsaved:
            text = f"“{self.session.title}” has changes that will be lost unless you save them."
            ask(self.window, "Save your work?", text, {"Save": partial(self.save, then), "Don’t save": then})
        else:
            then()

    def _read(self, path: Path) -> None:
        def work(job: Job) -> tuple[Project, SeenFile]:
            file = SeenFile.at(path)
            return open_project(path, job.progress), file

        self._load("Opening the project", work)

    def _recover(self, found: Recovery) -> None:
        self.leave(
            partial(self._load, "Recovering", lambda job: (found.open(job.progress), found.file), found)
        )

    def _load(self, title: str, work: Opening, recovered: Recovery | None = None) -> None:
        """The user has agreed to leave the project as it is now. After any edit they are asked anew."""
        session = self.session
        agreed = session.project, session.saved

        def done(opened: tuple[Project, SeenFile | None]) -> None:
            if (
                session.take_typing()
                and (session.project, session.saved) == agreed
                and not session.writer.busy
            ):
                self._begin(*opened, recovered)
            else:
                self.leave(partial(self._load, title, work, recovered))

        session.worker.start(title, work, done)
        self._opening = session.worker.job

    def _begin(self, project: Project, file: SeenFile | None, recovered: Recovery | None = None) -> None:
        self.copies.drop_copies()
        self.session.open(project, file, unsaved=recovered is not None)
        if file:
            self.session.preferences.add_recent(file.path)
        if recovered:
            self.copies.take_over(recovered)
        if self.copies.waiting:
            self.copies.offer()

    def _name(self, then: Command | None, name: str = "") -> None:
        session, write = self.session, partial(self._write, then=then)
        choose_file(self.window, session.preferences, "Save the project", KINDS, write, name or session.title)

    def _write(self, path: Path, then: Command | None, replacing: bool = False) -> None:
        """What is shown is what is written: a running job's results go in, and a preview ends."""
        session = self.session
        if session.writer.busy:
            after_jobs(self.window, [session.writer], partial(self._write, path, then, replacing))
            return
        session.keep_found()
        project, own = session.project, session.file
        checked = own and not replacing and os.path.realpath(path) == os.path.realpath(own.path)

        def work(job: Job) -> SeenFile:
            return (own if own and checked else SeenFile.at(path)).save(project, job.progress)

        def done(file: SeenFile) -> None:
            session.file, session.saved = file, project
            session.preferences.add_recent(file.path)
            session.noted.emit(f"Saved {path}")
            self.copies.drop_copies()
            self._show_saved_plan()
            if then:
                self.leave(then)

        caught = {FileChanged: lambda _: self._settle_clash(path, then)}
        session.writer.start("Saving the project", work, done, caught=caught, patient=True)

    def _show_saved_plan(self) -> None:
        session, previewed = self.session, self.session.previewed
        session.preview(None)
        if previewed:
            text = f"Saved with the project’s own plan. “{previewed.name}” is kept in its tab."
            session.tell(text, "info", {"Use that plan": partial(session.adopt, previewed)})

    def _settle_clash(self, path: Path, then: Command | None) -> None:
        def copy() -> None:
            self.session.preferences.set(folder=str(path.parent))
            self._name(then, unused_name(path).stem)

        text = (
            "Another window or program has saved it since you opened or last saved it. A copy keeps both "
            "versions. Reload gives up your changes, and Replace gives up theirs."
        )
        answers: dict[str, Command] = {
            "Save a copy…": copy,
            "Replace": partial(self._write, path, then, replacing=True),
            "Reload": partial(self._after_jobs, partial(self._read, path)),
        }
        ask(self.window, f"{path.name} has changed", text, answers)
