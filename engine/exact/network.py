"""The problem as pricing sees it: for each fleet, a graph of its site (point 0) and the customers."""

from collections.abc import Iterator
from math import inf

import numpy as np

from engine.exact.labels import Floats
from engine.exact.routes import Flags, Routes, joined
from engine.location.question import Question
from engine.plan import Plan, Route
from engine.problem import Problem, VehicleType, with_rounding, with_tolerance

_NOTHING = 1e-30  # stands for a limit of 0, as limits are divided by


class Network:
    """A fleet is one vehicle type at one site. `costs` and `allowed` go by fleet, tail and head."""

    def __init__(self, question: Question) -> None:
        problem = self.problem = question.problem
        self.points = len(problem.customers) + 1
        self.demands = np.append(0, problem.demands)
        self.fleets = [
            (index, vehicle)
            for index, site in enumerate(problem.sites)
            for vehicle in problem.vehicles
            if site.status != "excluded" and vehicle.count != 0
        ]
        self.site = np.array([site for site, _ in self.fleets], dtype=int)
        self.better_covered = (
            question.allowed & (problem.cover_costs == 0) & _never_a_shortcut(problem)[:, None]
        )
        self.costs = np.zeros((len(self.fleets), self.points, self.points))
        self.allowed = np.zeros(self.costs.shape, dtype=bool)
        self.use: list[Floats] = []
        self.need_to_finish: list[Floats] = []
        self.need_to_arrive: list[Floats] = []
        for fleet in range(len(self.fleets)):
            self._add(fleet, question)

    def routes_of(self, plan: Plan) -> Routes:
        problem = self.problem
        fleets = {(problem.sites[site].id, vehicle.name): f for f, (site, vehicle) in enumerate(self.fleets)}
        return joined(
            *(
                Routes(
                    np.array([fleets[route.site, route.vehicle]]),
                    np.array([[0, *(problem.customer_index[stop] + 1 for stop in route.stops), 0]], np.int16),
                )
                for route in plan.routes
            )
        )

    def named(self, routes: Routes) -> Iterator[Route]:
        for fleet, path in zip(routes.fleets, routes.paths, strict=True):
            site, vehicle = self.fleets[fleet]
            stops = tuple(self.problem.customers[point - 1].id for point in path if point)
            yield Route(self.problem.sites[site].id, vehicle.name, stops)

    def _add(self, fleet: int, question: Question) -> None:
        problem, (site, vehicle) = self.problem, self.fleets[fleet]
        assert problem.travel is not None
        points = [site, *range(len(problem.sites), len(problem.sites) + self.points - 1)]
        travel = problem.travel.cut(points, points)
        service = np.array([0, *(customer.service_time for customer in problem.customers)])
        allowed = np.isfinite(travel.distance + travel.duration) & ~np.eye(self.points, dtype=bool)
        length = np.where(allowed, travel.distance.astype(float), 0)
        time = np.where(allowed, travel.duration.astype(float) + service[:, None], 0)
        cost = vehicle.distance_cost * length + vehicle.time_cost * time
        cost[0] += vehicle.cost
        cost *= problem.weights.routing
        allowed &= cost <= question.ceiling
        self.costs[fleet] = np.where(allowed, cost, 0)

        longest_ride = question.limit if problem.objective == "center" else inf
        allowed[:, 1:] &= ~self.better_covered[:, site]
        use = self._resources(vehicle, problem.sites[site].capacity, length, time, longest_ride)
        legs = np.where(allowed[:, :, None], use, inf)
        finish, arrive = _least_to_site(legs), _least_to_site(legs.transpose(1, 0, 2))
        self.allowed[fleet] = (arrive[:, None] + legs + finish <= 1).all(axis=2)
        self.use.append(use)
        self.need_to_finish.append(finish)
        self.need_to_arrive.append(arrive)

    def _resources(
        self, vehicle: VehicleType, room: float, length: Floats, time: Floats, longest_ride: float
    ) -> Floats:
        """Each limit in force, as the share of it that each arc uses."""
        ride = (length if self.problem.trip_measure == "distance" else time).copy()
        ride[0] = 0
        load = min(vehicle.capacity, self.demands.sum())
        limits = [
            (self.demands, with_rounding(min(load, room))),
            (length, with_tolerance(vehicle.max_length)),
            (time, with_tolerance(vehicle.max_duration)),
            (ride, longest_ride),
        ]
        # Paths may revisit a customer, so something must run out even if they circle among the lightest.
        if self.demands[1:].min(initial=inf) * 20 * self.points <= load:
            limits.insert(0, (np.arange(self.points) > 0, self.points - 0.5))
        shares = [
            np.broadcast_to(amount / (limit or _NOTHING), length.shape)
            for amount, limit in limits
            if limit < inf
        ]
        return np.ascontiguousarray(np.stack(shares, axis=2))


def _least_to_site(legs: Floats) -> Floats:
    least = legs[:, 0].copy()
    least[0] = 0
    while ((shorter := (legs + least).min(axis=1)) < least).any():
        least = np.minimum(least, shorter)
    return least


def _never_a_shortcut(problem: Problem) -> Flags:
    """The customers whom any route can skip without getting longer or slower.

    If one of them can come for nothing, some best plan has them come. This is Arslan's Proposition 1, with
    the triangle inequality that it needs checked rather than assumed.
    """
    assert problem.travel is not None
    sites = len(problem.sites)
    skippable = (problem.cover_costs == 0).any(axis=1)
    for table in (problem.travel.distance.astype(float), problem.travel.duration.astype(float)):
        direct = table * (1 - 1e-13)
        direct[:sites, :sites] = 0
        np.fill_diagonal(direct, 0)
        for customer in np.flatnonzero(skippable):
            skippable[customer] = (direct <= table[:, sites + customer, None] + table[sites + customer]).all()
    return skippable
