"""What to tell a planner when a solver ends with no plan and no simple cause."""

from collections.abc import Iterator
from math import inf

import numpy as np

from engine.diagnosis.customers import Hindrances
from engine.diagnosis.wording import at_least, counted, enough, listed, number, some, trip
from engine.evaluate import Violation, evaluate
from engine.plan import Plan
from engine.problem import Measure, Problem
from engine.reach import Reach
from engine.result import Obstacle

_TRIP_LIMITS: dict[str, tuple[Measure, str]] = {
    "too long": ("distance", "longest route"),
    "takes too long": ("duration", "longest shift"),
    "outside the radius": ("distance", "radius"),
}


def explain_failure(problem: Problem, nearest: Plan | None, proved: bool = False) -> tuple[Obstacle, ...]:
    """The limits in play, then what the nearest attempt breaks, then the customers who are hard to reach.

    `proved` says that a solver has ruled out every plan, so that more time would not help.
    """
    limits = list(_limits(problem))
    which = f" within {listed(limits)}" if limits else " on the roads that exist"
    loosen = "Loosen one of these limits" if limits else "Check the customers below, or add sites near them"
    if proved:
        opening = Obstacle(f"No plan can serve everyone{which}.", f"{loosen}.")
    else:
        opening = Obstacle(
            f"No plan was found that serves everyone{which}, though one may exist.",
            f"{loosen}, or allow more time.",
        )
    broken = _broken_limits(problem, nearest) if nearest else ()
    return (opening, *broken, *_hard_to_reach(problem))


def _limits(problem: Problem) -> Iterator[str]:
    demand, vehicles = problem.demands.sum(), problem.vehicles
    in_play = {
        "the sites' capacities": any(site.capacity < demand for site in problem.sites),
        f"the limit of {counted(problem.max_sites or 0, 'site')}": problem.max_sites is not None,
        f"the budget of {number(problem.budget)}": problem.budget < inf,
        "the radius": not vehicles and not problem.within_radius.all(),
        "the number of vehicles": any(vehicle.count is not None for vehicle in vehicles),
        "the vehicle capacity": any(vehicle.capacity < demand for vehicle in vehicles),
        "the longest route": any(vehicle.max_length < inf for vehicle in vehicles),
        "the longest shift": any(vehicle.max_duration < inf for vehicle in vehicles),
    }
    return (name for name, applies in in_play.items() if applies)


def _broken_limits(problem: Problem, plan: Plan) -> Iterator[Obstacle]:
    evaluation = evaluate(problem, plan)
    if evaluation.unserved and problem.objective != "coverage":
        demand = sum(problem.demands[problem.customer_index[customer]] for customer in evaluation.unserved)
        yield Obstacle(
            f"The nearest attempt leaves out {some(evaluation.unserved)}, a demand of {number(demand)}.",
            "Add a site or a vehicle for them, or choose the coverage objective to serve fewer.",
        )
    for violation in evaluation.violations:
        if violation.kind.startswith("no way"):
            yield Obstacle(
                f"In the nearest attempt, {_in_a_sentence(violation.subject)} has {violation.kind}.",
                "Check that the roads connect them, or add a site near them.",
            )
        elif violation.amount is not None and violation.limit is not None and violation.amount < inf:
            yield _excess(problem, violation, violation.amount, violation.limit)


def _in_a_sentence(subject: str) -> str:
    return subject[0].lower() + subject[1:]


def _excess(problem: Problem, violation: Violation, amount: float, limit: float) -> Obstacle:
    subject = _in_a_sentence(violation.subject)
    if violation.kind in _TRIP_LIMITS:
        measure, name = _TRIP_LIMITS[violation.kind]
        needed, allowed = enough(problem.units, measure, amount), trip(problem.units, measure, limit)
    else:
        name = {
            "over capacity": f"capacity of {subject}" if subject.startswith("site") else "vehicle capacity",
            "over budget": "budget",
            "too many sites": "greatest number of sites",
            "too few sites": "least number of sites",
            "too many used": f"count of {subject}",
        }.get(violation.kind, "limit")
        needed, allowed = at_least(amount), number(limit)
    return Obstacle(
        f"In the nearest attempt, {subject} needs {needed} where the {name} is {allowed}.",
        f"{'Raise' if amount > limit else 'Lower'} the {name} to {needed}.",
    )


def _hard_to_reach(problem: Problem) -> tuple[Obstacle, ...]:
    reach = Reach(problem)
    hard = ~reach.serves.any(axis=1) & (problem.objective != "coverage")
    return Hindrances(reach).obstacles(np.flatnonzero(hard).tolist())
