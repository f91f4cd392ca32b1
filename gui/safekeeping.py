"""Autosaving, and offering back the work that a crash left behind."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer

from gui.jobs import Worker
from gui.session import Message, Session
from study.project.autosave import Autosave, Recovery, recoveries

AUTOSAVE_MS = 30_000


class Safekeeping(QObject):
    def __init__(self, parent: QObject, session: Session, recover: Callable[[Recovery], None]) -> None:
        super().__init__(parent)
        self.session, self._recover = session, recover
        self.autosave = Autosave()
        self.keeper = Worker(self)
        self.keeper.failed.connect(self._complain)
        self.waiting: list[Recovery] = []  # on offer, the first of them on show
        self._recovered: Recovery | None = None  # stays on disk until its work is safe elsewhere
        self._failing = False
        self._timer = QTimer(self, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self.keep_copy)
        self._timer.start()

    def offer(self) -> None:
        """One copy at a time: that of the open project first, and else the newest."""
        own = self.session.path
        found = (each for each in recoveries() if each != self._recovered)
        self.waiting = sorted(found, key=lambda each: own is None or each.origin != own)
        self.session.offered.emit(self._offer_of(self.waiting[0]) if self.waiting else None)

    def take_over(self, found: Recovery) -> None:
        """The recovered work is the open project now."""
        self._recovered = found
        self.keep_copy()

    def keep_copy(self) -> None:
        project, file = self.session.latest, self.session.file
        if not self.session.unsaved:
            self.drop_copies()
        elif not self.keeper.busy:
            self.keeper.start(
                "Autosaving", lambda job: self.autosave.save(project, file, job.progress), self._kept
            )

    def drop_copies(self) -> None:
        """The work is saved or given up."""
        self.keeper.drop()
        self.autosave.discard()
        self._drop_recovered()

    def close(self) -> None:
        self._timer.stop()
        self.drop_copies()

    def _offer_of(self, found: Recovery) -> Message:
        name = found.origin.stem if found.origin else "an untitled study"
        when = f"{found.saved_at:%d %b, %H:%M}"
        text = f"Depotwise was not closed properly. Unsaved work on {name} from {when} was kept."
        answers = ("Recover", partial(self._recover, found)), ("Discard", partial(self._discard, found))
        return Message(text, "warning", answers)

    def _discard(self, found: Recovery) -> None:
        found.discard()
        self.offer()

    def _kept(self, _: None) -> None:
        if self._failing:
            self.session.noted.emit("Autosave works again.")
        self._failing = False
        self._drop_recovered()

    def _drop_recovered(self) -> None:
        if self._recovered:
            self._recovered.discard()
        self._recovered = None

    def _complain(self, text: str) -> None:
        if not self._failing:  # once is enough to be told
            self.session.tell(f"{text} Autosave goes on trying.", "warning")
        self._failing = True
