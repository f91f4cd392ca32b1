"""The problem as the published heuristics see it: least cost with one type of vehicle, in arrays."""

from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.problem import SUM_SLACK, TRAVEL_SLACK, Problem, Site
from engine.reach import Reach

Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]
Values = NDArray[np.float64]

NOWHERE = -1
_TIE = 1e-9  # the price of a unit of distance that is otherwise free, so that near still beats far


class Network(NamedTuple):
    """What the kernels need. Points are the sites followed by the customers, as in the travel table.

    A leg carries half of what each of its ends adds: the service time of a customer, or the vehicle's fixed
    cost at a site. So a route's figures are plain sums, and symmetric travel stays symmetric.
    """

    sites: int
    symmetric: bool
    cost: Values
    length: Values
    time: Values
    demand: Values
    neighbours: NDArray[np.int16]  # for each customer, every customer's point from near to far
    fleet_cost: Values  # site x number of vehicles
    capacity: float
    max_length: float
    max_duration: float


class Model:
    """Tables have a row for each customer and a column for each site. Costs are weighted."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.demands = problem, problem.demands
        self.network = network = _network(problem)
        self.vehicle_cost = problem.weights.routing * problem.vehicles[0].cost
        reach = Reach(problem)
        self.usable, self.service = reach.usable, reach.service
        self.required = np.array([site.status == "required" for site in problem.sites])
        self.capacities = eased(reach.capacities)
        self.least_sites = max(problem.min_sites, int(self.required.sum()), 1)
        self.most_sites = min(int(self.usable.sum()), problem.max_sites or network.sites)

        out, back = (
            network.cost[: network.sites, network.sites :],
            network.cost[network.sites :, : network.sites],
        )
        radial = np.where(reach.direct, (out.T + back - self.vehicle_cost).clip(min=0) / 2, inf)
        self.comes = reach.comes & (problem.cover_costs <= radial)
        # What sites are chosen and customers allocated by: the cost of coming, or of driving one way.
        self.prices = np.where(self.comes, problem.cover_costs + _TIE * problem.access.distance, radial)
        self.reaches = np.isfinite(self.prices)

        shape = network.sites, max(len(site.sizes) for site in problem.sites)
        self.size_capacity, self.size_cost = np.full(shape, -inf), np.full(shape, inf)
        for index, site in enumerate(problem.sites):
            for rank, size in enumerate(site.sizes):
                self.size_capacity[index, rank] = size.capacity
                self.size_cost[index, rank] = problem.weights.sites * (site.cost + size.cost)
        self.size_capacity = eased(self.size_capacity)

    def sized_costs(self, sites: Indices, loads: Values) -> Values:
        """The cost of each site at each of its sizes, along a last axis; infinite where it is too small."""
        needed = np.minimum(loads, self.capacities[sites])[..., None]
        return np.where(needed <= eased(self.size_capacity[sites]), self.size_cost[sites], inf)

    def enough_sites(self, preferred: Indices, count: int) -> Flags:
        """The required sites, then the first of these: `count` in all, and more for reach or room."""
        opened = self.required.copy()
        missed = ~self.reaches[:, opened].any(axis=1)
        for needed_for_reach in (False, True):
            for site in preferred[self.usable[preferred] & ~opened[preferred]]:
                short = opened.sum() < count or self.capacities[opened].sum() < self.demands.sum()
                if opened.sum() >= self.most_sites or not (missed.any() if needed_for_reach else short):
                    break
                if not needed_for_reach or self.reaches[missed, site].any():
                    opened[site] = True
                    missed &= ~self.reaches[:, site]
        return opened

    def fewest_sites(self) -> int:
        """No fewer can hold the demand."""
        held = np.sort(self.capacities[self.usable])[::-1].cumsum()
        return min(max(self.least_sites, int(np.searchsorted(held, self.demands.sum())) + 1), self.most_sites)


def eased(limits: Values, slack: ArrayLike = SUM_SLACK) -> Values:
    """Room for the order in which sums are taken, well inside what the evaluator tolerates."""
    return limits * (1 + np.divide(slack, 3))


def _network(problem: Problem) -> Network:
    assert problem.travel is not None
    sites, vehicle, weight = len(problem.sites), problem.vehicles[0], problem.weights.routing
    service = np.array([0.0] * sites + [customer.service_time for customer in problem.customers])
    length = np.array(problem.travel.distance, float, order="C")
    time = np.ascontiguousarray(problem.travel.duration + (service[:, None] + service) / 2)
    with np.errstate(invalid="ignore"):
        cost = (weight * vehicle.distance_cost or _TIE) * length + weight * vehicle.time_cost * time
    cost[np.isnan(cost)] = inf
    cost[:sites] += weight * vehicle.cost / 2
    cost[:, :sites] += weight * vehicle.cost / 2
    for legs in (cost, length, time):
        np.fill_diagonal(legs, 0)
    between = cost[sites:, sites:]
    capacity, max_length, max_duration = eased(
        np.array([vehicle.capacity, vehicle.max_length, vehicle.max_duration], float),
        (SUM_SLACK, TRAVEL_SLACK, TRAVEL_SLACK),
    ).tolist()
    return Network(
        sites=sites,
        symmetric=np.array_equal(length, length.T) and np.array_equal(time, time.T),
        cost=cost,
        length=length,
        time=time,
        demand=np.concatenate([np.zeros(sites), problem.demands]),
        neighbours=np.ascontiguousarray(sites + np.minimum(between, between.T).argsort(axis=1), np.int16),
        fleet_cost=_fleet_costs(problem),
        capacity=capacity,
        max_length=max_length,
        max_duration=max_duration,
    )


def _fleet_costs(problem: Problem) -> Values:
    @cache
    def row(table: tuple[float, ...]) -> list[float]:
        site = Site("", fleet_costs=table)
        return [site.fleet_cost(vehicles) for vehicles in range(len(problem.customers) + 2)]

    return problem.weights.sites * np.array([row(site.fleet_costs) for site in problem.sites], float)
