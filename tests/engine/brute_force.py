"""The true optimum of a small problem, by trying every route and every split of the customers.

It shares no code with the solvers or the evaluator. A set of customers is a bit mask, and a table is an array
with the least cost of serving exactly each set.
"""

from bisect import bisect_left
from collections import defaultdict
from functools import cache
from itertools import permutations
from math import inf

import numpy as np


def brute_force(problem):
    """The best `Evaluation.rank` of any feasible plan, or None where there is none."""
    routes = {(s, v): _routes(problem, s, v) for s in range(len(problem.sites)) for v in problem.vehicles}
    if problem.objective == "center":
        return _shortest_worst_trip(problem, routes)
    tables = _plans(problem, routes, inf)
    demand = _members(len(problem.customers)) @ [customer.demand for customer in problem.customers]
    ranks = [
        ({"cost": table[mask], "sites": sites, "coverage": -demand[mask]}[problem.objective], table[mask])
        for sites, table in tables
        for mask in (range(len(table)) if problem.objective == "coverage" else [-1])
        if table[mask] < inf
    ]
    return _least(ranks)


def _least(ranks):
    if not ranks:
        return None
    first = min(ranks)[0]
    return float(first), float(min(cost for objective, cost in ranks if objective <= first + 1e-9))


def _shortest_worst_trip(problem, routes):
    def cost(limit):
        return min((table[-1] for _, table in _plans(problem, routes, limit)), default=inf)

    walks = getattr(problem.access, problem.trip_measure).ravel()
    trips = np.unique(np.concatenate([[0], walks[walks < inf], *(rides for _, _, rides in routes.values())]))
    first = bisect_left(trips, True, key=lambda limit: cost(limit) < inf)
    return None if first == len(trips) else (float(trips[first]), float(cost(trips[first] + 1e-9)))


def _within(amount, limit):
    return (amount < inf) & (amount <= limit * (1 + 1e-7))


def _holds(amount, limit):
    return (amount < inf) & (amount <= limit * (1 + 1e-12))


@cache
def _members(n):
    return (np.arange(2**n)[:, None] >> np.arange(n)) & 1


@cache
def _orders(n):
    return [np.array(list(permutations(range(n), stops))) for stops in range(1, n + 1)]


@cache
def _splits(size):
    pairs = np.array([(whole, part) for whole in range(size) for part in range(size) if part & whole == part])
    return pairs[:, 1], pairs[:, 0] ^ pairs[:, 1], np.searchsorted(pairs[:, 0], np.arange(size))


def _join(first, second):
    part, rest, starts = _splits(len(first))
    return np.minimum.reduceat(first[part] + second[rest], starts)


def _routes(problem, site, vehicle):
    """The set, cost and longest ride of every feasible route."""
    demand = np.array([customer.demand for customer in problem.customers])
    service = np.array([customer.service_time for customer in problem.customers])
    found = []
    for orders in _orders(len(problem.customers)):
        orders = orders[_holds(demand[orders].sum(1), vehicle.capacity)]
        path = np.pad(orders + len(problem.sites), ((0, 0), (1, 1)), constant_values=site)
        lengths = problem.travel.distance[path[:, :-1], path[:, 1:]].astype(float)
        times = problem.travel.duration[path[:, :-1], path[:, 1:]].astype(float)
        times[:, 1:] += service[orders]
        fits = _within(lengths.sum(1), vehicle.max_length) & _within(times.sum(1), vehicle.max_duration)
        lengths, times = lengths[fits], times[fits]
        cost = vehicle.cost + vehicle.distance_cost * lengths.sum(1) + vehicle.time_cost * times.sum(1)
        rides = (lengths if problem.trip_measure == "distance" else times)[:, 1:].sum(1)
        found.append(((1 << orders[fits]).sum(1), problem.weights.routing * cost, rides))
    return tuple(np.concatenate(column) for column in zip(*found, strict=True))


def _covering(problem, index, trip_limit):
    site = problem.sites[index]
    table = np.zeros(1)
    for row, customer in enumerate(problem.customers):
        trip = {
            measure: float(getattr(problem.access, measure)[row, index])
            for measure in ("distance", "duration")
        }
        comes = site.radius > 0 and _within(trip[site.radius_measure], site.radius)
        rate = (
            problem.weights.access
            * problem.access_cost
            * (customer.demand if problem.access_by_demand else 1)
        )
        cost = rate * trip["distance"] if comes and trip[problem.trip_measure] <= trip_limit else inf
        table = np.concatenate([table, table + cost])
    return table


def _keep(tables, key, table):
    if table.min() < inf:
        tables[key] = np.minimum(tables[key], table)


def _one_site(problem, index, routes, trip_limit):
    """The tables of one open site, by how many vehicles of each scarce type it uses."""
    site, n = problem.sites[index], len(problem.customers)
    fleets = {(0, ()): _covering(problem, index, trip_limit)}
    for vehicle in problem.vehicles:
        masks, costs, rides = routes[index, vehicle]
        single = np.full(2**n, inf)
        np.minimum.at(single, masks[rides <= trip_limit], costs[rides <= trip_limit])
        grown = defaultdict(lambda: inf)
        for (total, scarce), table in fleets.items():
            for used in range(1 + (n - total if vehicle.count is None else vehicle.count)):
                _keep(grown, (total + used, (*scarce, 0 if vehicle.count is None else used)), table)
                table = _join(table, single)
        fleets = grown
    load = _members(n) @ [customer.demand for customer in problem.customers]
    building = np.min([np.where(_holds(load, size.capacity), size.cost, inf) for size in site.sizes], axis=0)
    tables = defaultdict(lambda: inf)
    for (total, scarce), table in fleets.items():
        cost = problem.weights.sites * (
            site.cost + site.fleet_cost(total) + np.where(building < inf, building, 0)
        )
        _keep(tables, scarce, np.where(building < inf, table + cost, inf))
    return tables


def _plans(problem, routes, trip_limit):
    """Each allowed number of open sites, with its table."""
    nobody = np.where(np.arange(2 ** len(problem.customers)) == 0, 0, inf)
    tables = {(0, (0,) * len(problem.vehicles)): nobody}
    for index, site in enumerate(problem.sites):
        if site.status == "excluded":
            continue
        grown = defaultdict(lambda: inf, {} if site.status == "required" else tables)
        for here, own in _one_site(problem, index, routes, trip_limit).items():
            for (sites, elsewhere), table in tables.items():
                used = tuple(a + b for a, b in zip(here, elsewhere, strict=True))
                if all(count <= (v.count or 0) for count, v in zip(used, problem.vehicles, strict=True)):
                    _keep(grown, (sites + 1, used), _join(table, own))
        tables = grown
    most = inf if problem.max_sites is None else problem.max_sites
    return [
        (sites, np.where(_holds(table, problem.budget), table, inf))
        for (sites, _), table in tables.items()
        if problem.min_sites <= sites <= most
    ]
