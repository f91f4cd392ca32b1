"""Customers whom nothing can serve, each with what stops them coming and what stops a visit."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from engine.diagnosis.wording import at_least, either, enough, listed, number, sentence, trip
from engine.problem import Measure, Problem, Site, VehicleType, with_rounding, with_tolerance
from engine.reach import Reach
from engine.result import Obstacle


class Hindrance(NamedTuple):
    """A reason and its cure, as clauses, and a measure of how far the cure has to go."""

    reason: str
    cure: str
    severity: float = 0.0


_MISPLACED = "check its location, or add a site near it"


def unreachable(problem: Problem) -> tuple[Obstacle, ...]:
    """The customers that no plan can serve, whichever sites open, the worst case first."""
    return beyond_reach(Reach(problem))


def beyond_reach(reach: Reach) -> tuple[Obstacle, ...]:
    largest = with_rounding(max((vehicle.capacity for vehicle in reach.vehicles), default=-inf))
    return Hindrances(reach).obstacles(
        customer
        for customer in np.flatnonzero(~reach.serves.any(axis=1)).tolist()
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

    def obstacles(self, customers: Iterable[int]) -> tuple[Obstacle, ...]:
        """The worst case first, so that its cure also does for the rest of its kind."""
        found = {c: self._of_sites(c) or self._of_both_ways(c) for c in customers}
        return tuple(
            Obstacle(
                " ".join(sentence(one.reason) for one in found[customer]),
                either([one.cure for one in found[customer]]),
                self._problem.customers[customer].id,
            )
            for customer in sorted(found, key=lambda c: [-one.severity for one in found[c] if one.severity])
        )

    def _of_both_ways(self, customer: int) -> list[Hindrance]:
        """Where no vehicle can get there or carry the load, that is the cause, whatever the radius."""
        coming, visiting = list(self._of_coming(customer)), list(self._of_visiting(customer))
        carried = any(self._reach.carries(vehicle)[customer] for vehicle in self._reach.vehicles)
        if self._reach.vehicles and (not carried or visiting[0].severity == inf):
            return visiting + coming
        return coming + visiting

    def _of_sites(self, customer: int) -> list[Hindrance]:
        reach, demand = self._reach, self._problem.demands[customer]
        if not reach.usable.any():
            return [Hindrance("every site is excluded", "allow at least one site")]
        if reach.fits[customer].any():
            return []
        largest = reach.capacities[reach.usable].max()
        reason = f"its demand of {number(demand)} is above the largest site's capacity of {number(largest)}"
        cure = f"give a site a capacity of {at_least(demand)}, or split the customer in parts"
        return [Hindrance(reason, cure, demand / max(largest, 1e-9))]

    def _barred(self, customer: int, site: Site, place: str) -> Hindrance:
        """Of a site that is well placed, but excluded or too small."""
        name, demand = f"site {site.label}", at_least(self._problem.demands[customer])
        if site.status == "excluded":
            return Hindrance(f"{name} is {place} but excluded", f"allow {name}")
        reason = f"{name} is {place} but holds {number(site.capacity)} of its {demand}"
        return Hindrance(reason, f"raise the capacity of {name} to {demand}")

    def _of_coming(self, customer: int) -> Iterator[Hindrance]:
        problem, reach, units = self._problem, self._reach, self._units
        for index in np.flatnonzero(problem.within_radius[customer])[:1]:
            yield self._barred(customer, problem.sites[index], "within its reach")
        if not self._radii.any() and reach.vehicles:
            return
        trips = np.where(self._timed, problem.access.duration[customer], problem.access.distance[customer])
        trips = np.where(reach.fits[customer], trips, inf)
        if trips.min() == inf:
            yield Hindrance("it has no way to any site that could take it", _MISPLACED, inf)
            return
        stretch = trips / self._radii.clip(1e-9, 1e30)
        index = stretch.argmin()
        site, measure = problem.sites[index], problem.sites[index].radius_measure
        needed, radius = enough(units, measure, trips[index]), trip(units, measure, site.radius)
        reason = f"it is {needed} from site {site.label}, whose radius is {radius}"
        yield Hindrance(reason, f"raise the radius to {needed}", stretch[index])

    def _of_visiting(self, customer: int) -> Iterator[Hindrance]:
        reach = self._reach
        if not reach.vehicles:
            cure = "raise the number of vehicles from 0" if self._problem.vehicles else "allow vehicles"
            yield Hindrance("there are no vehicles to visit it", cure)
            return
        lengths, times = (reach.round_trips(measure)[customer] for measure in ("distance", "duration"))
        linked = np.isfinite(lengths + times)
        sites = np.flatnonzero(reach.fits[customer] & linked)
        if not len(sites):
            if linked.any():
                site = self._problem.sites[lengths.argmin()]
                barred = self._barred(customer, site, "the nearest with a way there and back")
                yield barred._replace(severity=inf)
            else:
                yield Hindrance("no vehicle can drive to it from a site and back", _MISPLACED, inf)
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
        vehicle, rank = np.unravel_index(strain.argmin(), strain.shape)
        broken = list(self._of_trip(customer, int(sites[rank]), reach.vehicles[vehicle]))
        reason, cure = "; ".join(one.reason for one in broken), listed([one.cure for one in broken])
        yield Hindrance(reason, f"raise {cure}", 1 + strain.min())

    def _of_trip(self, customer: int, site: int, vehicle: VehicleType) -> Iterator[Hindrance]:
        problem, demand = self._problem, self._problem.demands[customer]
        whose = f" of {vehicle.name}" if len(problem.vehicles) > 1 else ""
        if demand > with_rounding(vehicle.capacity):
            reason = (
                f"its demand of {number(demand)} is above the vehicle capacity of {number(vehicle.capacity)}"
            )
            yield Hindrance(reason, f"the vehicle capacity{whose} to {at_least(demand)}")
        limits: tuple[tuple[Measure, float, str, str], ...] = (
            ("distance", vehicle.max_length, "is", "longest route"),
            ("duration", vehicle.max_duration, "takes", "longest shift"),
        )
        for measure, limit, verb, name in limits:
            amount = self._reach.round_trips(measure)[customer, site]
            if amount > with_tolerance(limit):
                needed, allowed = enough(self._units, measure, amount), trip(self._units, measure, limit)
                reason = f"the round trip from site {problem.sites[site].label} {verb} {needed}"
                yield Hindrance(f"{reason}, and the {name} is {allowed}", f"the {name}{whose} to {needed}")


def _excess(amount: np.ndarray, limit: float) -> np.ndarray:
    return np.maximum(amount / max(limit, 1e-9) - 1, 0)
