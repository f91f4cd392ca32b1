"""The question that comes before anything that would cut a running job short."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from gui.dialogs.base import Dialog
from gui.jobs import Worker
from gui.widgets import Command, button, say

_KEEPS = "Wait for it to end, or stop it now and keep what it has found."
_LOSES = "Wait for it to end, or stop it and do without it."
_WAITING = "Waiting. Depotwise goes on as soon as it has ended."


def after_jobs(parent: QWidget, workers: Sequence[Worker], then: Command) -> None:
    """Go on once these workers are idle. A job that fails ends the wait, so that its error is seen."""
    if any(worker.busy for worker in workers):
        WaitingDialog(parent, workers, then).open()
    else:
        then()


class WaitingDialog(Dialog):
    def __init__(self, parent: QWidget, workers: Sequence[Worker], then: Command) -> None:
        job = next(worker.job for worker in workers if worker.job)
        super().__init__(parent, f"{job.title} is still under way", "Wait")
        self._workers = workers
        self._answered = not any(worker.keeps for worker in workers)  # with nothing to keep, waiting is all
        self.stop = button("", self._stop)
        self.foot.insertWidget(0, self.stop)
        self.ok.clicked.disconnect()
        self.ok.clicked.connect(self._wait)
        self.accepted.connect(lambda: then())
        for worker in workers:
            worker.changed.connect(self._follow)
            worker.failed.connect(self.reject)
        self._word()

    def _foremost(self) -> Worker | None:
        return next((worker for worker in self._workers if worker.busy), None)

    def _stop(self) -> None:
        if worker := self._foremost():
            worker.stop()
        self._wait()

    def _wait(self) -> None:
        self._answered = True
        self.ok.setEnabled(False)
        self._follow()

    def _follow(self) -> None:
        if self._foremost():
            self._word()
        elif not self._answered:  # the next question must not appear under a click meant for this one
            self.stop.setEnabled(False)
            self.ok.setText("Go on")
            say(self.intro, "It has just ended, and what it found is kept.")
        elif self.isVisible():
            self.accept()

    def _word(self) -> None:
        keeps = any(worker.keeps for worker in self._workers)
        self.stop.setText("Stop and keep" if keeps else "Stop")
        say(self.intro, _WAITING if not self.ok.isEnabled() else _KEEPS if keeps else _LOSES)
