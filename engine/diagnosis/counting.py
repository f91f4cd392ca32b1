"""Limits that plain sums show cannot be kept."""

from collections.abc import Iterator
from math import ceil, inf

import numpy as np

from engine.diagnosis.wording import at_least, counted, either, money, number, sentence, some, trip
from engine.problem import Measure, Problem, with_rounding, with_tolerance
from engine.reach import Flags, Reach
from engine.result import Obstacle


def site_rules(problem: Problem) -> Iterator[Obstacle]:
    """Conflicts among the sites' own rules, which hold whoever is served."""
    required = [site.label for site in problem.sites if site.status == "required"]
    usable = sum(site.status != "excluded" for site in problem.sites)
    if problem.max_sites is not None and len(required) > problem.max_sites:
        yield Obstacle(
            f"The plan may have {counted(problem.max_sites, 'site')}, but must include {some(required)}.",
            f"Raise the greatest number of sites to {len(required)}, or require fewer.",
        )
    elif problem.max_sites == 0 and problem.customers and problem.objective != "coverage":
        yield Obstacle("The plan may have no site at all.", "Raise the greatest number of sites.")
    if problem.min_sites > usable:
        yield Obstacle(
            f"The plan must have {counted(problem.min_sites, 'site')}, but only {usable} may be used.",
            f"Lower the least number of sites to {usable}, or add or allow more sites.",
        )
    elif (cost := _least_site_cost(problem, problem.min_sites)) > with_rounding(problem.budget):
        yield over_budget(problem, "The sites that must open cost", cost, "require fewer sites")


def totals(reach: Reach) -> Iterator[Obstacle]:
    """Shortfalls in room, vehicles or money, where everyone must be served."""
    problem = reach.problem
    yield from _site_capacity(reach)
    stay_home = reach.comes.sum(axis=1) == 0
    yield from fleet_capacity(reach, problem.demands[stay_home].sum())
    yield from _fleet_range(reach, stay_home)
    if problem.budget < inf and problem.customers:
        cost = _least_site_cost(problem, max(problem.min_sites, 1))
        cost += reach.least_costs(reach.fits).min(axis=1).sum()
        if cost > with_tolerance(problem.budget):
            yield everyone_over_budget(problem, cost)


def fleet_capacity(reach: Reach, demand: float) -> Iterator[Obstacle]:
    """`demand` is the least that vehicles must carry."""
    if not reach.vehicles or any(vehicle.count is None for vehicle in reach.vehicles):
        return
    carried = sum((vehicle.count or 0) * vehicle.capacity for vehicle in reach.vehicles)
    if demand > with_rounding(carried):
        largest = max(vehicle.capacity for vehicle in reach.vehicles)
        more = [f"add at least {counted(ceil((demand - carried) / largest), 'vehicle')}"] if largest else []
        radius = any(0 < site.radius < inf for site in reach.problem.sites)
        wider = ["raise the radius so that more customers come"] if radius else []
        yield Obstacle(
            f"Vehicles must carry at least {number(demand)}, but together they hold {number(carried)}, "
            f"which is {number(demand - carried)} too little.",
            either([*more, "use larger vehicles", *wider]),
        )


def everyone_over_budget(problem: Problem, cost: float) -> Obstacle:
    cure = "choose the coverage objective to serve as many as the budget allows"
    return over_budget(problem, "Serving everyone costs", cost, cure)


def over_budget(problem: Problem, what: str, cost: float, cure: str) -> Obstacle:
    return Obstacle(
        f"{what} at least {money(cost)}, which is {money(cost - problem.budget)} "
        f"above the budget of {number(problem.budget)}.",
        either([f"raise the budget to {at_least(ceil(cost * 100 - 1e-6) / 100)} or more", cure]),
    )


def _least_site_cost(problem: Problem, count: int) -> float:
    def costs(status: str) -> list[float]:
        return sorted(
            s.cost + min(size.cost for size in s.sizes) for s in problem.sites if s.status == status
        )

    required = costs("required")
    return problem.weights.sites * sum(required + costs("candidate")[: max(count - len(required), 0)])


def _site_capacity(reach: Reach) -> Iterator[Obstacle]:
    problem, demand = reach.problem, reach.problem.demands.sum()
    sites = sorted(problem.sites, key=lambda site: (site.status != "required", -site.capacity))
    held = np.cumsum([0, *(site.capacity for site in sites if site.status != "excluded")])
    most = len(held) - 1 if problem.max_sites is None else min(problem.max_sites, len(held) - 1)
    if demand <= with_rounding(held[most]) or not most:  # with no site at all, room is not what is lacking
        return
    needed = int(np.searchsorted(held, demand))
    if needed < len(held):
        sites_hold, cure = f"{counted(most, 'site')} can hold at most", f"allow at least {needed} sites"
    elif excluded := [site.label for site in sites if site.status == "excluded"]:
        sites_hold, cure, most = (
            "the sites that are not excluded hold",
            f"allow {some(excluded)}",
            len(held) - 1,
        )
    else:
        sites_hold, cure, most = "all the sites together hold", "add sites", len(held) - 1
    short = number(demand - held[most])
    yield Obstacle(
        f"The total demand is {number(demand)}, but {sites_hold} {number(held[most])}, "
        f"which is {short} too little.",
        either([cure, f"raise the capacities by {short} in all"]),
    )


def _fleet_range(reach: Reach, visited: Flags) -> Iterator[Obstacle]:
    vehicles, units = reach.vehicles, reach.problem.units
    if not vehicles or any(vehicle.count is None for vehicle in vehicles):
        return
    limits: tuple[tuple[Measure, str, float], ...] = (
        ("distance", "longest route", sum((v.count or 0) * v.max_length for v in vehicles)),
        ("duration", "longest shift", sum((v.count or 0) * v.max_duration for v in vehicles)),
    )
    for measure, name, available in limits:
        needed = reach.shortest_arrivals(measure)[visited].sum() if available < inf else 0
        if needed > with_tolerance(available) + 1e-9 * len(visited):
            yield Obstacle(
                f"The visits need at least {trip(units, measure, needed)} in all, but the {name} "
                f"allows the whole fleet {trip(units, measure, available)}.",
                sentence(f"add vehicles, or raise the {name}"),
            )
