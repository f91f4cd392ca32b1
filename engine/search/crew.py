"""The threads, the budget and the random seeds of one search."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from threading import Lock
from typing import TypeVar

import numpy as np

from engine.run import Run
from engine.search.chain import Chain
from engine.search.draft import Draft, to_plan, trimmed
from engine.search.layout import Indices
from engine.search.space import Space

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

GUESSED_SPEED = 150_000  # steps a second on one thread, until the real speed is known
REPORT_EVERY = 0.1  # seconds
PATIENCE = 50  # given time, the search goes on for at most so many times its own choice of steps


def usual_steps(customers: int) -> int:
    """Where the search stops by itself: about a second at 30 customers, and half a minute at 10,000."""
    return int(16_000 * (customers + 2) ** 0.72)


class Crew:
    """Work is shared out in a fixed order, so that only a time limit makes two runs differ."""

    def __init__(self, run: Run, pool: ThreadPoolExecutor, share: float) -> None:
        self.run, self.threads = run, run.effort.threads
        self.stage = "Searching"
        self._pool, self._lock = pool, Lock()
        self._random = np.random.default_rng(run.effort.seed % 2**64)
        usual = usual_steps(len(run.problem.customers))
        patient = run.effort.time_limit is not None and share == 1
        self._steps = share * (run.effort.iterations or (PATIENCE * usual if patient else usual))
        self._started, self._seconds = run.seconds, max(share * run.seconds_left, 1e-9)
        self._previewing = False
        self._done = self._annealed = self._offered_at = 0
        self._annealing_seconds = self._reported_at = 0.0
        self._best: tuple[Space, Draft] | None = None
        self._unoffered = self._dismissed = False

    @property
    def spent(self) -> float:
        """The share of the budget that is gone."""
        if self.run.stop.is_set():
            return 1.0
        return min(1.0, max(self._done / self._steps, (self.run.seconds - self._started) / self._seconds))

    @contextmanager
    def briefly(self, steps: int) -> Iterator[None]:
        """Make so many steps the whole budget for a while. Afterwards, what is left of the real one is."""
        left, end = self._steps - self._done, self._started + self._seconds
        self._steps, self._previewing = steps, True
        self._start_afresh(end)
        yield
        self._steps, self._previewing = max(left - self._done, 1), False
        self._start_afresh(end)

    def _start_afresh(self, end: float) -> None:
        self._started, self._seconds = self.run.seconds, max(end - self.run.seconds, 1e-9)
        self._done = self._offered_at = 0

    def over(self) -> bool:
        return self._dismissed or self.run.over

    def dismiss(self) -> None:
        """End all work under way, as when an error is on its way up."""
        self._dismissed = True

    def steps_in(self, share: float) -> int:
        """How many steps, over all threads, a share of the budget allows."""
        speed = (self._annealed + 0.01 * GUESSED_SPEED) / (self._annealing_seconds + 0.01)
        return max(0, int(share * min(self._steps, self._seconds * speed * self.threads)))

    def seconds_in(self, share: float) -> float:
        return min(share * self._seconds, self.run.seconds_left)

    def seed(self) -> int:
        return int(self._random.integers(2**62))

    def map(self, work: Callable[[Job, int], Outcome], jobs: Iterable[Job]) -> list[Outcome]:
        """Do the work on each job with a seed of its own, reporting progress meanwhile."""
        return [self.result(future) for future in [self.start(partial(work, job)) for job in jobs]]

    def spread(self, work: Callable[[Job], Outcome], jobs: Iterable[Job]) -> list[Outcome]:
        """For work that is of no use unless it is finished: a stop raises CancelledError."""

        def unless_stopped(job: Job, seed: int) -> Outcome:
            if self._dismissed or self.run.stop.is_set():
                raise CancelledError
            return work(job)

        return self.map(unless_stopped, jobs)

    def start(self, work: Callable[[int], Outcome]) -> Future[Outcome]:
        return self._pool.submit(work, self.seed())

    def result(self, future: Future[Outcome]) -> Outcome:
        while True:
            if self.run.seconds > self._reported_at + REPORT_EVERY:
                self._reported_at = self.run.seconds
                self._report()
            if wait([future], timeout=REPORT_EVERY).done:
                return future.result()

    def anneal(
        self,
        chain: Chain,
        steps: int,
        hot: float,
        cold: float,
        seeds: Indices | None = None,
        part: tuple[float, float] = (0.0, 1.0),
    ) -> None:
        before, started = chain.steps, self.run.seconds
        chain.anneal(steps, hot, cold, self.over, seeds, part)
        with self._lock:
            self._annealing_seconds += self.run.seconds - started
            self._annealed += chain.steps - before
            self.run.iterations += chain.steps - before
        self.charge(chain.steps - before + chain.space.customers)

    def charge(self, steps: int) -> None:
        """Count other work against an iteration limit, as so many steps."""
        with self._lock:
            self._done += steps

    def consider(self, space: Space, drafts: Iterable[Draft]) -> None:
        """Remember the best draft. Checking a plan takes time, so the run hears of it only now and then."""
        if self._best and self._best[0] is not space:
            self.offer_best()
            self._best = None
        for draft in drafts:
            if draft.feasible and draft.beats(self._best and self._best[1]):
                self._best, self._unoffered = (space, draft), True
        if self.run.plan is None or self._done - self._offered_at > 10_000 + 40 * space.customers:
            self.offer_best()

    def _report(self) -> None:
        self.run.report(*(("Making a quick plan", 0) if self._previewing else (self.stage, self.spent)))

    def offer_best(self) -> None:
        if self._best and self._unoffered:
            space, draft = self._best
            self.run.offer(to_plan(space, trimmed(space, draft)))
            self._offered_at, self._unoffered = self._done, False
            self._report()
