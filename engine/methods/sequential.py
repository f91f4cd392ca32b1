"""Sites first, routes second: the usual practice that joint planning is measured against (Selcuk, chapter 3).

Pricing each visit as a trip of its own would open far too many sites and flatter the joint plan. So a visit
is priced as a careful planner would: its share of a full vehicle's radial trip, and one leg to the next stop.
"""

from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from engine.default import solve_by_default
from engine.greedy import offer_greedy_plan
from engine.location import as_location
from engine.methods.locating import locate
from engine.methods.stage import Stage, with_sites
from engine.plan import Plan, Route
from engine.problem import Problem, VehicleType, with_tolerance
from engine.reach import Reach, Table
from engine.result import Obstacle, Result
from engine.run import Run
from engine.search import find_plans

LOCATING = 1 / 3  # the most of a time limit that choosing sites may take
_COMES = -1  # in place of a vehicle type


class _Routing(Stage):
    def offer(self, plan: Plan) -> bool:
        if kept := super().offer(plan):
            self.whole.offer(plan)
        return kept

    def report(self, stage: str, fraction: float | None = None) -> None:
        self.whole.report("Routing from the chosen sites", fraction)


def sequential(run: Run, start: Plan | None) -> Result:
    """The start plan is not used: its sites were chosen with the routes in mind."""
    problem = run.problem
    if not problem.vehicles:
        return solve_by_default(run, None)
    first = _one_trip_each(run, strict=True) or _one_trip_each(run, strict=False)
    if first is None:
        return run.result()
    routing = _Routing(run, with_sites(problem, first.sites), 1, run.effort.iterations)
    find_plans(routing, first)
    if not routing.plan:
        offer_greedy_plan(routing)
    run.iterations = routing.iterations
    if run.plan or run.over:
        return run.result()
    failure = Obstacle(
        f"No routes within the limits were found from the sites chosen first ({', '.join(first.sites)}).",
        "Use the joint search, which chooses sites with their routes in mind.",
    )
    return run.result(obstacles=(failure,))


def _one_trip_each(run: Run, strict: bool) -> Plan | None:
    """The radial optimum. If not `strict`, it allows visits that need a detour, and ignores the budget."""
    problem = run.problem
    costs, trips, ways = _cheapest_ways(problem, detours=not strict)
    budget = problem.budget if strict and problem.objective != "cost" else inf
    located = locate(run, replace(as_location(problem, costs, trips), budget=budget), LOCATING)
    if located is None:
        return None
    covered, routes = {}, []
    for customer, site in located.covered.items():
        way = ways[problem.customer_index[customer], problem.site_index[site]]
        if way == _COMES:
            covered[customer] = site
        else:
            routes.append(Route(site, problem.vehicles[way].name, (customer,)))
    return Plan(located.sites, covered, tuple(routes))


def _cheapest_ways(problem: Problem, detours: bool) -> tuple[Table, Table, NDArray[np.int_]]:
    """For each customer and site: the cost, the customer's own trip, and the type of vehicle if any."""
    assert problem.travel is not None
    reach, sites, measure = Reach(problem), len(problem.sites), problem.trip_measure
    visits, ways = np.full(reach.fits.shape, inf), np.zeros(reach.fits.shape, int)
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.count != 0:
            costs = _visit_costs(reach, vehicle, detours)
            ways[costs < visits] = index
            visits = np.minimum(visits, costs)
    walks = problem.access.measured_in(measure)
    rides = problem.travel.measured_in(measure)[sites:, :sites] + reach.service[:, None] * (
        measure != "distance"
    )
    rides = np.minimum(rides, reach.round_trips(measure, detours))
    better = walks <= rides if problem.objective == "center" else problem.cover_costs <= visits
    comes = problem.within_radius & (better | np.isinf(visits))
    costs = np.where(comes, problem.cover_costs, visits)
    trips = np.where(np.isinf(costs), inf, np.where(comes, walks, rides))
    return costs, trips, np.where(comes, _COMES, ways)


def _visit_costs(reach: Reach, vehicle: VehicleType, detours: bool) -> Table:
    """A visit takes the share of a vehicle that its load, its length or its time does, whichever is most."""
    problem = reach.problem
    length, time = reach.round_trips("distance", detours), reach.round_trips("duration", detours)
    leg, stop = reach.shortest_arrivals("distance")[:, None], reach.shortest_arrivals("duration")[:, None]
    possible = reach.carries(vehicle)[:, None] & np.isfinite(length + time)
    possible &= (length <= with_tolerance(vehicle.max_length)) & (
        time <= with_tolerance(vehicle.max_duration)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        by_load = np.fmax(problem.demands / vehicle.capacity, 1 / max(len(problem.customers), 1))[:, None]
        by_length = leg / (vehicle.max_length - length + leg)
        by_time = stop / (vehicle.max_duration - time + stop)
        share = np.fmax(by_load, np.fmax(by_length, by_time)).clip(max=1)
        trip = vehicle.cost + vehicle.distance_cost * length + vehicle.time_cost * time
        onward = vehicle.distance_cost * leg + vehicle.time_cost * stop
        return np.where(possible, problem.weights.routing * (share * trip + (1 - share) * onward), inf)
