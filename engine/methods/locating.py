"""Location-allocation: the best sites if each customer were served alone, at a known price from each site."""

from engine.default import solve_by_default
from engine.methods.stage import Stage
from engine.plan import Plan
from engine.problem import Problem
from engine.run import Run
from engine.search import find_plans

EFFORT = 50_000  # iterations, which bound HiGHS's branching without making the result depend on the clock
RESCUE = 5_000  # iterations of the search, where HiGHS ended with nothing


class _Locating(Stage):
    def report(self, stage: str, fraction: float | None = None) -> None:
        self.whole.report("Choosing sites by radial distance")


def locate(run: Run, problem: Problem, share: float) -> Plan | None:
    """Solve a problem with no vehicles: exactly, or as well as a `share` of the time left allows."""
    result = solve_by_default(_Locating(run, problem, share, EFFORT), None)
    if result.status != "unknown" or run.over:
        return result.plan
    find_plans(rescue := _Locating(run, problem, share, RESCUE))
    return rescue.plan
