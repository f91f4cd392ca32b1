"""What to tell a planner when a solver ends with no plan and no simple cause."""

from math import inf

import numpy as np

from engine.diagnosis.attempt import Attempt
from engine.diagnosis.customers import Hindrances
from engine.diagnosis.wording import counted, listed, number
from engine.plan import Plan
from engine.problem import Problem
from engine.reach import Reach
from engine.result import Obstacle

STOPPED = Obstacle("The run was stopped before it had a plan.", "Let it run for longer.")


def explain_failure(problem: Problem, nearest: Plan | None, proved: bool = False) -> tuple[Obstacle, ...]:
    """The limits in the way, then what the nearest attempt lacks, then the customers who are hard to reach.

    `proved` says that a solver has ruled out every plan, so that more time would not help.
    """
    attempt = Attempt(problem, nearest) if nearest else None
    in_play, met = _limits(problem), attempt.limits_met() if attempt else set()
    limits = [words for limit, words in in_play.items() if limit in met] or list(in_play.values())
    which = f" within {listed(limits)}" if limits else " on the roads that exist"
    loosen = "Loosen one of these limits" if len(limits) > 1 else "Loosen this limit"
    loosen = loosen if limits else "Check the customers below, or add sites near them"
    if proved and len(limits) < len(in_play):  # the proof is of all the limits together
        opening = Obstacle(
            f"No plan can serve everyone. The nearest runs into {listed(limits)}.", f"{loosen}."
        )
    elif proved:
        opening = Obstacle(f"No plan can serve everyone{which}.", f"{loosen}.")
    else:
        opening = Obstacle(
            f"No plan was found that serves everyone{which}, though one may exist.",
            f"{loosen}, or allow more time.",
        )
    return (opening, *(attempt.obstacles() if attempt else ()), *_hard_to_reach(problem))


def _limits(problem: Problem) -> dict[str, str]:
    """The limits that are set and could bind, each with its words."""
    demand, vehicles = problem.demands.sum(), problem.vehicles
    usable = [site for site in problem.sites if site.status != "excluded"]
    most = len(usable) if problem.max_sites is None else problem.max_sites
    few = any(v.count is not None and v.count < len(problem.customers) for v in vehicles)
    limits = {
        "count": ("the number of vehicles", few),
        "max_sites": (f"the limit of {counted(most, 'site')}", most < len(usable)),
        "budget": (f"the budget of {number(problem.budget)}", problem.budget < inf),
        "site_capacity": ("the sites' capacities", any(site.capacity < demand for site in usable)),
        "radius": ("the radius", not vehicles and not problem.within_radius.all()),
        "capacity": ("the vehicle capacity", any(vehicle.capacity < demand for vehicle in vehicles)),
        "max_length": ("the longest route", any(vehicle.max_length < inf for vehicle in vehicles)),
        "max_duration": ("the longest shift", any(vehicle.max_duration < inf for vehicle in vehicles)),
    }
    return {limit: words for limit, (words, applies) in limits.items() if applies}


def _hard_to_reach(problem: Problem) -> tuple[Obstacle, ...]:
    reach = Reach(problem)
    hard = ~reach.serves.any(axis=1) & (problem.objective != "coverage")
    return Hindrances(reach).obstacles(np.flatnonzero(hard).tolist())
