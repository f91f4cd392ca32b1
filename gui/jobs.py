"""Slow work in background threads, with progress and a Stop that never waits for the work to notice."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Mapping
from importlib import import_module
from math import inf
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from engine.errors import ProblemError
from geo.errors import InputError, Stopped
from geo.layers import Question

THREAD_NAME = "depotwise-job"
POLL_MS = 25
GRACE_SECONDS = 0.2  # for stopped work to hand in what it has; compiling cannot be interrupted

_LIBRARIES = ("geopandas", "pyogrio", "numba", "scipy.sparse")
_IMPORTING = threading.Lock()

Handler = Callable[[Any], None]


class Job:
    """The worker's side of one piece of work. It touches no Qt object: its `Worker` comes to look."""

    def __init__(self, title: str, work: Callable[["Job"], Any]) -> None:
        self.title = title
        self.stage = title
        self.started = time.monotonic()
        self.fraction: float | None = None
        self.stop = threading.Event()
        self.news: Any = None  # the latest partial result; earlier ones that nobody saw are dropped
        self.result: Any = None
        self.error: BaseException | None = None
        self.thread = threading.Thread(target=self._run, args=(work,), name=THREAD_NAME, daemon=True)

    @property
    def watching(self) -> dict[str, Any]:
        """The arguments by which an analysis reports to this job, and is stopped by it."""
        return {"progress": self.report, "on_update": self.publish, "stop": self.stop}

    def progress(self, stage: str, fraction: float | None) -> None:
        if self.stop.is_set():
            raise Stopped
        self.report(stage, fraction)

    def report(self, stage: str, fraction: float | None) -> None:
        """Progress for work that watches `stop` itself, so as to return what it has."""
        self.stage, self.fraction = stage, fraction

    def publish(self, news: Any) -> None:
        self.news = news

    def _run(self, work: Callable[["Job"], Any]) -> None:
        try:
            _yield_to_the_window()
            _import_libraries()
            self.result = work(self)
        except BaseException as error:
            self.error = error


class Worker(QObject):
    """Runs one job at a time, and calls its handlers on the interface thread."""

    started = Signal()
    changed = Signal()  # started, ended or made progress
    failed = Signal(str)
    asked = Signal(object)  # the Question, after a failure that an answer would cure

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.job: Job | None = None
        self._handlers: dict[str, Any] = {}
        self._seen: Any = None
        self._shown: tuple[str, float | None] | None = None
        self._grace = GRACE_SECONDS
        self._give_up_at: float | None = None
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._look)

    @property
    def busy(self) -> bool:
        return self.job is not None

    @property
    def keeps(self) -> bool:
        """Whether the job hands in results as it goes, so that a stop loses none of them."""
        return self._handlers.get("news") is not None

    def start(
        self,
        title: str,
        work: Callable[[Job], Any],
        done: Handler | None = None,
        *,
        news: Handler | None = None,
        stopped: Callable[[], None] | None = None,
        caught: Mapping[Any, Handler] | None = None,
        patient: bool = False,
    ) -> None:
        """Any job still running is dropped. `stopped` is called when the work ends without a result.

        An error of a kind in `caught`, such as a reader's Question, goes to its handler and is no failure.
        After a stop, a `patient` job is still heard out, since it matters whether it got to its end.
        """
        self.drop()
        self.job = Job(title, work)
        self._handlers = {"done": done, "news": news, "stopped": stopped, "caught": caught or {}}
        self._grace = inf if patient else GRACE_SECONDS
        self.job.thread.start()
        self._timer.start()
        self.started.emit()
        self.changed.emit()

    def stop(self) -> None:
        if self.job and not self.job.stop.is_set():
            self.job.stop.set()
            self._give_up_at = time.monotonic() + self._grace
            self.changed.emit()

    def drop(self) -> None:
        """Stop the job and hear no more of it."""
        if self.job:
            self.job.stop.set()
            self._forget()
            self.changed.emit()

    def _forget(self) -> None:
        self._timer.stop()
        self.job, self._handlers, self._seen, self._give_up_at = None, {}, None, None

    def _look(self) -> None:
        job, handlers = self.job, self._handlers
        if job is None:
            return
        ended = not job.thread.is_alive()
        news = job.news
        if news is not self._seen and handlers["news"]:
            self._seen = news
            handlers["news"](news)
        if job is not self.job:
            return
        if ended or (self._give_up_at and time.monotonic() > self._give_up_at):
            self._forget()
            self._finish(job, handlers, succeeded=ended and job.error is None)
            self.changed.emit()
        elif self._shown != (job.stage, job.fraction):
            self._shown = (job.stage, job.fraction)
            self.changed.emit()

    def _finish(self, job: Job, handlers: dict[str, Any], succeeded: bool) -> None:
        if succeeded and handlers["done"]:
            handlers["done"](job.result)
        if not succeeded and handlers["stopped"]:
            handlers["stopped"]()
        catchers = [handler for kind, handler in handlers["caught"].items() if isinstance(job.error, kind)]
        if catchers:
            catchers[0](job.error)
        elif job.error and not isinstance(job.error, Stopped):
            self.failed.emit(explain(job.error, job.title))
            if isinstance(job.error, Question):
                self.asked.emit(job.error)


def _yield_to_the_window() -> None:
    """On Linux a priority holds for this thread and those that it starts. Elsewhere it would slow all."""
    if sys.platform == "linux":
        os.nice(5)


def _import_libraries() -> None:
    """One job does it while the others wait: two threads that import the same package can each get half."""
    with _IMPORTING:
        for name in _LIBRARIES:
            import_module(name)


def explain(error: BaseException, doing: str) -> str:
    """An error in words for the user. One that is our own fault also goes to the log, with its traceback."""
    if isinstance(error, InputError | ProblemError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"{doing} ran out of memory. Close other programs, or plan a smaller area."
    logging.getLogger("depotwise").error("%s failed", doing, exc_info=error)
    return (
        f"{doing} failed through a fault in Depotwise ({type(error).__name__}: {error}). "
        "Your study is unchanged. Please report this."
    )


def wait_for_threads(seconds: float) -> bool:
    """Whether every job's thread, dropped ones included, ended within this time."""
    deadline = time.monotonic() + seconds
    threads = [thread for thread in threading.enumerate() if thread.name == THREAD_NAME]
    for thread in threads:
        thread.join(max(0.0, deadline - time.monotonic()))
    return not any(thread.is_alive() for thread in threads)
