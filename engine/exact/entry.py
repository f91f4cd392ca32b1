"""The exact method: a plan from the search, then a tree for each question that the objective raises."""

from dataclasses import replace

import numpy as np

from engine.errors import ProblemError
from engine.exact.compiling import wait_for_pricing
from engine.exact.tree import Tree
from engine.location import as_location, prove_objective, solve_location
from engine.location.question import Question
from engine.plan import Plan
from engine.problem import Problem
from engine.reach import Reach
from engine.result import Result
from engine.run import Effort, Run
from engine.search import find_plans

MAX_CUSTOMERS = 500
MAX_ARCS = 5_000_000  # over all sites and vehicle types
PATIENCE = 300.0  # seconds, for a run with no time limit
_SEARCH_SHARE = 0.25  # of the time, at most
_ITERATIONS_PER_CUSTOMER = 4_000


def solve_exactly(run: Run, start: Plan | None = None) -> Result:
    problem = run.problem
    if not problem.vehicles:
        return solve_location(run, start)
    _check_size(problem)
    effort = replace(run.effort, time_limit=run.effort.time_limit or PATIENCE)
    first_look = replace(
        effort,
        time_limit=_SEARCH_SHARE * (run.effort.time_limit or PATIENCE),
        iterations=effort.iterations or _ITERATIONS_PER_CUSTOMER * (len(problem.customers) + 1),
    )
    run.effort = first_look
    find_plans(run, start)
    run.effort = effort
    proved = wait_for_pricing(run) and prove(run)
    if not proved and not run.over:
        # The proof is beyond pricing, so what time is left is better spent on the plan.
        run.effort = replace(
            effort, time_limit=first_look.time_limit and min(run.seconds_left, PATIENCE / 10) + run.seconds
        )
        find_plans(run, run.plan)
    return run.result(proved)


def prove(run: Run) -> bool:
    """Improve the run's plan, if it has one, and its bound. Say whether they met, or no plan can exist."""
    problem = run.problem
    _bound_without_routes(run)
    if run.evaluation is None:
        settled = Tree(run, Question(problem, "nothing")).prove()
        if run.evaluation is None:
            run.bound = None if settled else run.bound
            return settled
    if not (_prove_worst_trip(run) if problem.objective == "center" else _prove_objective(run)):
        return False
    run.bound = run.evaluation.objective
    return problem.objective == "cost" or Tree(run, Question.cheapest_tie(problem, run.evaluation)).prove()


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


def _bound_without_routes(run: Run) -> None:
    """A weak bound that comes at once, for problems on which pricing takes long or never finishes."""
    reach = Reach(run.problem)
    costs = reach.least_costs(reach.conceivable)
    walks = run.problem.access.measured_in(run.problem.trip_measure)
    trips = np.where(reach.conceivable, 0.0, np.where(reach.comes, walks, np.inf))
    if not run.over:
        effort = Effort(time_limit=max(min(run.seconds_left / 20, 2), 1e-3))
        relaxed = Run(as_location(run.problem, costs, trips), effort, stop=run.stop)
        prove_objective(relaxed)
        run.bound = relaxed.bound


def _prove_objective(run: Run) -> bool:
    objective = run.problem.objective
    sign = -1 if objective == "coverage" else 1

    def publish(bound: float) -> None:
        if run.bound is None or bound > sign * run.bound:
            run.bound = sign * bound

    return Tree(run, Question(run.problem, "cost" if objective == "cost" else "rank"), publish).prove()


def _prove_worst_trip(run: Run) -> bool:
    """Ask for any plan within a limit, which closes in on the best plan's trip until none is just below it."""
    low = run.bound = run.bound or 0.0
    while run.evaluation and low < (just_below := run.evaluation.objective * (1 - 2e-7)):
        limit = low + (just_below - low) * 0.618 if low < 0.95 * just_below else just_below
        question = Question(run.problem, "nothing", limit)
        if not Tree(run, question).prove():
            return False
        if question.score(run.evaluation):
            low = run.bound = limit
    return True
