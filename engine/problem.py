"""The one model that every solver takes. Units are the caller's, and must agree with each other."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, isfinite
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from engine.errors import ProblemError
from engine.units import Units

Objective = Literal["cost", "sites", "center", "coverage"]
SiteStatus = Literal["candidate", "required", "excluded"]
Measure = Literal["distance", "duration"]
Matrix = NDArray[np.floating]

MAX_POINTS = 15_000
MAX_SITES = 2_000

# By what share of itself a limit may be passed. Travel is held in single precision, and all else in double.
TRAVEL_SLACK, SUM_SLACK = 1e-7, 1e-12


@dataclass(frozen=True)
class Customer:
    id: str
    demand: float = 1.0
    service_time: float = 0.0
    probability: float = 1.0
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        owner = f"Customer {self.label}"
        _check_amounts(owner, demand=self.demand, service_time=self.service_time)
        if not 0 <= self.probability <= 1:
            raise ProblemError(f"{owner}: give a probability from 0 to 1, not {self.probability}.")

    @property
    def label(self) -> str:
        """What messages call it."""
        return self.name or self.id


@dataclass(frozen=True)
class Size:
    """One way to build a site. The cost comes on top of the site's own, and may be negative."""

    capacity: float = inf
    cost: float = 0.0


@dataclass(frozen=True)
class Site:
    id: str
    cost: float = 0.0
    sizes: tuple[Size, ...] = (Size(),)
    radius: float = 0.0  # 0 covers nobody, not even a customer at the door
    radius_measure: Measure = "distance"
    status: SiteStatus = "candidate"
    fleet_costs: tuple[float, ...] = ()  # with 1, 2, ... vehicles
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        owner = f"Site {self.label}"
        _check_amounts(owner, cost=self.cost, fleet_cost=min(self.fleet_costs, default=0))
        _check_limits(owner, radius=self.radius)
        _check_choice(owner, "status", self.status, SiteStatus)
        _check_choice(owner, "radius measure", self.radius_measure, Measure)
        if not self.sizes:
            raise ProblemError(f"{owner}: give at least one size.")
        for size in self.sizes:
            _check_limits(owner, capacity=size.capacity)
            _check_amounts(owner, cost_with_its_size=self.cost + size.cost)
        if list(self.fleet_costs) != sorted(self.fleet_costs) or not all(map(isfinite, self.fleet_costs)):
            raise ProblemError(f"{owner}: fleet costs are totals for 1, 2, ... vehicles, so none may fall.")

    @property
    def label(self) -> str:
        """What messages call it."""
        return self.name or self.id

    @property
    def capacity(self) -> float:
        """The capacity of the largest size."""
        return max(size.capacity for size in self.sizes)

    def cheapest_size(self, load: float) -> int:
        """The cheapest that holds the load, or the cheapest of all where none does."""
        ranks = [(load > with_rounding(size.capacity), size.cost) for size in self.sizes]
        return ranks.index(min(ranks))

    def fleet_cost(self, vehicles: int) -> float:
        """The extra cost of basing so many vehicles here. Past the table's end its last step repeats."""
        table = (0.0, *self.fleet_costs)
        if vehicles < len(table) or len(table) == 1:
            return table[min(vehicles, len(table) - 1)]
        return table[-1] + (vehicles - len(table) + 1) * (table[-1] - table[-2])


@dataclass(frozen=True)
class VehicleType:
    """A vehicle drives one route. Its time cost and `max_duration` count service time as well as driving."""

    name: str = "vehicle"
    capacity: float = inf
    cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    max_length: float = inf
    max_duration: float = inf
    count: int | None = None  # over all sites

    def __post_init__(self) -> None:
        owner = f"Vehicle type {self.name}"
        _check_amounts(owner, cost=self.cost, distance_cost=self.distance_cost, time_cost=self.time_cost)
        _check_limits(
            owner,
            capacity=self.capacity,
            longest_route=self.max_length,
            longest_shift=self.max_duration,
            count=self.count or 0,
        )


@dataclass(frozen=True, eq=False)
class Distances:
    """From row to column, infinite where there is no way. The triangle inequality need not hold."""

    distance: Matrix
    duration: Matrix

    def measured_in(self, measure: Measure) -> Matrix:
        return self.distance if measure == "distance" else self.duration

    def cut(self, rows: Sequence[int], columns: Sequence[int]) -> "Distances":
        cells = np.ix_(np.asarray(rows, dtype=int), np.asarray(columns, dtype=int))
        distance = self.distance[cells]
        return Distances(distance, distance if self.duration is self.distance else self.duration[cells])


@dataclass(frozen=True)
class Weights:
    sites: float = 1.0
    routing: float = 1.0
    access: float = 0.0

    def __post_init__(self) -> None:
        _check_amounts(
            "Weights", site_weight=self.sites, routing_weight=self.routing, access_weight=self.access
        )


@dataclass(frozen=True, eq=False)
class Problem:
    """Who is to be served, from where, with what, and to what end.

    `travel` is square over the sites followed by the customers, and may be None where there are no vehicles.
    `access` has a row for each customer and a column for each site.
    """

    customers: tuple[Customer, ...]
    sites: tuple[Site, ...]
    access: Distances
    travel: Distances | None = None
    vehicles: tuple[VehicleType, ...] = ()
    objective: Objective = "cost"
    weights: Weights = field(default_factory=Weights)
    access_cost: float = 1.0  # per unit of access distance, before its weight
    access_by_demand: bool = False
    trip_measure: Measure = "distance"  # how the `center` objective compares trips
    min_sites: int = 0
    max_sites: int | None = None
    budget: float = inf
    units: Units = field(default_factory=Units)

    def __post_init__(self) -> None:
        check_size(len(self.customers), len(self.sites))
        _check_choice("The goal", "objective", self.objective, Objective)
        _check_choice("The goal", "trip measure", self.trip_measure, Measure)
        _check_amounts("The goal", access_cost=self.access_cost, least_number_of_sites=self.min_sites)
        _check_limits("The goal", budget=self.budget, greatest_number_of_sites=self.max_sites or 0)
        _check_unique("customer", (customer.id for customer in self.customers))
        _check_unique("site", (site.id for site in self.sites))
        _check_unique("vehicle type", (vehicle.name for vehicle in self.vehicles))
        if not self.sites:
            raise ProblemError("There are no sites. Give at least one.")
        if self.max_sites is not None and self.min_sites > self.max_sites:
            raise ProblemError(
                f"The least number of sites ({self.min_sites}) is above the greatest ({self.max_sites})."
            )
        _check_table("access", self.access, (len(self.customers), len(self.sites)))
        if self.vehicles:
            points = len(self.sites) + len(self.customers)
            _check_table("travel", self.travel, (points, points))

    @cached_property
    def customer_index(self) -> dict[str, int]:
        return {customer.id: index for index, customer in enumerate(self.customers)}

    @cached_property
    def site_index(self) -> dict[str, int]:
        return {site.id: index for index, site in enumerate(self.sites)}

    @cached_property
    def demands(self) -> NDArray[np.float64]:
        return np.array([customer.demand for customer in self.customers], dtype=float)

    @cached_property
    def within_radius(self) -> NDArray[np.bool_]:
        """Whether each customer (row) could come to each site (column), were it open."""
        reached = np.zeros(self.access.distance.shape, dtype=bool)
        for index, site in enumerate(self.sites):
            if site.radius > 0:
                trips = self.access.measured_in(site.radius_measure)[:, index].astype(float)
                reached[:, index] = np.isfinite(trips) & (trips <= with_tolerance(site.radius))
        return reached

    @cached_property
    def cover_costs(self) -> NDArray[np.float64]:
        """The weighted cost of each customer (row) coming to each site (column); infinite out of reach."""
        rate = self.weights.access * self.access_cost
        distance = np.where(self.within_radius, self.access.distance, 0).astype(float)
        costs = rate * distance * (self.demands[:, None] if self.access_by_demand else 1)
        return np.where(self.within_radius, costs, inf)

    def keeping(self, customers: Iterable[int]) -> "Problem":
        """The same problem for only the customers at these indices."""
        kept = list(customers)
        sites = list(range(len(self.sites)))
        points = sites + [len(sites) + index for index in kept]
        return replace(
            self,
            customers=tuple(self.customers[index] for index in kept),
            access=self.access.cut(kept, sites),
            travel=self.travel.cut(points, points) if self.travel else None,
        )


def with_tolerance(limit: float) -> float:
    """The most that counts as within a limit on length or time: rounded legs may pass it by a hair."""
    return limit * (1 + TRAVEL_SLACK)


def with_rounding(limit: float) -> float:
    """The most that counts as within a capacity or a budget: 0.1 and 0.2 must fit in 0.3."""
    return limit * (1 + SUM_SLACK)


def check_size(customers: int, sites: int) -> None:
    """Refuse a problem that is too large. Call it before building matrices."""
    if customers + sites > MAX_POINTS:
        raise ProblemError(
            f"{customers:,} customers and {sites:,} sites are more than the {MAX_POINTS:,} points that can "
            "be planned at once. Merge neighbouring customers into one point with their total demand, "
            "or plan each district separately."
        )
    if sites > MAX_SITES:
        raise ProblemError(
            f"{sites:,} sites are more than the {MAX_SITES:,} that can be weighed at once. "
            "Keep one candidate where several lie close together."
        )


def _check_limits(owner: str, **limits: float) -> None:
    for name, value in limits.items():
        if not value >= 0:
            raise ProblemError(f"{owner}: the {name.replace('_', ' ')} must be 0 or more, not {value:g}.")


def _check_amounts(owner: str, **amounts: float) -> None:
    _check_limits(owner, **amounts)
    for name, value in amounts.items():
        if not isfinite(value):
            raise ProblemError(f"{owner}: the {name.replace('_', ' ')} must be a finite number.")


def _check_choice(owner: str, name: str, value: str, choices: object) -> None:
    if value not in get_args(choices):
        raise ProblemError(f"{owner}: the {name} is one of {', '.join(get_args(choices))}, not {value!r}.")


def _check_unique(kind: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ProblemError(f"The {kind} {name!r} appears {count} times. Give each its own name.")


def _check_table(name: str, table: Distances | None, shape: tuple[int, int]) -> None:
    if table is None or table.distance.shape != shape or table.duration.shape != shape:
        raise ProblemError(f"The {name} table needs {shape[0]} rows and {shape[1]} columns.")
    if not (table.distance.min(initial=0) >= 0 and table.duration.min(initial=0) >= 0):
        raise ProblemError(f"The {name} table has a negative or missing value. Use infinity for no way.")
