"""Routes are joined into the work of one site, and sites into a plan."""

from bisect import bisect_left
from collections.abc import Iterator
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import cache
from math import inf, prod

import numpy as np

from engine.evaluate import evaluate
from engine.location.tidy import send_to_nearest
from engine.plan import Plan
from engine.problem import SUM_SLACK, Problem, Site, with_rounding
from engine.run import Run
from engine.tiny.routes import Routes
from engine.tiny.tables import Counts, Table, Tables, cheapest, combined, idle, joined, subset_sums

MOST_CUSTOMERS = 10
MOST_WORK = 5e8  # in splits of a set: a second or two
WORK_OF_A_JOIN, WORK_OF_A_RIDE = 3_000, 300  # beside its splits; for each set and first stop


def is_tiny(problem: Problem) -> bool:
    customers, sites = len(problem.customers), sum(site.status != "excluded" for site in problem.sites)
    if not 0 < customers <= MOST_CUSTOMERS:
        return False
    fleets = prod((count + 1) * (count + 2) // 2 for count in _scarce(problem))
    joins = fleets * (1 + _most_counted(problem) / 2) + len(problem.vehicles) * customers**2 / 2
    rides = WORK_OF_A_RIDE * customers * 2**customers * bool(problem.vehicles)
    return sites * (joins * (3**customers + WORK_OF_A_JOIN) + rides) <= MOST_WORK


def offer_optimum(run: Run) -> bool:
    """Give the run the best plan that there is, unless it is stopped. Say whether none can exist."""
    try:
        plan = _Optimum(run).find()
    except CancelledError:
        return False
    if plan and evaluate(run.problem, plan).beats(run.evaluation) and run.offer(plan):
        send_to_nearest(run)
    return plan is None and run.plan is None


def _scarce(problem: Problem) -> Counts:
    """The number of vehicles of each type, or 0 where there are too many to run out."""
    counts = (vehicle.count or 0 for vehicle in problem.vehicles)
    return tuple(count if count < len(problem.customers) else 0 for count in counts)


def _most_counted(problem: Problem) -> int:
    """The most sites worth opening, or 0 where their number does not matter."""
    if problem.objective != "sites" and not problem.min_sites and problem.max_sites is None:
        return 0
    useful = len(problem.customers) + sum(site.status == "required" for site in problem.sites)
    return min(max(useful, problem.min_sites), len(problem.sites), problem.max_sites or len(problem.sites))


class _Optimum:
    """A table's first count is of sites, or within one site of routes. The others are of scarce vehicles."""

    def __init__(self, run: Run) -> None:
        self._run, self._problem = run, (problem := run.problem)
        self._customers, self._scarce = len(problem.customers), _scarce(problem)
        self._none = (0,) * (1 + len(self._scarce))
        self._loads = subset_sums(problem.demands)
        self._walks = problem.access.measured_in(problem.trip_measure).astype(float)
        self._usable = [index for index, site in enumerate(problem.sites) if site.status != "excluded"]
        self._routes = {site: Routes(problem, site) for site in self._usable if problem.vehicles}

    def find(self) -> Plan | None:
        if self._problem.objective != "center":
            return self._best(inf)
        rides = (routes.rides for routes in self._routes.values())
        trips = np.unique(np.concatenate([self._walks[self._problem.within_radius], *rides])).tolist()
        best = cache(lambda rank: self._best(with_rounding(trips[rank])))
        low, high = 0, len(trips)
        if known := self._run.evaluation:  # which is seldom beaten, so look just below it first
            high = bisect_left(trips, known.objective * (1 - 2 * SUM_SLACK))
            low = 0 if high and best(high - 1) else high
        rank = bisect_left(range(len(trips)), True, low, high, key=lambda rank: best(rank) is not None)
        return best(rank) if rank < len(trips) else None

    def _best(self, longest_trip: float) -> Plan | None:
        problem, tables = self._problem, self._whole_plans(longest_trip)
        allowed = range(
            problem.min_sites, 1 + (len(problem.sites) if problem.max_sites is None else problem.max_sites)
        )
        keys = [counts for counts in tables if counts[0] in allowed]
        costs = np.array([tables[counts].costs for counts in keys]).reshape(len(keys), len(self._loads))
        if problem.objective != "coverage":
            costs[:, :-1] = inf
        rows, masks = np.nonzero(np.isfinite(costs) & (costs <= with_rounding(problem.budget)))
        if not len(rows):
            return None
        lacking = self._loads[masks] < self._loads[masks].max() * (1 - SUM_SLACK)
        sites = np.array(keys)[rows, 0] * (problem.objective == "sites")
        best = np.lexsort((costs[rows, masks], sites, lacking))[0]
        return tables[keys[rows[best]]].plan(int(masks[best]))

    def _whole_plans(self, longest_trip: float) -> Tables:
        most, closed = _most_counted(self._problem), (self._none, idle(self._customers))
        tables = dict([closed])
        for index in self._usable:
            if self._run.stop.is_set():
                raise CancelledError
            site = self._problem.sites[index]
            opened = [
                ((min(most, 1), *vehicles), self._built(site, size, routes, table))
                for (routes, *vehicles), table in self._services(index, longest_trip).items()
                for size in range(len(site.sizes))
            ]
            choices = cheapest(opened if site.status == "required" else [closed, *opened])
            tables = combined(tables, choices, (most, *self._scarce))
        return tables

    def _built(self, site: Site, size: int, routes: int, table: Table) -> Table:
        cost = self._problem.weights.sites * (site.cost + site.sizes[size].cost + site.fleet_cost(routes))
        costs = np.where(self._loads <= with_rounding(site.sizes[size].capacity), table.costs + cost, inf)
        return Table(costs, lambda mask: replace(table.plan(mask), sites={site.id: size}))

    def _services(self, site: int, longest_trip: float) -> Tables:
        """What one site can do, whatever its size."""
        tables = {self._none: self._covers(site, longest_trip)}
        for kind in range(len(self._scarce)):
            fleets = cheapest(self._fleets(site, kind, longest_trip))
            tables = combined(tables, fleets, (self._customers, *self._scarce))
        return tables

    def _covers(self, site: int, longest_trip: float) -> Table:
        problem = self._problem

        def plan(mask: int) -> Plan:
            coming = (customer for bit, customer in enumerate(problem.customers) if mask >> bit & 1)
            return Plan(covered={customer.id: problem.sites[site].id for customer in coming})

        near = self._walks[:, site] <= longest_trip
        return Table(subset_sums(np.where(near, problem.cover_costs[:, site], inf)), plan)

    def _fleets(self, site: int, kind: int, longest_trip: float) -> Iterator[tuple[Counts, Table]]:
        """None, one, two or more routes of one type of vehicle."""
        vehicle, priced = self._problem.vehicles[kind], bool(self._problem.sites[site].fleet_costs)
        route, table = self._routes[site].table(vehicle, longest_trip), idle(self._customers)
        yield self._none, table
        for routes in range(1, 1 + (0 if vehicle.count == 0 else self._scarce[kind] or self._customers)):
            table = joined(table, route)
            used = (routes if other == kind and count else 0 for other, count in enumerate(self._scarce))
            yield (routes * priced, *used), table
