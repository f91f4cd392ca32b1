"""The default method: the search where there are vehicles, and an exact program where there are none."""

from engine.diagnosis import explain_failure
from engine.location import solve_location
from engine.location.tidy import send_to_nearest
from engine.plan import Plan
from engine.result import Result
from engine.run import Run
from engine.tiny import is_tiny, offer_optimum

SMALL = 20_000  # pairs of customer and site, up to which HiGHS needs no help in finding plans
HEAD_START = 0.15  # the search's share of the effort, where HiGHS does need it


def solve_by_default(run: Run, start: Plan | None) -> Result:
    return _with_vehicles(run, start) if run.problem.vehicles else _without_vehicles(run, start)


def _with_vehicles(run: Run, start: Plan | None) -> Result:
    with run.off_the_clock():
        from engine.search import find_plans
    nearest = find_plans(run, start)
    impossible = is_tiny(run.problem) and offer_optimum(run)
    return run.result(impossible, () if run.plan else explain_failure(run.problem, nearest, impossible))


def _without_vehicles(run: Run, start: Plan | None) -> Result:
    if run.problem.access.distance.size <= SMALL:
        return solve_location(run, start)
    with run.off_the_clock():
        from engine.search import find_plans, search
    find_plans(run, start, share=HEAD_START)
    result = solve_location(run, run.plan)
    spent = run.over or (run.plan is not None and run.effort.iterations is not None)
    if spent or result.status in ("optimal", "infeasible"):
        return result
    # The programs that are left are too large for HiGHS, so the search has the rest of the time.
    result = search(run, run.plan)
    send_to_nearest(run)
    return run.result(obstacles=result.obstacles)
