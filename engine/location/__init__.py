"""The classic covering, median and centre models, where everyone comes by themselves, solved exactly."""

from dataclasses import replace
from math import inf

import numpy as np

from engine.location.answer import Answer
from engine.location.question import Question
from engine.location.tidy import send_to_nearest
from engine.mip import Values
from engine.plan import Plan
from engine.problem import Distances, Problem, Weights
from engine.result import Result
from engine.run import Run


def solve_location(run: Run, start: Plan | None = None) -> Result:
    """Prove the best objective, then the cheapest plan that has it. A limit leaves a plan and a bound."""
    problem = run.problem
    if start is not None:
        run.offer(start)
    proved = prove_objective(run)
    if proved and run.evaluation and problem.objective != "cost":
        proved = Answer(run, Question.cheapest_tie(problem, run.evaluation)).find().proved
    send_to_nearest(run)
    if proved:
        run.bound = run.evaluation.objective if run.evaluation else None
    return run.result(proved)


def prove_objective(run: Run) -> bool:
    """Raise the run's bound and improve its plan until they meet, whatever the ties. Say whether they did."""
    objective = run.problem.objective
    if objective == "center":
        return _prove_worst_trip(run)
    question = Question(run.problem, "cost" if objective == "cost" else "rank")

    def publish(bound: float) -> None:
        run.bound = question.as_objective(bound)

    return Answer(run, question, publish).find().proved


def as_location(problem: Problem, costs: Values, trips: Values | None = None) -> Problem:
    """The same sites and goal with no vehicles, where serving a customer (row) from a site (column) has these
    weighted costs, infinite where it is not allowed. The `center` objective compares `trips`.
    """
    return replace(
        problem,
        sites=tuple(replace(site, radius=inf, radius_measure="distance") for site in problem.sites),
        access=Distances(costs, costs if trips is None else trips),
        travel=None,
        vehicles=(),
        weights=Weights(problem.weights.sites, 0, 1),
        access_cost=1,
        access_by_demand=False,
        trip_measure="duration",
    )


def _prove_worst_trip(run: Run) -> bool:
    """Bisect over the trips that occur, asking at each whether a plan keeps everyone within it."""
    problem = run.problem
    anything = Question(problem, "nothing")
    feasible = Answer(run, anything).find()
    if run.evaluation is None:
        return feasible.proved
    trips = np.where(anything.allowed, problem.access.measured_in(problem.trip_measure), inf).astype(float)
    floor = trips.min(axis=1).max(initial=0)
    steps = np.unique(np.append(trips[trips > floor], floor))
    low = 0
    while low < (high := int(np.searchsorted(steps, run.evaluation.objective))):
        run.bound = float(steps[low])
        middle = (low + high) // 2
        answer = Answer(run, Question(problem, "nothing", steps[middle])).find()
        if not answer.proved:
            return False
        if answer.bound == inf:
            low = middle + 1
    run.bound = run.evaluation.objective
    return True
