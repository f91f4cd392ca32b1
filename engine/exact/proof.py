"""From an objective to the questions that prove it, and from each question to the trees that suit it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from engine.exact.arc_tree import ArcTree
from engine.exact.model import Model
from engine.exact.route_tree import RouteTree
from engine.exact.simplex import STAGE
from engine.exact.tree import Tree
from engine.location import as_location, prove_objective
from engine.location.question import Question
from engine.reach import Reach
from engine.run import Effort, Run
from engine.site_columns import usable_sites

_LONG_ROUTE = 14  # stops, from which pricing is slower than branching on arcs
_MANY_CUSTOMERS = 80  # from which pricing takes a while to give its first bound
_MANY_PAIRS = 400  # of customer and site: likewise, and arcs often settle the choice of sites sooner
_FIRST_TRY = 15.0  # seconds


def prove(run: Run) -> bool:
    """Improve the run's plan, if it has one, and its bound. Say whether they met, or no plan can exist."""
    problem = run.problem
    _bound_without_routes(run)
    if run.evaluation is None:
        settled = _settle(run, Question(problem, "nothing"))
        if run.evaluation is None:
            run.bound = None if settled else run.bound
            return settled
    if not (_prove_worst_trip(run) if problem.objective == "center" else _prove_objective(run)):
        return False
    run.bound = run.evaluation.objective
    return problem.objective == "cost" or _settle(run, Question.cheapest_tie(problem, run.evaluation))


@contextmanager
def limited(run: Run, share: float, iterations: int | None = None) -> Iterator[None]:
    """Let the run be over, for now, once this share of the time that is left has passed."""
    effort = run.effort
    seconds = run.seconds + share * max(run.seconds_left, 0)
    run.effort = replace(effort, time_limit=seconds, iterations=effort.iterations or iterations)
    try:
        yield
    finally:
        run.effort = effort


def attempts(run: Run) -> list[tuple[type[Tree], float]]:
    """The trees to try in turn, each with its share of the time that is left."""
    stops = [len(route.stops) for route in run.plan.routes] if run.plan else []
    many = len(run.problem.customers) >= _MANY_CUSTOMERS
    if stops and np.average(stops, weights=stops) >= _LONG_ROUTE:
        return [(ArcTree, 1 if many else 0.5), (RouteTree, 1), (ArcTree, 1)]
    if many:
        return [(ArcTree, 0.15), (RouteTree, 1), (ArcTree, 1)]
    if len(run.problem.customers) * usable_sites(run.problem).sum() >= _MANY_PAIRS:
        brief = min(0.3, _FIRST_TRY / (run.effort.time_limit or 1))
        return [(ArcTree, brief), (RouteTree, 0.7), (ArcTree, 1)]
    return [(RouteTree, 1), (ArcTree, 1)]


def _settle(run: Run, question: Question, on_bound: Callable[[float], None] | None = None) -> bool:
    while not run.over:
        question = question.narrowed(run.evaluation)
        settled = _try_trees(run, Model(question), on_bound)
        if not question.too_coarse_for(run.evaluation, question.cost_to_beat):
            return settled
    return False


def _try_trees(run: Run, model: Model, on_bound: Callable[[float], None] | None) -> bool:
    for tree, share in attempts(run) if model.network.fleets else [(RouteTree, 1)]:
        with limited(run, share):
            if not run.over and tree(run, model, on_bound).prove():
                return True
    return False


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
        run.report(STAGE)


def _prove_objective(run: Run) -> bool:
    objective = run.problem.objective
    question = Question(run.problem, "cost" if objective == "cost" else "rank")
    tighter = min if objective == "coverage" else max

    def publish(bound: float) -> None:
        bound = question.as_objective(bound)
        run.bound = bound if run.bound is None else tighter(run.bound, bound)

    return _settle(run, question, publish)


def _prove_worst_trip(run: Run) -> bool:
    """Ask for any plan within a limit, which closes in until none is just below the best plan's trip."""
    low = run.bound = run.bound or 0.0
    while run.evaluation and low < (just_below := run.evaluation.objective * (1 - 2e-7)):
        limit = low + (just_below - low) * 0.618 if low < 0.95 * just_below else just_below
        question = Question(run.problem, "nothing", limit)
        if not _settle(run, question):
            return False
        if question.score(run.evaluation):
            low = run.bound = limit
    return True
