"""Which sites could serve which customers. Every table has a row per customer and a column per site."""

from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from engine.problem import Matrix, Measure, Problem, VehicleType, with_rounding, with_tolerance

Flags = NDArray[np.bool_]
Table = NDArray[np.float64]

_MOST_STEPS = 5e7  # of shortest paths from each site; past it, sites share a search for a looser bound
_MOST_ISLANDS = 8


class Reach:
    """A detour can be shorter than the direct way, so a failed direct trip proves nothing by itself."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.vehicles = tuple(vehicle for vehicle in problem.vehicles if vehicle.count != 0)
        self.usable = np.array([site.status != "excluded" for site in problem.sites])
        self.capacities = np.array([site.capacity for site in problem.sites], dtype=float)
        self.service = np.array([customer.service_time for customer in problem.customers], dtype=float)
        self.fits = self.usable & (problem.demands[:, None] <= with_rounding(self.capacities))  # type: ignore[arg-type]
        self.comes: Flags = self.fits & problem.within_radius
        self._trips: dict[tuple[Measure, bool], Table] = {}

    @cached_property
    def direct(self) -> Flags:
        """Where a vehicle can go there and straight back."""
        return self._drivable(detours=False)

    @cached_property
    def conceivable(self) -> Flags:
        """Where no visit is ruled out, even by way of other customers."""
        return self._drivable(detours=True)

    @cached_property
    def serves(self) -> Flags:
        """Where a customer can surely be served: by coming, or on a route of their own."""
        return self.comes | self.direct

    def covering_sites(self, customers: NDArray[np.intp]) -> list[int]:
        """The required sites, and then one by one the site that serves most of the customers who are left."""
        chosen = [index for index, site in enumerate(self.problem.sites) if site.status == "required"]
        serves = self.serves[customers]
        waiting = serves[serves.any(axis=1) & ~serves[:, chosen].any(axis=1)]
        while len(waiting):
            chosen.append(int(waiting.sum(axis=0).argmax()))
            waiting = waiting[~waiting[:, chosen[-1]]]
        return chosen

    def round_trips(self, measure: Measure, detours: bool = False) -> Table:
        """There and straight back, or with `detours`, a lower bound on any route that makes the visit."""
        if (measure, detours) not in self._trips:
            sites, travel = len(self.problem.sites), self._travel(measure)
            service = self.service * (measure == "duration")
            out, back = travel[:sites, sites:].astype(float), travel[sites:, :sites].T.astype(float)
            if detours:
                between = travel[sites:, sites:]
                out = _shortest(np.where(self.usable[:, None], out, inf), between, service)
                back = _shortest(np.where(self.usable[:, None], back, inf), between.T, service)
            self._trips[measure, detours] = (out + back + service).T
        return self._trips[measure, detours]

    def shortest_arrivals(self, measure: Measure) -> Table:
        """For each customer, the least that a visit adds to a route: the shortest leg in, and any service."""
        sites, travel = len(self.problem.sites), self._travel(measure)
        legs = travel[:sites, sites:].min(axis=0).astype(float)
        for index, row in enumerate(travel[sites:, sites:]):
            own = legs[index]
            np.minimum(legs, row, out=legs)
            legs[index] = own
        return legs + self.service * (measure == "duration")

    def least_costs(self, visits: Flags) -> Table:
        """A lower bound on what each customer adds to the cost when served from each site."""
        problem = self.problem
        visit = np.full(len(problem.customers), inf)
        if self.vehicles:
            length, time = (
                np.nan_to_num(self.shortest_arrivals(m), posinf=0) for m in ("distance", "duration")
            )
            for vehicle in self.vehicles:
                share = problem.demands / (with_rounding(vehicle.capacity) or inf)
                cost = vehicle.cost * share + vehicle.distance_cost * length + vehicle.time_cost * time
                visit = np.minimum(visit, problem.weights.routing * cost)
        return np.minimum(
            np.where(self.comes, problem.cover_costs, inf), np.where(visits, visit[:, None], inf)
        )

    def cut_off(self, customer: int) -> bool:
        """Whether there is no way in, or no way out, at all."""
        point, travel = len(self.problem.sites) + customer, self._travel("distance")
        return any(
            not np.isfinite(np.delete(legs, point)).any() for legs in (travel[point], travel[:, point])
        )

    def carries(self, vehicle: VehicleType) -> Flags:
        return self.problem.demands <= with_rounding(vehicle.capacity)

    def _travel(self, measure: Measure) -> Matrix:
        assert self.problem.travel is not None
        return self.problem.travel.measured_in(measure)

    def _drivable(self, detours: bool) -> Flags:
        drivable = np.zeros_like(self.fits)
        for vehicle in self.vehicles:
            drivable |= (
                self.carries(vehicle)[:, None]
                & self._within("distance", vehicle.max_length, detours)
                & self._within("duration", vehicle.max_duration, detours)
            )
        return drivable & self.fits

    def _within(self, measure: Measure, limit: float, detours: bool) -> Flags:
        most = min(with_tolerance(limit), np.finfo(float).max)
        direct = self.round_trips(measure) <= most
        return self.round_trips(measure, True) <= most if detours and not direct.all() else direct


def _shortest(first: Table, between: Matrix, service: Table) -> Table:
    """Dijkstra's method through the customers, for every row of first legs at once."""
    groups = _groups(first)
    reached = np.array([first[groups == group].min(axis=0) for group in range(groups.max() + 1)])
    done, rows = np.zeros(reached.shape), np.arange(len(reached))
    for _ in range(len(between)):
        waiting = reached + done
        nearest = waiting.argmin(axis=1)
        done[rows, nearest] = inf
        np.minimum(
            reached, (waiting[rows, nearest] + service[nearest])[:, None] + between[nearest], out=reached
        )
    return reached[groups]


def _groups(first: Table) -> NDArray[np.intp]:
    """Which sites share a search. Those on different islands are kept apart for as long as that is cheap."""
    sites, customers = first.shape
    if sites * customers**2 <= _MOST_STEPS:
        return np.arange(sites)
    _, islands = np.unique(np.packbits(np.isfinite(first), axis=1), axis=0, return_inverse=True)
    return islands.ravel() % _MOST_ISLANDS
