"""The exact method: a plan from the search, then the proof."""

from dataclasses import replace

from engine.default import solve_by_default
from engine.diagnosis import explain_failure
from engine.errors import ProblemError
from engine.exact.compiling import KERNELS
from engine.exact.proof import limited, prove
from engine.plan import Plan
from engine.proof_limits import refusal_to_prove
from engine.result import Result
from engine.run import Run
from engine.search import find_plans

PATIENCE = 300.0  # seconds, for a run with no time limit
_SEARCH_SHARE = 0.25  # of the time, at most
_ITERATIONS_PER_CUSTOMER = 4_000


def solve_exactly(run: Run, start: Plan | None = None) -> Result:
    problem = run.problem
    if not problem.vehicles:
        return solve_by_default(run, start)
    if refusal := refusal_to_prove(problem):
        raise ProblemError(refusal)
    run.effort = replace(run.effort, time_limit=run.effort.time_limit or PATIENCE)
    with limited(run, _SEARCH_SHARE, _ITERATIONS_PER_CUSTOMER * (len(problem.customers) + 1)):
        nearest = find_plans(run, start)
    proved = KERNELS.ready_for(run) and prove(run)
    return run.result(proved, () if run.plan else explain_failure(problem, nearest, proved))
