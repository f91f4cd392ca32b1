"""Running the search: compiling it, giving it threads, and saying how it ended."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor

import numpy as np

from engine.compilation import Compilation
from engine.diagnosis import explain_failure
from engine.greedy import offer_greedy_plan
from engine.plan import Plan
from engine.problem import Customer, Distances, Problem, Site, VehicleType
from engine.result import Result
from engine.run import Effort, Run
from engine.search.crew import Crew
from engine.search.draft import from_plan, to_plan, trimmed
from engine.search.goals import pursue
from engine.search.space import Mask, build_space

MANY_PAIRS = 500_000  # of customer and site, from which even a preview takes seconds
FIRST_PREVIEW, PREVIEW_GROWTH = 20_000, 8  # steps, and how much longer each preview is than the last
PREVIEW_SHARE, URGENT_SHARE = 0.02, 0.05  # of the budget, for the longest: the second while there is no plan


def search(run: Run, start: Plan | None = None, allowed: Mask | None = None) -> Result:
    """`allowed` says which customer (row) may be served from which site (column)."""
    nearest = find_plans(run, start, allowed)
    return run.result(obstacles=() if run.plan else explain_failure(run.problem, nearest))


def find_plans(
    run: Run, start: Plan | None = None, allowed: Mask | None = None, share: float = 1
) -> Plan | None:
    """Offer plans to the run, and if none is feasible return the one that came nearest.

    A solver that only wants a first plan gives the search a `share` of the run's effort, or of its usual one.
    """
    if start and allowed is None:
        run.offer(start)
    if not run.problem.customers:
        offer_greedy_plan(run)
        return None
    if run.problem.access.distance.size > MANY_PAIRS and allowed is None and not run.plan:
        offer_greedy_plan(run)
    return _search(run, start, allowed, share) if _KERNELS.ready_for(run) else None


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    _KERNELS.finish()


def _call_every_kernel() -> None:
    line = np.abs(np.arange(4.0)[:, None] - np.arange(4.0))
    customers, sites = (Customer("a"), Customer("b")), (Site("c"), Site("d"))
    problem = Problem(
        customers, sites, Distances(line[2:, :2], line[2:, :2]), Distances(line, line), (VehicleType(),)
    )
    _search(Run(problem, Effort(iterations=2_000, threads=1)), None, None, 1)


_KERNELS = Compilation("search", _call_every_kernel)


def _search(run: Run, start: Plan | None, allowed: Mask | None, share: float) -> Plan | None:
    run.report("Choosing sites", 0)
    with ThreadPoolExecutor(run.effort.threads, "search") as pool:
        crew = Crew(run, pool, share)
        try:
            space = build_space(run.problem, allowed, crew.spread)
            draft, best = from_plan(space, start) if start else None, None
            for steps in _previews(crew):
                with crew.briefly(steps):
                    best = pursue(crew, space, draft)
                    crew.offer_best()
            if not (best and crew.over()):
                best = pursue(crew, space, draft)
        except CancelledError:
            best = None
        finally:
            crew.dismiss()
    crew.offer_best()
    return to_plan(space, trimmed(space, best)) if best and not run.plan else None


def _previews(crew: Crew) -> Iterator[int]:
    """The steps of ever longer searches that go before a long one, which is slow to give its first plan."""
    steps, worthwhile = FIRST_PREVIEW, 30 * len(crew.run.problem.customers)
    while steps <= crew.steps_in(PREVIEW_SHARE if crew.run.plan else URGENT_SHARE) and not crew.over():
        if steps >= worthwhile or not crew.run.plan:
            yield steps
        steps *= PREVIEW_GROWTH
