"""What the nearest attempt at a plan lacks. Each figure in a cure is one with which that attempt would do."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from engine.diagnosis.wording import at_least, counted, enough, listed, number, sentence, some, trip
from engine.evaluate import RouteFigures, evaluate
from engine.greedy import greedy_routes
from engine.plan import Plan
from engine.problem import Measure, Problem, VehicleType, with_rounding, with_tolerance
from engine.reach import Reach
from engine.result import Obstacle

_TRIP_LIMITS: dict[str, tuple[Measure, str]] = {
    "max_length": ("distance", "longest route"),
    "max_duration": ("duration", "longest shift"),
}


class _Excess(NamedTuple):
    limit: str
    subject: str
    name: str
    needed: str
    allowed: str


class Attempt:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan, self._evaluation = problem, plan, evaluate(problem, plan)
        self._unserved = self._evaluation.unserved if problem.objective != "coverage" else ()
        self._excesses = [*self._of_routes(), *self._of_sites(), *self._of_money()]
        self._used = Counter(route.vehicle for route in plan.routes)
        self._spent = [v for v in problem.vehicles if v.count is not None and self._used[v.name] >= v.count]

    def limits_met(self) -> set[str]:
        """Those that it breaks, and those that kept it from adding a vehicle or a site."""
        problem, met = self._problem, {excess.limit for excess in self._excesses}
        if met == {"budget"} and not self._unserved:
            return met
        closed = [s.cost for s in problem.sites if s.status == "candidate" and s.id not in self._plan.sites]
        one_more = self._evaluation.costs.sites + problem.weights.sites * min(closed, default=0)
        reached = {
            "count": self._spent and (self._unserved or met - {"site_capacity", "budget"}),
            "max_sites": len(self._plan.sites) == problem.max_sites,
            "budget": one_more > problem.budget,
            "radius": True,
        }
        return met | {limit for limit, applies in reached.items() if applies}

    def obstacles(self) -> Iterator[Obstacle]:
        yield from self._too_few_vehicles()
        if self._unserved:
            customers = [self._problem.customers[self._problem.customer_index[c]] for c in self._unserved]
            names, demand = [c.label for c in customers], sum(c.demand for c in customers)
            yield Obstacle(
                f"The nearest attempt leaves out {some(names)}, a demand of {number(demand)}.",
                f"Add a site{' or a vehicle' if self._spent else ''} for them, "
                "or choose the coverage objective to serve fewer.",
            )
        for violation in self._evaluation.violations:
            if violation.kind.startswith("no way"):
                subject = violation.subject[0].lower() + violation.subject[1:]
                yield Obstacle(
                    f"In the nearest attempt, {subject} has {violation.kind}.",
                    "Check that the roads connect them, or add a site near them.",
                )
        if excesses := self._excesses:
            needs = [f"{e.subject} needs {e.needed} where the {e.name} is {e.allowed}" for e in excesses]
            raises = [f"the {excess.name} to {excess.needed}" for excess in excesses]
            yield Obstacle(f"In the nearest attempt, {some(needs)}.", sentence(f"raise {some(raises)}"))

    def _too_few_vehicles(self) -> Iterator[Obstacle]:
        """Where further vehicles, and nothing else, would turn the attempt into a plan."""
        if not self._spent:
            return
        problem, plan = self._problem, self._plan
        broken = [any(self._passed(route)) for route in self._evaluation.routes]
        routes = [route for route, breaks in zip(plan.routes, broken, strict=True) if not breaks]
        homes = np.full(len(problem.customers), -1)
        for route in set(plan.routes) - set(routes):
            homes[[problem.customer_index[stop] for stop in route.stops]] = problem.site_index[route.site]
        ample = replace(problem, vehicles=tuple(replace(v, count=None) for v in problem.vehicles))
        routes += greedy_routes(Reach(ample), homes, np.flatnonzero(homes >= 0))
        needed = Counter(route.vehicle for route in routes)
        short = [v for v in problem.vehicles if v.count is not None and needed[v.name] > v.count]
        if short and evaluate(ample, replace(plan, routes=tuple(routes))).feasible:
            have = listed([f"{counted(v.count or 0, 'vehicle')}{self._whose(v)}" for v in short])
            want = listed([f"{counted(needed[v.name], 'vehicle')}{self._whose(v)}" for v in short])
            yield Obstacle(
                f"The nearest attempt cannot keep its routes within their limits with {have}.",
                f"Allow more: with {want} there is a plan.",
            )

    def _passed(self, route: RouteFigures) -> Iterator[tuple[VehicleType, str, float]]:
        """Each limit of its vehicle that the route passes, with the route's own figure."""
        vehicle = next(vehicle for vehicle in self._problem.vehicles if vehicle.name == route.vehicle)
        if route.load > with_rounding(vehicle.capacity):
            yield vehicle, "capacity", route.load
        for limit, (measure, _) in _TRIP_LIMITS.items():
            if with_tolerance(getattr(vehicle, limit)) < getattr(route, measure) < inf:
                yield vehicle, limit, getattr(route, measure)

    def _of_routes(self) -> Iterator[_Excess]:
        """The worst route under each limit of each type."""
        worst: dict[tuple[VehicleType, str], float] = {}
        for route in self._evaluation.routes:
            for vehicle, limit, amount in self._passed(route):
                worst[vehicle, limit] = max(amount, worst.get((vehicle, limit), 0))
        for (vehicle, limit), amount in worst.items():
            if limit == "capacity":
                name, figures = "vehicle capacity", (at_least(amount), number(vehicle.capacity))
            else:
                (measure, name), units = _TRIP_LIMITS[limit], self._problem.units
                figures = enough(units, measure, amount), trip(units, measure, getattr(vehicle, limit))
            yield _Excess(limit, "a route", name + self._whose(vehicle), *figures)

    def _of_sites(self) -> Iterator[_Excess]:
        for site in self._evaluation.sites:
            if site.load > with_rounding(site.capacity):
                subject = f"site {self._problem.sites[self._problem.site_index[site.id]].label}"
                figures = at_least(site.load), number(site.capacity)
                yield _Excess("site_capacity", subject, f"capacity of {subject}", *figures)

    def _of_money(self) -> Iterator[_Excess]:
        cost, budget = self._evaluation.costs.total, self._problem.budget
        if isfinite(cost) and cost > with_rounding(budget):
            yield _Excess("budget", "the plan", "budget", at_least(cost), number(budget))

    def _whose(self, vehicle: VehicleType) -> str:
        return f" of type {vehicle.name}" if len(self._problem.vehicles) > 1 else ""
