"""A plain plan in one pass, with nothing to compile: for a run that ends before it has found any."""

from collections.abc import Iterator
from math import inf

import numpy as np
from numpy.typing import NDArray

from engine.plan import Plan, Route
from engine.problem import Problem, VehicleType, with_rounding, with_tolerance
from engine.reach import Reach
from engine.run import Run

Indices = NDArray[np.intp]


def offer_greedy_plan(run: Run) -> None:
    """Where customers are optional, ever fewer are served until the plan keeps to the budget."""
    problem, reach = run.problem, Reach(run.problem)
    choices = reach.serves.sum(axis=1)
    wanted = np.lexsort((-problem.demands, choices))  # the hardest to place come first
    wanted = wanted[choices[wanted] > 0]
    while not run.offer(_serving(reach, wanted)) and problem.objective == "coverage" and len(wanted):
        wanted = wanted[len(wanted) // 2 + 1 :]


def _serving(reach: Reach, wanted: Indices) -> Plan:
    problem, homes = reach.problem, _homes(reach, wanted)
    served = np.flatnonzero(homes >= 0)
    comes = reach.comes[served, homes[served]]
    loads = np.bincount(homes[served], problem.demands[served], len(problem.sites))
    return Plan(
        {problem.sites[s].id: problem.sites[s].cheapest_size(loads[s]) for s in _opened(problem, homes)},
        {problem.customers[c].id: problem.sites[homes[c]].id for c in served[comes]},
        tuple(greedy_routes(reach, homes, served[~comes])),
    )


def _homes(reach: Reach, wanted: Indices) -> Indices:
    """Each goes to the nearest open site with room, or else opens one. Coming is better than a visit."""
    problem = reach.problem
    most = len(problem.sites) if problem.max_sites is None else problem.max_sites
    opened = np.isin(np.arange(len(problem.sites)), reach.covering_sites(wanted)[:most])
    trips = reach.round_trips("distance") if reach.vehicles else problem.access.distance
    homes, loads = np.full(len(problem.customers), -1), np.zeros(len(problem.sites))
    for customer in wanted:
        demand, comes = problem.demands[customer], reach.comes[customer]
        fits = reach.serves[customer] & (loads + demand <= with_rounding(reach.capacities))  # type: ignore[arg-type]
        for choices in (fits & opened & comes, fits & opened, fits & (opened.sum() < most)):
            if choices.any():
                homes[customer] = site = np.flatnonzero(choices)[trips[customer, choices].argmin()]
                loads[site], opened[site] = loads[site] + demand, True
                break
    return homes


def _opened(problem: Problem, homes: Indices) -> list[int]:
    """The sites in use or required, and the cheapest others up to the least number."""
    sites = problem.sites
    needed = {*homes[homes >= 0].tolist(), *(s for s, site in enumerate(sites) if site.status == "required")}
    spare = [s for s, site in enumerate(sites) if site.status == "candidate" and s not in needed]
    spare.sort(key=lambda s: sites[s].cost + min(size.cost for size in sites[s].sizes))
    return sorted([*needed, *spare[: max(problem.min_sites - len(needed), 0)]])


def greedy_routes(reach: Reach, homes: Indices, visited: Indices) -> Iterator[Route]:
    """Each route takes whichever vehicle that is left makes the most stops."""
    problem = reach.problem
    left = {vehicle: vehicle.count or inf for vehicle in reach.vehicles}
    for site in np.unique(homes[visited]).tolist():
        waiting = visited[homes[visited] == site]
        while len(waiting):
            tours = {v: _nearest_first(reach, site, v, waiting) for v, count in left.items() if count}
            if not any(tours.values()):
                break
            vehicle, stops = max(tours.items(), key=lambda tour: len(tour[1]))
            yield Route(problem.sites[site].id, vehicle.name, tuple(problem.customers[c].id for c in stops))
            waiting, left[vehicle] = np.setdiff1d(waiting, stops, assume_unique=True), left[vehicle] - 1


def _nearest_first(reach: Reach, site: int, vehicle: VehicleType, waiting: Indices) -> list[int]:
    """Drive on to the nearest customer, while there is one from whom the way home is within limits."""
    travel, points = reach.problem.travel, len(reach.problem.sites) + waiting
    assert travel is not None
    demands, service = reach.problem.demands[waiting], reach.service[waiting]
    spare_length, spare_time = (
        min(with_tolerance(limit), np.finfo(float).max) - legs[points, site].astype(float)
        for limit, legs in ((vehicle.max_length, travel.distance), (vehicle.max_duration, travel.duration))
    )
    stops: list[int] = []
    here, load, length, time = site, 0.0, 0.0, 0.0
    while True:
        lengths = length + travel.distance[here, points].astype(float)
        times = time + service + travel.duration[here, points]
        fits = (
            (load + demands <= with_rounding(vehicle.capacity))
            & (lengths <= spare_length)
            & (times <= spare_time)
        )
        fits[stops] = False
        if not fits.any():
            return list(waiting[stops])
        stops.append(stop := int(np.where(fits, lengths, inf).argmin()))
        here, load, length, time = points[stop], load + demands[stop], lengths[stop], times[stop]
