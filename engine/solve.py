"""The engine's front door: any method on any problem, with reasons where there is no plan."""

from collections.abc import Callable
from dataclasses import replace
from pkgutil import resolve_name
from threading import Event

from engine.diagnosis import STOPPED, explain_failure, prove_impossible
from engine.errors import ProblemError
from engine.greedy import offer_greedy_plan
from engine.magnitudes import check_magnitudes
from engine.plan import Plan
from engine.problem import Problem
from engine.result import Result
from engine.run import Effort, Run, Update

# Each is a function of a run and a start plan. They are named, not imported, since most load numba.
_METHODS = {
    "search": "engine.default:solve_by_default",
    "exact": "engine.exact:solve_exactly",
    "sequential": "engine.methods.sequential:sequential",
    "savings": "engine.methods.savings:savings",
    "nested": "engine.methods.nested:nested",
    **{f"nested-{estimate}": f"engine.methods.nested:nested_{estimate}" for estimate in (1, 2, 3, 4)},
    "br-ils": "engine.methods.br_ils:br_ils",
    "screening": "engine.methods.screening:screening",
}
METHODS = tuple(_METHODS)
_OUR_OWN = ("search", "exact")  # a published method must not be credited with a plan that it did not make


def solve(
    problem: Problem,
    effort: Effort | None = None,
    *,
    method: str = "search",
    start: Plan | None = None,
    on_update: Callable[[Update], None] | None = None,
    stop: Event | None = None,
) -> Result:
    """Find a plan. `start` may be outdated or infeasible. Setting `stop` returns the best plan so far."""
    if method not in _METHODS:
        raise ProblemError(f"There is no method {method!r}. Choose one of {', '.join(METHODS)}.")
    check_magnitudes(problem)
    solver: Callable[[Run, Plan | None], Result] = resolve_name(_METHODS[method])
    run = Run(problem, effort or Effort(), on_update, stop)
    begun = not run.stop.is_set()
    if proof := prove_impossible(run):
        return run.result(proved=True, obstacles=proof)
    result = solver(run, start)
    if result.status == "unknown" and begun and method in _OUR_OWN:
        offer_greedy_plan(run)
        result = run.result() if run.plan else result
    if result.plan:
        return result
    if proof := prove_impossible(run, thorough=True):
        return run.result(proved=True, obstacles=proof)
    proved = result.status == "infeasible"
    if run.stop.is_set() and not proved:
        return replace(result, obstacles=(STOPPED,))
    return replace(result, obstacles=result.obstacles or explain_failure(problem, None, proved))


def warm_up() -> None:
    """Compile the search ahead of its first use."""
    resolve_name("engine.search:warm_up")()
