"""Seeded random problems whose numbers are far from 1, far from each other, or a hair from a limit."""

from dataclasses import replace
from math import inf

import numpy as np

from engine.problem import Distances, Size
from tests.engine.problems import random_problem


def badly_scaled_problem(seed, **options):
    random = np.random.default_rng([seed, 1])
    problem = random_problem(seed, full=True, customers=int(random.integers(1, 7)), **options)
    for index in sorted(random.choice(len(DISTORTIONS), random.integers(1, 4), replace=False)):
        problem = DISTORTIONS[index](random, problem)
    return problem


def _power(random, low, high):
    return 10.0 ** int(random.integers(low, high + 1))


def _one_changed(random, items, change):
    chosen = random.integers(len(items)) if items else None
    return tuple(change(item) if index == chosen else item for index, item in enumerate(items))


def _with_loads(problem, load):
    return replace(
        problem,
        customers=tuple(replace(c, demand=load(c.demand)) for c in problem.customers),
        sites=tuple(
            replace(site, sizes=tuple(replace(size, capacity=load(size.capacity)) for size in site.sizes))
            for site in problem.sites
        ),
        vehicles=tuple(replace(v, capacity=load(v.capacity)) for v in problem.vehicles),
    )


def _other_unit_of_load(random, problem):
    unit = _power(random, -9, 12)
    problem = replace(problem, access_cost=problem.access_cost / (unit if problem.access_by_demand else 1))
    return _with_loads(problem, lambda amount: amount * unit)


def _loads_a_hair_apart(random, problem):
    hair = _power(random, -9, -5)
    return _with_loads(problem, lambda amount: amount * (1 + hair * random.integers(3)))


def _other_currency(random, problem):
    rate, weights = _power(random, -12, 12), problem.weights
    weights = replace(weights, **{name: rate * weight for name, weight in vars(weights).items()})
    return replace(problem, weights=weights, budget=problem.budget * rate)


def _other_unit_of_travel(random, problem):
    unit = _power(random, -3, 9)

    def converted(table):
        return table and Distances(table.distance * unit, table.duration * unit)

    return replace(
        problem,
        access=converted(problem.access),
        travel=converted(problem.travel),
        access_cost=problem.access_cost / unit,
        customers=tuple(replace(c, service_time=c.service_time * unit) for c in problem.customers),
        sites=tuple(replace(site, radius=site.radius * unit) for site in problem.sites),
        vehicles=tuple(
            replace(
                v,
                distance_cost=v.distance_cost / unit,
                time_cost=v.time_cost / unit,
                max_length=v.max_length * unit,
                max_duration=v.max_duration * unit,
            )
            for v in problem.vehicles
        ),
    )


def _a_site_priced_never(random, problem):
    never = _power(random, 7, 17)
    changes = ({"cost": never}, {"fleet_costs": (1.0, never)}, {"sizes": (Size(5.0), Size(inf, never))})
    change = changes[random.integers(3)]
    return replace(problem, sites=_one_changed(random, problem.sites, lambda site: replace(site, **change)))


def _a_vehicle_priced_never(random, problem):
    change = {"cost": _power(random, 7, 17)}
    return replace(problem, vehicles=_one_changed(random, problem.vehicles, lambda v: replace(v, **change)))


def _dear_sites(random, problem):
    extra = _power(random, 5, 10)
    budget = problem.budget + problem.weights.sites * extra * random.integers(1, 3)
    return replace(
        problem, sites=tuple(replace(s, cost=s.cost + extra) for s in problem.sites), budget=budget
    )


def _big_numbers_for_infinity(random, problem):
    big = _power(random, 8, 15)

    def finite(table):
        return table and Distances(*(np.where(t < inf, t, big) for t in (table.distance, table.duration)))

    problem = replace(problem, access=finite(problem.access), travel=finite(problem.travel))
    problem = replace(problem, budget=problem.budget if problem.budget < inf else big)
    return _with_loads(problem, lambda amount: amount if amount < inf else big)


def _one_odd_demand(random, problem):
    factor = _power(random, -9, 9)
    customers = _one_changed(random, problem.customers, lambda c: replace(c, demand=c.demand * factor))
    return replace(problem, customers=customers)


DISTORTIONS = (
    _other_unit_of_load,
    _loads_a_hair_apart,
    _other_currency,
    _other_unit_of_travel,
    _a_site_priced_never,
    _a_vehicle_priced_never,
    _dear_sites,
    _big_numbers_for_infinity,
    _one_odd_demand,
)
