"""Independent jobs over shared data, on this machine's threads or on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from threading import Event
from typing import Any, TypeVar

from engine.plan import Plan
from engine.problem import Problem
from engine.result import Result
from engine.run import Effort
from geo.progress import Progress
from study.solving import compile_search

Answer = TypeVar("Answer")
Job = Callable[[Any, Any, Event], Answer]  # the shared data, one task, and the signal to give up

POLL_SECONDS = 0.1
_SPARE_BYTES = 2 * 2**30  # for the jobs' own working copies of the travel tables


@dataclass(frozen=True)
class Solve:
    """The task of solving one of the shared problems."""

    problem: int
    effort: Effort
    method: str
    start: Plan | None = None


def solve_job(problems: Mapping[int, Problem], task: Solve, stop: Event) -> Result:
    from engine.solve import solve

    return solve(problems[task.problem], task.effort, method=task.method, start=task.start, stop=stop)


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Job, Any], Future]
    stop: Event

    def run(
        self, job: Job[Answer], tasks: Sequence[Any], waiting: Callable[[int], None]
    ) -> Iterator[tuple[int, Answer]]:
        """Each task's index and answer, as it finishes. `waiting` hears often how many are done.

        Ends early on a stop, without the tasks that it cut short.
        """
        if self.stop.is_set():
            return
        pending = {self.submit(job, task): index for index, task in enumerate(tasks)}
        while pending and not self.stop.is_set():
            done = wait(pending, POLL_SECONDS, FIRST_COMPLETED).done
            if self.stop.is_set():
                return
            for future in sorted(done, key=pending.__getitem__):
                yield pending.pop(future), future.result()
            waiting(len(tasks) - len(pending))


def open_workers(
    shared: Any, problem: Problem, threads: int, scheduler: str | None, progress: Progress, stop: Event
) -> AbstractContextManager[Workers]:
    """`problem` is typical of those that the jobs will solve."""
    if scheduler is not None:
        from study.analyses.cluster import cluster_workers

        progress("Connecting to the cluster", None)
        return cluster_workers(shared, scheduler, stop)
    if problem.travel:
        compile_search(progress)
        threads = min(threads, max(1, _SPARE_BYTES // (2 * problem.travel.distance.nbytes)))
    return _local_workers(shared, threads, stop)


@contextmanager
def _local_workers(shared: Any, threads: int, stop: Event) -> Iterator[Workers]:
    pool, leaving = ThreadPoolExecutor(threads, "depotwise-job"), Event()
    try:
        yield Workers(lambda job, task: pool.submit(job, shared, task, leaving), stop)
    finally:
        leaving.set()
        pool.shutdown(cancel_futures=True)
