"""The exact method: a plan from the search, then the proof."""

from dataclasses import replace

from engine.default import solve_by_default
from engine.diagnosis import explain_failure
from engine.errors import ProblemError
from engine.exact.compiling import KERNELS
from engine.exact.proof import limited, prove
from engine.plan import Plan
from engine.problem import Problem
from engine.result import Result
from engine.run import Run
from engine.search import find_plans

MAX_CUSTOMERS = 500
MAX_ARCS = 5_000_000  # over all sites and vehicle types
PATIENCE = 300.0  # seconds, for a run with no time limit
_SEARCH_SHARE = 0.25  # of the time, at most
_ITERATIONS_PER_CUSTOMER = 4_000


def solve_exactly(run: Run, start: Plan | None = None) -> Result:
    problem = run.problem
    if not problem.vehicles:
        return solve_by_default(run, start)
    _check_size(problem)
    run.effort = replace(run.effort, time_limit=run.effort.time_limit or PATIENCE)
    with limited(run, _SEARCH_SHARE, _ITERATIONS_PER_CUSTOMER * (len(problem.customers) + 1)):
        nearest = find_plans(run, start)
    proved = KERNELS.ready_for(run) and prove(run)
    return run.result(proved, () if run.plan else explain_failure(problem, nearest, proved))


def _check_size(problem: Problem) -> None:
    customers = len(problem.customers)
    sites = sum(site.status != "excluded" for site in problem.sites)
    if customers > MAX_CUSTOMERS:
        raise ProblemError(
            f"The exact method takes up to {MAX_CUSTOMERS} customers with vehicles, not {customers:,}. "
            "Use the search, or merge neighbouring customers into one point."
        )
    if customers**2 * sites * len(problem.vehicles) > MAX_ARCS:
        raise ProblemError(
            f"With {customers} customers and these vehicle types, the exact method takes up to "
            f"{MAX_ARCS // (customers**2 * len(problem.vehicles))} sites, not {sites}. "
            "Exclude some sites, or use the search."
        )
