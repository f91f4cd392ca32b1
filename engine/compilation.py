"""Compiling a solver's kernels where it is neither timed nor in the way of Stop."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Lock, Thread

from engine.run import Run


class Compilation:
    """Happens once, in a thread of its own, since it cannot be interrupted and so must outlive a stop."""

    def __init__(self, subject: str, call_every_kernel: Callable[[], object]) -> None:
        self._stage = f"Preparing the {subject} (slow only the first time)"
        self._call_every_kernel = call_every_kernel
        self._done: Future[None] = Future()
        self._begun = Lock()

    def finish(self) -> None:
        self._begin().result()

    def ready_for(self, run: Run) -> bool:
        """Wait, off the run's clock. The answer is no if the run is stopped first."""
        with run.off_the_clock():
            while wait([self._begin()], timeout=0.1).not_done:
                if run.stop.is_set():
                    return False
                run.report(self._stage)
        self.finish()
        return True

    def _begin(self) -> Future[None]:
        if self._begun.acquire(blocking=False):
            Thread(target=self._compile, name="compiling", daemon=True).start()
        return self._done

    def _compile(self) -> None:
        try:
            self._call_every_kernel()
        except Exception as error:
            self._done.set_exception(error)
        else:
            self._done.set_result(None)
