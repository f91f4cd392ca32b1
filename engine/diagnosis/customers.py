"""Customers whom nothing can serve, each with what stops them coming and what stops a visit."""

from collections.abc import Iterator
from math import inf

import numpy as np

from engine.diagnosis.wording import either, enough, listed, number, sentence, trip
from engine.problem import Measure, Problem, VehicleType, with_tolerance
from engine.reach import Reach
from engine.result import Obstacle

Hindrance = tuple[str, str]  # a reason and its cure, as clauses


def unreachable(problem: Problem) -> tuple[Obstacle, ...]:
    """The customers that no plan can serve, whichever sites open."""
    return beyond_reach(Reach(problem))


def beyond_reach(reach: Reach) -> tuple[Obstacle, ...]:
    largest = with_tolerance(max((vehicle.capacity for vehicle in reach.vehicles), default=-inf))
    explain = Hindrances(reach)
    return tuple(
        explain.obstacle(customer)
        for customer in np.flatnonzero(~(reach.comes | reach.direct).any(axis=1)).tolist()
        if reach.problem.demands[customer] > largest
        or reach.cut_off(customer)
        or not reach.conceivable[customer].any()
    )


class Hindrances:
    """Explains customers who can neither come nor be visited on a trip of their own."""

    def __init__(self, reach: Reach) -> None:
        self._reach, self._problem, self._units = reach, reach.problem, reach.problem.units
        sites = reach.problem.sites
        self._radii = np.array([site.radius for site in sites], dtype=float)
        self._timed = np.array([site.radius_measure == "duration" for site in sites])

    def obstacle(self, customer: int) -> Obstacle:
        found = self._of_sites(customer) or [*self._of_coming(customer), *self._of_visiting(customer)]
        reason = " ".join(sentence(reason) for reason, _ in found)
        return Obstacle(reason, either([cure for _, cure in found]), self._problem.customers[customer].id)

    def _of_sites(self, customer: int) -> list[Hindrance]:
        reach, demand = self._reach, self._problem.demands[customer]
        if not reach.usable.any():
            return [("every site is excluded", "allow at least one site")]
        if reach.fits[customer].any():
            return []
        largest = reach.capacities[reach.usable].max()
        reason = f"its demand of {number(demand)} is above the largest site's capacity of {number(largest)}"
        return [(reason, f"give a site a capacity of {number(demand)}, or split the customer in parts")]

    def _of_coming(self, customer: int) -> Iterator[Hindrance]:
        problem, reach, units = self._problem, self._reach, self._units
        for index in np.flatnonzero(problem.within_radius[customer])[:1]:
            site, demand = problem.sites[index], number(problem.demands[customer])
            if site.status == "excluded":
                yield f"site {site.id} is within its reach but excluded", f"allow site {site.id}"
            else:
                reason = (
                    f"site {site.id} is within its reach but holds {number(site.capacity)} of its {demand}"
                )
                yield reason, f"raise the capacity of site {site.id} to {demand}"
        if not self._radii.any() and reach.vehicles:
            return
        trips = np.where(self._timed, problem.access.duration[customer], problem.access.distance[customer])
        trips = np.where(reach.fits[customer], trips, inf)
        if trips.min() == inf:
            yield "it has no way to any site that could take it", "check its location, or add a site near it"
            return
        index = (trips / self._radii.clip(1e-9, 1e30)).argmin()
        site, measure = problem.sites[index], problem.sites[index].radius_measure
        needed, radius = enough(units, measure, trips[index]), trip(units, measure, site.radius)
        yield f"it is {needed} from site {site.id}, whose radius is {radius}", f"raise the radius to {needed}"

    def _of_visiting(self, customer: int) -> Iterator[Hindrance]:
        reach = self._reach
        if not reach.vehicles:
            yield "there are no vehicles to visit it", "allow vehicles"
            return
        lengths, times = (reach.round_trips(measure)[customer] for measure in ("distance", "duration"))
        sites = np.flatnonzero(reach.fits[customer] & np.isfinite(lengths + times))
        if not len(sites):
            yield (
                "no vehicle can drive to it from a site and back",
                "check its location, or add a site near it",
            )
            return
        demand = self._problem.demands[customer]
        strain = np.array(
            [
                _excess(demand, v.capacity)
                + _excess(lengths[sites], v.max_length)
                + _excess(times[sites], v.max_duration)
                for v in reach.vehicles
            ]
        )
        vehicle, site = np.unravel_index(strain.argmin(), strain.shape)
        broken = list(self._of_trip(customer, int(sites[site]), reach.vehicles[vehicle]))
        yield "; ".join(reason for reason, _ in broken), f"raise {listed([cure for _, cure in broken])}"

    def _of_trip(self, customer: int, site: int, vehicle: VehicleType) -> Iterator[Hindrance]:
        problem, demand = self._problem, self._problem.demands[customer]
        whose = f" of {vehicle.name}" if len(problem.vehicles) > 1 else ""
        if demand > with_tolerance(vehicle.capacity):
            reason = (
                f"its demand of {number(demand)} is above the vehicle capacity of {number(vehicle.capacity)}"
            )
            yield reason, f"the vehicle capacity{whose} to {number(demand)}"
        limits: tuple[tuple[Measure, float, str, str], ...] = (
            ("distance", vehicle.max_length, "is", "longest route"),
            ("duration", vehicle.max_duration, "takes", "longest shift"),
        )
        for measure, limit, verb, name in limits:
            amount = self._reach.round_trips(measure)[customer, site]
            if amount > with_tolerance(limit):
                needed, allowed = enough(self._units, measure, amount), trip(self._units, measure, limit)
                reason = f"the round trip from site {problem.sites[site].id} {verb} {needed}"
                yield f"{reason}, and the {name} is {allowed}", f"the {name}{whose} to {needed}"


def _excess(amount: np.ndarray, limit: float) -> np.ndarray:
    return np.maximum(amount / max(limit, 1e-9) - 1, 0)
