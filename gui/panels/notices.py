"""Where the window speaks: a banner for what needs attention, and the status bar for progress."""

import time
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton, QStatusBar, QWidget

from gui.session import Message, Session
from gui.theme import AMBER, BLUE, GREEN, RED, icon
from gui.widgets import Command, OneLine, button, column, label, literal, panel, row, say, styled, tool_button

QUIET_SECONDS = 0.3  # work shorter than this shows no progress, so that nothing flickers
LONGEST_MESSAGE = 700
_ICONS = {
    "bad": ("alert-circle", RED),
    "warning": ("alert", AMBER),
    "info": ("information", BLUE),
    "good": ("check-circle", GREEN),
}


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.symbol, self.text, self.remedies = label(), label(wrap=True), row()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._dismiss: Command = self.hide
        close = tool_button("close", "Dismiss", lambda: self._dismiss())
        line = row(self.symbol, self.text, self.remedies, close, gap=10, margins=(14, 6, 8, 6))
        line.setStretch(1, 1)
        self.setLayout(line)
        self.hide()

    def show_message(self, message: Message, dismiss: Command) -> None:
        text, self._dismiss = message.text, dismiss
        say(self.text, text if len(text) <= LONGEST_MESSAGE else f"{text[:LONGEST_MESSAGE]}…")
        self.symbol.setPixmap(icon(*_ICONS[message.tone]).pixmap(20, 20))
        styled(self, tone=message.tone)
        for old in self.findChildren(QPushButton):
            old.hide()
            old.deleteLater()
        for name, remedy in message.remedies:
            self.remedies.addWidget(button(literal(name), remedy))
        self.show()


class Banners(QWidget):
    """The latest message, and below it any offer that still awaits its answer."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.rows = Banner(), Banner()
        self.setLayout(column(*self.rows, gap=0))
        self._message: Message | None = None
        self._offer: Message | None = None
        session.told.connect(self._tell)
        session.offered.connect(self._make_offer)

    def _tell(self, message: Message | None) -> None:
        if message:
            remedies = tuple((name, partial(self._cure, remedy)) for name, remedy in message.remedies)
            message = replace(message, remedies=remedies)
        self._message = message
        self._arrange()

    def _cure(self, remedy: Command) -> None:
        self._tell(None)
        remedy()

    def _make_offer(self, offer: Message | None) -> None:
        self._offer = offer
        self._arrange()

    def _arrange(self) -> None:
        slots = (self._message, self._tell), (self._offer, self._make_offer)
        shown = [(message, partial(put, None)) for message, put in slots if message]
        for banner, content in zip_longest(self.rows, shown):
            if content:
                banner.show_message(*content)
            else:
                banner.hide()


class StatusBar(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__(sizeGripEnabled=False)
        self.session = session
        self.text, self.clock = OneLine("muted"), label(role="small")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(180)
        self.stop = button("Stop", session.stop, "link")
        self.progress: QWidget = panel(row(self.clock, self.bar, self.stop, gap=10))
        line = row(self.text, self.progress, margins=(12, 0, 10, 0))
        line.setStretch(0, 1)
        self.addWidget(panel(line), 1)
        self.setFixedHeight(27)
        self._news = ""
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._refresh)
        for worker in session.workers:
            worker.changed.connect(self._wake)
        session.noted.connect(self._note)
        session.opened.connect(self._note)
        session.worker.started.connect(self._note)
        self._refresh()

    def _note(self, news: str = "") -> None:
        self._news = news
        self._refresh()

    def _wake(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _refresh(self) -> None:
        jobs = [worker.job for worker in self.session.workers if worker.job]
        job = next((job for job in jobs if time.monotonic() - job.started > QUIET_SECONDS), None)
        self.progress.setVisible(job is not None)
        self.text.setText(f"{job.stage}…" if job else self._news)
        if job:
            self.stop.setVisible(self.session.worker.busy or self.session.writer.busy)
            self.clock.setText(f"{time.monotonic() - job.started:.0f} s")
            self.bar.setRange(0, 1000 if job.fraction else 0)
            self.bar.setValue(round(1000 * (job.fraction or 0)))
        if not jobs:
            self._timer.stop()
