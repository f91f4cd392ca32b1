"""Changing the study in the background, while the user goes on editing it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from geo.errors import InputError
from geo.layers import Question
from gui.dialogs.base import ask_text
from gui.dialogs.waiting import after_jobs
from gui.jobs import Job
from gui.matrices import MOST_ANSWERS
from gui.session import Session
from gui.widgets import Command
from study.study import Study

Retry = Callable[..., None]  # takes the answer to a reader's Question, as an option of its name


@dataclass(frozen=True)
class StudyJobs:
    window: QWidget
    session: Session

    def derive(
        self,
        title: str,
        label: str,
        work: Callable[[Study, Job], Study],
        then: Command = lambda: None,
        again: Retry | None = None,
    ) -> None:
        """Take the parts of the study that the work has replaced. The others stay as they are by then."""

        def changed_parts(before: Study, job: Job) -> dict[str, Any]:
            after = vars(work(before, job))
            return {part: value for part, value in after.items() if value is not getattr(before, part)}

        def take(parts: dict[str, Any]) -> None:
            self.session.edit(label, lambda study: replace(study, **parts))
            then()

        self.fetch(title, changed_parts, take, again)

    def fetch(
        self,
        title: str,
        work: Callable[[Study, Job], Any],
        take: Callable[[Any], None],
        again: Retry | None = None,
    ) -> None:
        """`take` puts the result into the study as it is by then, or refuses it with an InputError."""
        session = self.session

        def done(result: Any) -> None:
            try:
                take(result)
            except InputError as error:
                session.tell(str(error))

        def start() -> None:
            caught = {Question: partial(self._ask_back, again)} if again else None
            session.told.emit(None)
            session.worker.start(title, partial(work, session.study), done, caught=caught)

        after_jobs(self.window, [session.worker], start)

    def _ask_back(self, again: Retry, question: Question) -> None:
        def answer(value: str) -> None:
            again(**{question.option: value})

        text = str(question)
        if question.option == "crs":
            ask_text(self.window, "Which coordinate system?", text, "", answer, caption="Code", verb="Read")
        else:
            choices = () if question.option == "columns" else question.choices[:MOST_ANSWERS]
            self.session.tell(text, "warning", {f"Use “{one}”": partial(answer, one) for one in choices})
