"""Bringing a table of distances into the study, and asking what it leaves open."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from geo.layers import LAYER_ENDINGS, Matrix, Question
from gui.dialogs.base import choose_file
from gui.dialogs.matrix import MatrixDialog
from gui.dialogs.waiting import after_jobs
from gui.jobs import Worker
from gui.session import Session
from study.matrix_review import Answers, Part, Review, review, with_answers

MOST_ANSWERS = 6
_ONE_CLICK = ("decimal", "encoding", "sheet")
_KINDS = {"Tables, GIS layers and routers’ replies": (*LAYER_ENDINGS, ".dbf")}


class Matrices(QObject):
    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self.window, self.session = window, session
        self._checker = Worker(self)
        session.closed.connect(self._checker.drop)

    def choose(self, part: Part = "travel") -> None:
        title = "Add a table of distances" if part == "travel" else "Add a table of customers’ own trips"
        choose_file(self.window, self.session.preferences, title, _KINDS, partial(self.add, part=part))

    def add(self, path: Path, part: Part = "travel") -> None:
        self._read(Answers(part, path))

    def amend(self, part: Part = "travel") -> None:
        """The units, the code for no way and the ids, of a table that the study has."""
        self._ask(Answers(part))

    def check_fit(self) -> None:
        """After a layer was added: say so at once if the study's table does not know its points."""
        study = self.session.study

        def done(found: Review) -> None:
            if found.problem and study is self.session.study:
                self._point_out(str(found.problem), Answers())

        if isinstance(study.travel, Matrix):
            self._checker.start("Checking the table", lambda job: review(study, Answers()), done)

    def _read(self, answers: Answers) -> None:
        session = self.session

        def start() -> None:
            study = session.study
            session.told.emit(None)
            session.worker.start(
                "Reading the distances",
                lambda job: review(study, answers, job.progress),
                partial(self._act, answers),
            )

        after_jobs(self.window, [session.worker], start)

    def _act(self, answers: Answers, found: Review) -> None:
        """A table that raises no question is taken at once."""
        problem = found.problem
        if isinstance(problem, Question) and problem.option in _ONE_CLICK and problem.choices:
            ways = {
                f"Use “{choice}”": partial(
                    self._read,
                    replace(answers, options=replace(answers.options, **{problem.option: choice})),  # type: ignore[arg-type]
                )
                for choice in problem.choices[:MOST_ANSWERS]
            }
            more = {"Another…": partial(self._ask, answers)} if problem.choices[MOST_ANSWERS:] else {}
            self.session.tell(str(problem), "warning", ways | more)
        elif isinstance(problem, Question):
            self._ask(answers)
        elif found.matrix:
            self._take(answers, found.matrix)
            if doubts := [str(problem)] if problem else found.notes[:2]:
                self._point_out(" ".join(doubts), answers)
        elif found.reading and found.reading.table:
            self.session.tell(str(problem), "bad", {"Choose its columns…": partial(self._ask, answers)})
        else:
            self.session.tell(str(problem))

    def _point_out(self, text: str, answers: Answers) -> None:
        self.session.tell(text, "warning", {"Check the table…": partial(self._ask, answers)})

    def _ask(self, answers: Answers) -> None:
        if answers.path or isinstance(getattr(self.session.study, answers.part), Matrix):
            MatrixDialog(self.window, self.session.study, answers, self._take).open()

    def _take(self, answers: Answers, matrix: Matrix) -> None:
        label = "Add distances" if answers.path else "Change the table of distances"
        self.session.told.emit(None)
        self.session.edit(label, lambda study: with_answers(study, answers, matrix))
