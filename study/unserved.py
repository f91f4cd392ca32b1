"""Why a plan leaves a customer without service, with advice about only those limits that were set."""

from collections.abc import Iterator
from math import inf

import numpy as np

from engine.evaluate import Evaluation
from engine.problem import Problem, with_rounding
from engine.result import Obstacle


def passed_over(problem: Problem, evaluation: Evaluation) -> Iterator[Obstacle]:
    """The problem's customers whom the plan does not serve."""
    if problem.objective != "coverage":
        reason, cure = "The plan does not serve it.", "Solve again, or give it to a site or a route."
        yield from (Obstacle(reason, cure, customer) for customer in evaluation.unserved)
        return
    usable = np.array([site.status != "excluded" for site in problem.sites])
    opened = [problem.site_index[site.id] for site in evaluation.sites]
    room = _room(evaluation)
    limits = list(_limits_to_raise(problem, evaluation))
    for customer in evaluation.unserved:
        index = problem.customer_index[customer]
        in_reach = problem.within_radius[index]
        if not in_reach[opened].any():
            reason = f"It is beyond the radius of every {'open site' if in_reach[usable].any() else 'site'}"
            cures = ["raise the radius", *(limits if problem.vehicles or in_reach[usable].any() else ())]
        elif (room[in_reach[opened]] < problem.demands[index]).all():
            reason, cures = "The open sites within its reach are full", ["raise their capacity", *limits]
        else:
            reason, cures = "It is within reach of an open site, but is not served", limits or ["solve again"]
        no_visit = ", and no vehicle visits it" if problem.vehicles else ""
        yield Obstacle(f"{reason}{no_visit}.", f"To serve more, {', or '.join(cures)}.", customer)


def could_come(problem: Problem, evaluation: Evaluation) -> list[str]:
    """The unserved customers whose demand an open site could take, with no limit in the way."""
    opened, room = [problem.site_index[site.id] for site in evaluation.sites], _room(evaluation)
    fits = (problem.demands[:, None] <= room) & (problem.demands[:, None] > 0)
    costs = problem.cover_costs[:, opened]
    possible = fits & (costs < inf) & (costs <= problem.budget - evaluation.costs.total)
    return [customer for customer in evaluation.unserved if possible[problem.customer_index[customer]].any()]


def _room(evaluation: Evaluation) -> np.ndarray:
    return np.array([with_rounding(site.capacity) - site.load for site in evaluation.sites])


def _limits_to_raise(problem: Problem, evaluation: Evaluation) -> Iterator[str]:
    if problem.max_sites is not None and len(evaluation.sites) >= problem.max_sites:
        yield "allow more sites"
    if problem.budget < inf:
        yield "raise the budget"
    if any(vehicle.count is not None for vehicle in problem.vehicles):
        yield "allow more vehicles"
    if any(min(vehicle.max_length, vehicle.max_duration) < inf for vehicle in problem.vehicles):
        yield "allow longer routes"
    if problem.vehicles and any(site.capacity < inf for site in evaluation.sites):
        yield "give the sites more capacity"
