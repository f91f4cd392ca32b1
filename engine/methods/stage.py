"""One stage of a method: a run on a problem of its own, under the clock and the Stop of the whole."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace

from engine.problem import Problem
from engine.run import Run


def with_sites(problem: Problem, opened: Collection[str]) -> Problem:
    """The problem that is left once these sites, and no others, are chosen."""
    sites = (replace(site, status="required" if site.id in opened else "excluded") for site in problem.sites)
    return replace(problem, sites=tuple(sites))


class Stage(Run):
    """It has a `share` of the time that is left, and at most so many `iterations`.

    Where the whole has neither limit, it has `patience` seconds, if that is given.
    """

    def __init__(
        self,
        whole: Run,
        problem: Problem,
        share: float,
        iterations: int | None,
        patience: float | None = None,
    ) -> None:
        seconds = patience if whole.effort.iterations is None else None
        if whole.effort.time_limit is not None:
            seconds = max(share * whole.seconds_left, 1e-3)
        effort = replace(whole.effort, time_limit=seconds, iterations=iterations)
        super().__init__(problem, effort, stop=whole.stop)
        self.whole = whole

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        with self.whole.off_the_clock(), super().off_the_clock():
            yield
