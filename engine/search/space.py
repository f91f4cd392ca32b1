"""A problem as the search sees it: the kernels' model, and the choices that are open for each site."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.problem import SUM_SLACK, TRAVEL_SLACK, Problem
from engine.search import layout
from engine.search.records import CLOSED, CUSTOMER, RULES, VEHICLE, Model, Records, Sizes

Mask = NDArray[np.bool_]
Values = NDArray[np.float64]

GIANT = 1_000  # times the usual demand


class Scale(NamedTuple):
    """The model's units, in the problem's. The kernels' penalties need loads and legs of like size."""

    load: float
    travel: float  # of lengths and times


@dataclass(frozen=True, eq=False)
class Space:
    problem: Problem
    scale: Scale
    order: layout.Indices  # the problem's index of each customer of the model
    model: Model
    size_capacity: Values  # site x size
    size_cost: Values  # site x size, with the opening cost; infinite for a size that cannot be built
    required: Mask
    min_sites: int
    max_sites: int

    @property
    def customers(self) -> int:
        return len(self.order)

    @property
    def demands(self) -> Values:
        return self.model.customers["demand"]

    @cached_property
    def mean_demand(self) -> float:
        """Without giants, beside whom every other customer would seem to weigh nothing."""
        return float(np.minimum(self.demands, GIANT * _usual(self.demands)).mean()) or 1.0

    @cached_property
    def mean_leg(self) -> float:
        """The usual length of a leg between near neighbours."""
        if not self.problem.vehicles:
            return 1.0
        sites = self.customers + self.model.near_sites[:, :1].astype(int)
        ends = np.hstack([self.model.neighbours[:, 1:8], sites])
        legs = np.take_along_axis(self.model.length[: self.customers], ends, axis=1)
        real = legs[(legs > 0) & (legs < self.model.rules["no_way"])]
        return float(real.mean()) if len(real) else 1.0

    @cached_property
    def similar_sites(self) -> layout.Indices:
        """For each site, all sites from near to far, judged by how customers rank them."""
        ranks = self.model.near_sites[:: -(-self.customers // 500)].argsort(axis=1).T.astype(float)
        products = ranks @ ranks.T
        return np.ascontiguousarray((products.diagonal() - 2 * products).argsort(axis=1, kind="stable"))

    @property
    def buildable(self) -> Mask:
        return np.isfinite(self.size_cost[:, 0])

    @property
    def optional(self) -> bool:
        return self.problem.objective == "coverage"

    @property
    def only_choice(self) -> Sizes | None:
        """The one set of sites, where there is nothing to choose."""
        if (self.required == self.buildable).all() and self.size_cost.shape[1] == 1:
            return np.where(self.required, 0, CLOSED).astype(np.int16)
        return None

    def capacities(self, sizes: Sizes) -> Values:
        return np.where(sizes == CLOSED, 0, self.size_capacity[np.arange(len(sizes)), sizes])

    def site_costs(self, sizes: Sizes) -> Values:
        return np.where(sizes == CLOSED, 0, self.size_cost[np.arange(len(sizes)), sizes])

    def admits(self, sizes: Sizes) -> bool:
        """Whether these sites keep to the rules on status, number and budget."""
        opened, cost = sizes != CLOSED, self.site_costs(sizes).sum()
        counted = self.min_sites <= opened.sum() <= self.max_sites
        return bool(counted and opened[self.required].all() and cost < inf and cost <= self.budget)

    def has_room(self, sizes: Sizes) -> bool:
        return self.optional or self.capacities(sizes).sum() >= self.demands.sum()

    @property
    def budget(self) -> float:
        return _eased(self.problem.budget, SUM_SLACK)

    def budget_left(self, sizes: Sizes) -> float:
        """What these sites leave for serving the customers."""
        return _eased(self.budget - float(self.site_costs(sizes).sum()))

    def with_max_trip(self, limit: float) -> "Space":
        """The same space, but with no customer's own trip or ride longer than the limit."""
        trips = self.problem.access.measured_in(self.problem.trip_measure)[self.order]
        rules = self.model.rules.copy()
        rules["max_ride"], rules["ride_surcharge"] = _eased(limit / self.scale.travel), 0.3 * self.mean_leg
        covers = _covers(self.problem, self.order, np.where(trips <= limit, self.model.cover_cost, inf))
        return replace(self, model=self.model._replace(rules=rules, **covers))


def build_space(problem: Problem, allowed: Mask | None = None, spread: layout.Spread = map) -> Space:
    """`allowed` says which customer (row) may be served from which site (column)."""
    order = layout.locality_order(problem)
    allowed = np.ones(problem.access.distance.shape, bool) if allowed is None else allowed[order]
    rules = np.zeros(1, RULES)
    rules["max_ride"], rules["optional"] = inf, problem.objective == "coverage"
    rules["ride_in_time"] = problem.objective == "center" and problem.trip_measure == "duration"
    # A handful of customers offers greed so few choices that it would make the same plans again and again.
    rules["carelessness"] = np.clip((5 / len(order)) ** 2, 0.02, 0.4)
    scale = Scale(_unit(problem.demands), _unit(_nearest_sites(problem)))
    travel = _travel(problem, order, scale.travel, rules, spread)
    model = Model(
        rules=rules,
        customers=_customers(problem, scale)[order],
        vehicles=_vehicles(problem, scale, rules["no_way"][0]),
        allowed=np.ascontiguousarray(allowed),
        fleet_cost=_fleet_costs(problem),
        **travel,
        **_covers(problem, order, np.where(allowed, problem.cover_costs[order], inf)),
    )
    shape = len(problem.sites), max(len(site.sizes) for site in problem.sites)
    capacity, cost = np.zeros(shape), np.full(shape, inf)
    for index, site in enumerate(problem.sites):
        for rank, size in enumerate(site.sizes if site.status != "excluded" else ()):
            capacity[index, rank] = _eased(size.capacity / scale.load, SUM_SLACK)
            cost[index, rank] = problem.weights.sites * (site.cost + size.cost)
    required = np.array([site.status == "required" for site in problem.sites])
    most = len(problem.sites) if problem.max_sites is None else min(problem.max_sites, len(problem.sites))
    return Space(problem, scale, order, model, capacity, cost, required, problem.min_sites, most)


def _eased(limit: float, slack: float = TRAVEL_SLACK) -> float:
    """Room for the kernels' rounding, inside what the evaluator tolerates."""
    return limit * (1 + 0.6 * slack)


def _travel(
    problem: Problem, order: layout.Indices, unit: float, rules: Records, spread: layout.Spread
) -> dict[str, Records]:
    """Also fills in the rules that depend on travel."""
    customers, sites = problem.access.distance.shape
    if not problem.vehicles or problem.travel is None:
        nothing = np.zeros((1, 1), np.float32)
        length, time, neighbours = nothing, nothing, layout.adjacent_neighbours(customers)
        round_trips = problem.access.distance[order]
    else:
        points = np.concatenate([sites + order, np.arange(sites)])
        length = layout.reordered(problem.travel.distance, points, unit, spread)
        same = problem.travel.duration is problem.travel.distance
        time = length.copy() if same else layout.reordered(problem.travel.duration, points, unit, spread)
        rules["no_way"] = no_way = layout.mark_missing_legs(length, time)
        rules["timed"] = rules["ride_in_time"] | any(
            v.time_cost or v.max_duration < inf for v in problem.vehicles
        )
        real = length[customers:] < no_way
        rules["speed"] = (1 + length[customers:][real].sum()) / (1 + time[customers:][real].sum())
        neighbours = layout.nearest_neighbours(length, customers, spread)
        round_trips = length[:customers, customers:] + length[customers:, :customers].T
    near_sites = np.ascontiguousarray(round_trips.argsort(axis=1, kind="stable"), np.uint16)
    return {"length": length, "time": time, "neighbours": neighbours, "near_sites": near_sites}


def _covers(problem: Problem, order: layout.Indices, costs: Values) -> dict[str, Records]:
    ranks = np.lexsort((problem.access.distance[order], costs))
    return {"cover_cost": np.ascontiguousarray(costs), "cover_sites": np.ascontiguousarray(ranks, np.uint16)}


def _nearest_sites(problem: Problem) -> Values:
    """The drive from each customer to the nearest site; nothing where there are no vehicles."""
    if not problem.vehicles or problem.travel is None:
        return np.zeros(0)
    sites = len(problem.sites)
    return problem.travel.distance[sites:, :sites].min(axis=1).astype(float)


def _usual(amounts: Values) -> float:
    """The median, without zeros and what counts for nothing beside the largest."""
    amounts = amounts[np.isfinite(amounts)]
    amounts = amounts[amounts > 1e-12 * amounts.max(initial=0)]
    return float(np.median(amounts)) if len(amounts) else 1.0


def _unit(amounts: Values) -> float:
    """The caller's own, unless it is far off. Dividing by a power of two rounds nothing."""
    usual = _usual(amounts)
    return 1.0 if 1e-3 < usual < 1e5 else 2.0 ** round(np.log2(usual))


def _customers(problem: Problem, scale: Scale) -> Records:
    optional = problem.objective == "coverage"
    rows = [
        (load, customer.service_time / scale.travel, load if optional else 1)
        for customer, load in zip(problem.customers, problem.demands / scale.load, strict=True)
    ]
    return np.array(rows, CUSTOMER)


def _vehicles(problem: Problem, scale: Scale, no_way: float) -> Records:
    weight = problem.weights.routing
    rows = [
        (
            _eased(vehicle.capacity / scale.load, SUM_SLACK),
            weight * vehicle.cost,
            weight * vehicle.distance_cost * scale.travel,
            weight * vehicle.time_cost * scale.travel,
            min(_eased(vehicle.max_length / scale.travel), no_way / 2),
            _eased(vehicle.max_duration / scale.travel),
            min(len(problem.customers), inf if vehicle.count is None else vehicle.count),
        )
        for vehicle in problem.vehicles
    ]
    return np.array(rows, VEHICLE)


def _fleet_costs(problem: Problem) -> Values:
    counts = range(3 + max(len(site.fleet_costs) for site in problem.sites))
    return problem.weights.sites * np.array([[site.fleet_cost(k) for k in counts] for site in problem.sites])
