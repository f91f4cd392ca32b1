"""Keeps Python's lock and its garbage collector from stalling the interface thread."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

SWITCH_SECONDS = 0.0005  # how long a busy worker may keep the interface thread waiting, each time
QUICK_SWEEP = 60_000  # objects that the collector can go through in about 20 ms
TICKS_PER_SWEEP = 50


class Pacing(QObject):
    """Collects garbage in small steps, and only on the interface thread.

    Left alone, the collector runs in whichever thread happens to allocate, where freeing a widget crashes Qt,
    and a full sweep of what the libraries have loaded takes some tenths of a second.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._switch_seconds = sys.getswitchinterval()
        self._aged = self._ticks = 0
        sys.setswitchinterval(SWITCH_SECONDS)
        gc.disable()
        gc.freeze()
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def end(self) -> None:
        self._timer.stop()
        sys.setswitchinterval(self._switch_seconds)
        gc.unfreeze()
        gc.enable()

    def _collect(self) -> None:
        young = gc.get_count()[0]
        self._aged += young
        self._ticks += 1
        if young < QUICK_SWEEP:
            gc.collect(2 if self._ticks % TICKS_PER_SWEEP == 0 else 1)
        if self._aged > QUICK_SWEEP:
            gc.freeze()  # frozen objects are still freed when the last reference goes
            self._aged = 0
