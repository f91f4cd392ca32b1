"""Progress on standard error, and Ctrl-C as a request to stop."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import click

from geo.errors import Stopped
from geo.progress import Progress, quietly

DONE, FAULT, BAD_INPUT, NO_PLAN, INTERRUPTED = 0, 1, 2, 3, 130


@dataclass(frozen=True)
class Terminal:
    show: Progress
    stop: threading.Event

    def progress(self, stage: str, fraction: float | None) -> None:
        """Shows the stage, and stops the work once Ctrl-C has been pressed."""
        if self.stop.is_set():
            raise Stopped
        self.show(stage, fraction)


@contextmanager
def terminal(quiet: bool, keeps_work: bool = True) -> Iterator[Terminal]:
    """Ctrl-C gives up at once. Where there is work to keep, the first only sets `stop`."""
    stop = threading.Event()

    def interrupt(number: int, frame: object) -> None:
        if stop.is_set() or not keeps_work:
            raise KeyboardInterrupt
        stop.set()

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                stack.callback(signal.signal, number, signal.signal(number, interrupt))
        show = quietly if quiet else stack.enter_context(_bar()) if sys.stderr.isatty() else _lines()
        yield Terminal(show, stop)


def _lines() -> Progress:
    """For logs: each stage once."""
    seen: set[str] = set()

    def show(stage: str, fraction: float | None) -> None:
        if stage not in seen:
            seen.add(stage)
            click.echo(f"{stage}...", err=True)

    return show


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    columns = progress.TextColumn("{task.description}", markup=False), progress.BarColumn()
    console = Console(stderr=True)
    with progress.Progress(*columns, progress.TimeElapsedColumn(), console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=None)

        def show(stage: str, fraction: float | None) -> None:
            bar.tasks[0].total = None if fraction is None else 1.001  # a full bar would stop the clock
            bar.update(task, description=stage, completed=fraction or 0)

        yield show
