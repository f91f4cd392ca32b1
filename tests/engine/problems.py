"""Small problems for tests: seeded random ones, and ones laid out on a plane."""

from dataclasses import replace
from math import inf

import numpy as np

from engine.problem import Customer, Distances, Problem, Site, Size, VehicleType, Weights

OBJECTIVES = ("cost", "sites", "center", "coverage")


def random_problem(seed, *, full=False, vehicles=True, objective=None, customers=None, sites=None):
    """Up to 8 customers, with asymmetric and missing distances that break the triangle inequality.

    By default it is least cost with one vehicle type and one size per site. With `full`, every objective
    and option is drawn too, each independently of the others. Some of the problems have no feasible plan.
    """
    random = np.random.default_rng(seed)
    n = customers or int(random.choice([1, 2, 3, 4, 5, 5, 6, 6, 7, 7, 8, 8]))
    m = sites or int(random.choice([1, 2, 2, 3, 3, 4, 4]))
    people = tuple(_customer(random, f"C{i}") for i in range(1, n + 1))
    demand = sum(customer.demand for customer in people)
    points = random.uniform(0, 40, (m + n, 2))
    straight = np.hypot(*(axis[:, None] - axis for axis in points.T))
    travel = _distances(random, straight)
    np.fill_diagonal(travel.distance, 0)
    np.fill_diagonal(travel.duration, 0)
    types = int(random.choice([1, 2, 2, 3])) if full else 1
    least = _maybe(random, 0.2, int(random.integers(1, m + 1)), 0)
    problem = Problem(
        customers=people,
        sites=tuple(_site(random, f"S{i}", demand / m, full, vehicles) for i in range(1, m + 1)),
        access=_distances(random, straight[m:, :m]),
        travel=travel if vehicles else None,
        vehicles=tuple(_vehicle(random, f"V{i}", full) for i in range(1, types + 1)) if vehicles else (),
        weights=Weights(
            *(float(random.choice(weights)) for weights in ([0, 1, 1, 4], [0, 1, 1, 1, 2], [0, 0.5, 3]))
        ),
        min_sites=least,
        max_sites=_maybe(random, 0.3, int(random.integers(max(least, 1), m + 1)), None),
    )
    if full:
        problem = _with_goal(random, problem, objective or OBJECTIVES[random.integers(4)])
    return replace(problem, objective=objective or problem.objective)


def plane_problem(sites, customers, *, site=None, demand=1.0, **options):
    """Straight-line travel between (x, y) points. `site` is the pattern for every site, or a list."""
    points = np.array([*sites, *customers], dtype=float)
    distance = np.hypot(*(axis[:, None] - axis for axis in points.T))
    access = distance[len(sites) :, : len(sites)].copy()
    patterns = site if isinstance(site, list) else [site or Site("")] * len(sites)
    demands = np.broadcast_to(demand, len(customers))
    return Problem(
        customers=tuple(Customer(f"C{i}", float(amount)) for i, amount in enumerate(demands, 1)),
        sites=tuple(replace(pattern, id=f"S{i}") for i, pattern in enumerate(patterns, 1)),
        access=Distances(access, access),
        travel=Distances(distance, distance),
        **{"vehicles": (VehicleType(),), **options},
    )


def town(customers=120, sites=12, seed=0, **options):
    random = np.random.default_rng(seed)
    defaults = {
        "site": Site("", cost=80, sizes=(Size(customers),), radius=8),
        "demand": random.integers(1, 6, customers),
        "vehicles": (VehicleType(capacity=30, cost=10),),
    }
    places = random.uniform(0, 100, (sites + customers, 2))
    return plane_problem(places[:sites], places[sites:], **defaults | options)


def _maybe(random, chance, value, otherwise):
    return value if random.random() < chance else otherwise


def _whole(random, low, high):
    return float(round(random.uniform(low, high)))


def _distances(random, straight):
    distance = np.round(straight * random.uniform(0.6, 1.8, straight.shape), 1)
    duration = np.round(distance * random.uniform(0.5, 1.5, straight.shape), 1)
    missing = random.random(straight.shape) < random.choice([0, 0.1, 0.25])
    return Distances(np.where(missing, inf, distance), np.where(missing, inf, duration))


def _customer(random, name):
    return Customer(
        name, _maybe(random, 0.05, 0.0, _whole(random, 1, 9)), _maybe(random, 0.5, 0.0, _whole(random, 1, 8))
    )


def _site(random, name, share, full, vehicles):
    cost = _whole(random, 0, 60)
    sizes = (Size(_maybe(random, 0.6, _whole(random, share, 2.5 * share + 4), inf)),)
    radius = _maybe(random, 0.6, _whole(random, 5, 30), 0.0) if vehicles else _whole(random, 25, 70)
    status = str(random.choice(["candidate", "required", "excluded"], p=[0.8, 0.13, 0.07]))
    site = Site(name, cost, sizes, _maybe(random, 0.05, inf, radius), status=status)
    if not full:
        return site
    others = tuple(
        Size(_whole(random, 0.3 * share, 3 * share), _whole(random, -cost / 2, 30))
        for _ in range(random.choice([0, 1, 2]))
    )
    steps = random.integers(0, 30, random.choice([0, 0, 1, 2, 3]))
    return replace(
        site,
        sizes=sizes + others,
        fleet_costs=tuple(np.cumsum(steps, dtype=float).tolist()),
        radius_measure=_maybe(random, 0.3, "duration", "distance"),
    )


def _vehicle(random, name, full):
    return VehicleType(
        name,
        capacity=_maybe(random, 0.7, _whole(random, 8, 25), inf),
        cost=_maybe(random, 0.5, _whole(random, 1, 30), 0.0),
        distance_cost=float(random.choice([0, 0.5, 1, 1, 2])),
        time_cost=float(random.choice([0, 0, 0.5, 1])),
        max_length=_maybe(random, 0.4, _whole(random, 55, 130), inf),
        max_duration=_maybe(random, 0.4, _whole(random, 60, 150), inf),
        count=_maybe(random, 0.45 if full else 0, int(random.integers(0, 4)), None),
    )


def _with_goal(random, problem, objective):
    weights, n = problem.weights, len(problem.customers)
    usual_cost = 60 * weights.sites + n * (
        25 * weights.routing * bool(problem.vehicles) + 10 * weights.access
    )
    budget = _whole(random, 0.2 * usual_cost, usual_cost) * (1 if objective == "coverage" else 3)
    return replace(
        problem,
        objective=objective,
        access_cost=float(random.choice([1, 1, 0.25])),
        access_by_demand=_maybe(random, 0.4, True, False),
        trip_measure=_maybe(random, 0.5, "duration", "distance"),
        budget=_maybe(random, 0.85 if objective == "coverage" else 0.3, budget, inf),
    )
