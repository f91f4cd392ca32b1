"""The independent check of a plan: its costs and every limit that it breaks, in plain Python."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import inf, isclose, isfinite

from engine.plan import Plan, Route
from engine.problem import SUM_SLACK, TRAVEL_SLACK, Problem, VehicleType, with_rounding, with_tolerance


@dataclass(frozen=True)
class Costs:
    """The parts of the total, each already weighted."""

    sites: float = 0.0
    vehicles: float = 0.0
    routing: float = 0.0
    access: float = 0.0

    @property
    def total(self) -> float:
        return self.sites + self.vehicles + self.routing + self.access


@dataclass(frozen=True)
class SiteFigures:
    id: str
    capacity: float
    load: float
    vehicles: int
    cost: float  # opening, size and fleet; weighted


@dataclass(frozen=True)
class CoverFigures:
    customer: str
    site: str
    distance: float
    duration: float


@dataclass(frozen=True)
class RouteFigures:
    site: str
    vehicle: str
    stops: tuple[str, ...]
    load: float
    distance: float
    duration: float
    arrivals: tuple[float, ...]  # at each stop, from leaving the site
    ride: float  # from the first stop back to the site, in the problem's trip measure
    cost: float  # distance and time, without the vehicle's fixed cost; weighted


@dataclass(frozen=True)
class Violation:
    """A broken limit: `amount` is what the plan has, and `limit` what is allowed, in the problem's units."""

    kind: str
    subject: str  # such as "Site S4" or "Route 2"
    amount: float | None = None
    limit: float | None = None

    def __str__(self) -> str:
        if self.amount is None:
            return f"{self.subject}: {self.kind}"
        digits = 15 if f"{self.amount:g}" == f"{self.limit:g}" else 6
        return f"{self.subject}: {self.kind} ({self.amount:.{digits}g}, limit {self.limit:.{digits}g})"


@dataclass(frozen=True)
class Evaluation:
    objective: float
    costs: Costs
    rank: tuple[float, float]  # lower is better under every objective; ties go to the cheaper plan
    sites: tuple[SiteFigures, ...]
    covered: tuple[CoverFigures, ...]
    routes: tuple[RouteFigures, ...]
    unserved: tuple[str, ...]
    violations: tuple[Violation, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations

    def beats(self, other: "Evaluation | None") -> bool:
        """Whether its rank is better by more than the order in which the figures were added up."""
        for mine, theirs in zip(self.rank, other.rank if other else (inf, inf), strict=True):
            if not isclose(mine, theirs, rel_tol=SUM_SLACK):
                return mine < theirs
        return False


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Cost any plan, sound or not. One that names things the problem lacks is reported and not costed."""
    if unknown := tuple(_unknown_names(problem, plan)):
        return Evaluation(inf, Costs(), (inf, inf), (), (), (), (), unknown)
    types = {vehicle.name: vehicle for vehicle in problem.vehicles}
    demand = {customer.id: customer.demand for customer in problem.customers}
    covered = tuple(_cover_figures(problem, *pair) for pair in plan.covered.items())
    routes = tuple(_route_figures(problem, route, types[route.vehicle]) for route in plan.routes)
    sites = tuple(_site_figures(problem, plan, routes, demand))
    access = sum(c.distance * (demand[c.customer] if problem.access_by_demand else 1) for c in covered)
    costs = Costs(
        sites=sum(site.cost for site in sites),
        vehicles=problem.weights.routing * sum(types[route.vehicle].cost for route in routes),
        routing=sum(route.cost for route in routes),
        access=_priced(access, problem.weights.access * problem.access_cost),
    )
    visits = Counter([*plan.covered, *(stop for route in routes for stop in route.stops)])
    trips = [getattr(cover, problem.trip_measure) for cover in covered] + [route.ride for route in routes]
    objective = {
        "cost": costs.total,
        "sites": len(sites),
        "center": max(trips, default=0.0),
        "coverage": sum(amount for customer, amount in demand.items() if customer in visits),
    }[problem.objective]
    violations = (
        *_customer_violations(problem, plan, visits),
        *_site_violations(problem, plan, sites),
        *_route_violations(routes, types),
        *_budget_violations(costs, problem.budget),
    )
    rank = (-objective if problem.objective == "coverage" else objective, costs.total)
    unserved = tuple(customer for customer in demand if customer not in visits)
    return Evaluation(float(objective), costs, rank, sites, covered, routes, unserved, violations)


def _priced(amount: float, rate: float) -> float:
    return amount * rate if rate else 0.0


def _cover_figures(problem: Problem, customer: str, site: str) -> CoverFigures:
    cell = problem.customer_index[customer], problem.site_index[site]
    access = problem.access
    return CoverFigures(customer, site, float(access.distance[cell]), float(access.duration[cell]))


def _route_figures(problem: Problem, route: Route, vehicle: VehicleType) -> RouteFigures:
    assert problem.travel is not None
    home = problem.site_index[route.site]
    indices = [problem.customer_index[stop] for stop in route.stops]
    customers = [problem.customers[index] for index in indices]
    legs = list(pairwise([home, *(len(problem.sites) + index for index in indices), home]))
    lengths = [float(problem.travel.distance[leg]) for leg in legs]
    times = [float(problem.travel.duration[leg]) for leg in legs]
    clock, arrivals = times[0], []
    for customer, onward in zip(customers, times[1:], strict=True):
        arrivals.append(clock)
        clock += customer.service_time + onward
    ride_time = sum(times[1:]) + sum(customer.service_time for customer in customers)
    cost = _priced(sum(lengths), vehicle.distance_cost) + _priced(clock, vehicle.time_cost)
    return RouteFigures(
        route.site,
        route.vehicle,
        route.stops,
        load=sum(customer.demand for customer in customers),
        distance=sum(lengths),
        duration=clock,
        arrivals=tuple(arrivals),
        ride=sum(lengths[1:]) if problem.trip_measure == "distance" else ride_time,
        cost=_priced(cost, problem.weights.routing),
    )


def _site_figures(
    problem: Problem, plan: Plan, routes: tuple[RouteFigures, ...], demand: dict[str, float]
) -> Iterator[SiteFigures]:
    loads = dict.fromkeys(problem.site_index, 0.0)
    for customer, site_id in plan.covered.items():
        loads[site_id] += demand[customer]
    for route in routes:
        loads[route.site] += route.load
    fleets = Counter(route.site for route in routes)
    for site in problem.sites:
        if site.id in plan.sites:
            size = site.sizes[plan.sites[site.id]]
            cost = problem.weights.sites * (site.cost + size.cost + site.fleet_cost(fleets[site.id]))
            yield SiteFigures(site.id, size.capacity, loads[site.id], fleets[site.id], cost)


def _above(
    kind: str,
    subject: str,
    amount: float,
    limit: float | None,
    most: Callable[[float], float] = with_rounding,
) -> Iterator[Violation]:
    if limit is not None and amount > most(limit):
        yield Violation(kind, subject, amount, limit)


def _budget_violations(costs: Costs, budget: float) -> Iterator[Violation]:
    """Only the part of the cost that comes from travel is as rough as travel is."""
    travel = min(costs.routing + costs.access, budget)
    if costs.total > with_rounding(budget) + TRAVEL_SLACK * travel:
        yield Violation("over budget", "The plan", costs.total, budget)


def _unknown_names(problem: Problem, plan: Plan) -> Iterator[Violation]:
    sites = {*plan.sites, *plan.covered.values(), *(route.site for route in plan.routes)}
    customers = {*plan.covered, *(stop for route in plan.routes for stop in route.stops)}
    for kind, names, known in (
        ("Site", sites, set(problem.site_index)),
        ("Customer", customers, set(problem.customer_index)),
        ("Vehicle type", {route.vehicle for route in plan.routes}, {v.name for v in problem.vehicles}),
    ):
        yield from (Violation("unknown", f"{kind} {name}") for name in sorted(names - known))
    for site in problem.sites:
        if not 0 <= plan.sites.get(site.id, 0) < len(site.sizes):
            yield Violation("unknown size", f"Site {site.label}")


def _customer_violations(problem: Problem, plan: Plan, visits: Counter[str]) -> Iterator[Violation]:
    for customer in problem.customers:
        if visits[customer.id] > 1:
            yield Violation("served more than once", f"Customer {customer.label}")
        elif not visits[customer.id] and problem.objective != "coverage":
            yield Violation("not served", f"Customer {customer.label}")
    for customer_id, site_id in plan.covered.items():
        site = problem.sites[problem.site_index[site_id]]
        subject = f"Customer {problem.customers[problem.customer_index[customer_id]].label}"
        trip = getattr(_cover_figures(problem, customer_id, site_id), site.radius_measure)
        if not isfinite(trip):
            yield Violation("no way to the site", subject)
        elif site.radius == 0 or trip > with_tolerance(site.radius):
            yield Violation("outside the radius", subject, trip, site.radius)


def _site_violations(problem: Problem, plan: Plan, figures: tuple[SiteFigures, ...]) -> Iterator[Violation]:
    used = {*plan.covered.values(), *(route.site for route in plan.routes)}
    for site in problem.sites:
        if site.id in plan.sites and site.status == "excluded":
            yield Violation("excluded but open", f"Site {site.label}")
        elif site.id not in plan.sites and site.status == "required":
            yield Violation("required but closed", f"Site {site.label}")
        elif site.id not in plan.sites and site.id in used:
            yield Violation("used but closed", f"Site {site.label}")
    for opened in figures:
        subject = f"Site {problem.sites[problem.site_index[opened.id]].label}"
        yield from _above("over capacity", subject, opened.load, opened.capacity)
    yield from _above("too many sites", "The plan", len(figures), problem.max_sites)
    if len(figures) < problem.min_sites:
        yield Violation("too few sites", "The plan", len(figures), problem.min_sites)


def _route_violations(routes: tuple[RouteFigures, ...], types: dict[str, VehicleType]) -> Iterator[Violation]:
    for number, route in enumerate(routes, start=1):
        subject, vehicle = f"Route {number}", types[route.vehicle]
        yield from _above("over capacity", subject, route.load, vehicle.capacity)
        if not route.stops:
            yield Violation("no stops", subject)
        elif not isfinite(route.distance + route.duration):
            yield Violation("no way between two stops", subject)
        else:
            yield from _above("too long", subject, route.distance, vehicle.max_length, with_tolerance)
            yield from _above("takes too long", subject, route.duration, vehicle.max_duration, with_tolerance)
    for name, count in Counter(route.vehicle for route in routes).items():
        yield from _above("too many used", f"Vehicle type {name}", count, types[name].count)
