"""One run of a solver: its limits, the best plan so far, and its line to whoever is watching."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event

from engine.errors import ProblemError
from engine.evaluate import Evaluation, evaluate
from engine.plan import Plan
from engine.problem import Problem
from engine.result import Obstacle, Result, Status


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Effort:
    """How hard to try. With neither limit, a solver stops by itself.

    A seed, an iteration limit and a thread count give the same plan every time.
    """

    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int = field(default_factory=all_cores)

    def __post_init__(self) -> None:
        limits = {
            "time limit": self.time_limit,
            "iteration limit": self.iterations,
            "number of threads": self.threads,
        }
        for name, limit in limits.items():
            if limit is not None and not limit > 0:
                raise ProblemError(f"The {name} must be above 0, not {limit}.")


@dataclass(frozen=True)
class Update:
    """News from a running solver. `best` is the same object until a better plan or bound replaces it."""

    stage: str
    fraction: float | None
    best: Result | None


class Run:
    """Solvers offer their plans here, so that none is ever seen without passing the evaluator."""

    def __init__(
        self,
        problem: Problem,
        effort: Effort,
        on_update: Callable[[Update], None] | None = None,
        stop: Event | None = None,
    ) -> None:
        self.problem = problem
        self.effort = effort
        self.stop = stop or Event()
        self.plan: Plan | None = None
        self.evaluation: Evaluation | None = None
        self.bound: float | None = None
        self.iterations = 0
        self._on_update = on_update
        self._shown: Result | None = None
        self._started = time.perf_counter()

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """For one-off compiling, which is outside the time limit."""
        paused = time.perf_counter()
        yield
        self._started += time.perf_counter() - paused

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return float("inf") if self.effort.time_limit is None else self.effort.time_limit - self.seconds

    @property
    def over(self) -> bool:
        return self.stop.is_set() or self.seconds_left <= 0

    def offer(self, plan: Plan) -> bool:
        """Keep the plan if it is feasible and the best so far, and say whether it was kept."""
        evaluation, best = evaluate(self.problem, plan), self.evaluation
        if not evaluation.feasible or (best and evaluation.rank >= best.rank and not evaluation.beats(best)):
            return False
        self.plan, self.evaluation = plan, evaluation
        return True

    def report(self, stage: str, fraction: float | None = None) -> None:
        if self._on_update is None:
            return
        shown = self._shown
        if self.plan and (shown is None or shown.plan is not self.plan or shown.bound != self.bound):
            self._shown = self.result()
        self._on_update(Update(stage, fraction, self._shown))

    def result(self, proved: bool = False, obstacles: tuple[Obstacle, ...] = ()) -> Result:
        """`proved` means that no better plan exists: with none found, that there is none at all."""
        statuses: tuple[Status, Status] = ("feasible", "optimal") if self.plan else ("unknown", "infeasible")
        status = statuses[proved]
        return Result(
            status, self.plan, self.evaluation, self.bound, obstacles, self.seconds, self.iterations
        )
