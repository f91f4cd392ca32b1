"""Every route from one site that could be worth driving (Held and Karp, with two measures)."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from engine.plan import Plan, Route
from engine.problem import Problem, VehicleType, with_rounding, with_tolerance
from engine.tiny.tables import Masks, Table, Values, subset_sums

_BITS = 4  # for each stop in a packed order


class _Rides(NamedTuple):
    """Ways from a first stop, through others, to the site."""

    served: Masks
    order: Masks  # the stops, numbered from 1, with the first in the lowest bits
    first: Masks  # a point of the travel table
    length: Values
    time: Values

    def only(self, rows: np.ndarray) -> "_Rides":
        return _Rides(*(column[rows] for column in self))


class Routes:
    def __init__(self, problem: Problem, site: int) -> None:
        assert problem.travel is not None
        self._problem, self._site, self._travel = problem, site, problem.travel
        self._loads = subset_sums(problem.demands)
        rides = _Rides(*map(np.concatenate, zip(*self._ever_longer_rides(), strict=True)))
        self._served, self._order = rides.served, rides.order
        self._length = rides.length + self._travel.distance[site, rides.first]
        self._time = rides.time + self._travel.duration[site, rides.first]
        self.rides = rides.length if problem.trip_measure == "distance" else rides.time

    def table(self, vehicle: VehicleType, longest_ride: float) -> Table:
        """One route of this vehicle."""
        problem = self._problem
        rows = np.flatnonzero(
            np.isfinite(self._length + self._time)
            & (self._loads[self._served] <= with_rounding(vehicle.capacity))
            & (self._length <= with_tolerance(vehicle.max_length))
            & (self._time <= with_tolerance(vehicle.max_duration))
            & (self.rides <= longest_ride)
        )
        served, length, time = self._served[rows], self._length[rows], self._time[rows]
        cost = problem.weights.routing * (
            vehicle.cost + vehicle.distance_cost * length + vehicle.time_cost * time
        )
        least = np.full(len(self._loads), inf)
        np.minimum.at(least, served, cost)

        def plan(mask: int) -> Plan:
            best = np.flatnonzero((served == mask) & (cost == least[mask]))
            stops = tuple(self._stops(int(self._order[rows[best[length[best].argmin()]]])))
            return Plan(routes=(Route(problem.sites[self._site].id, vehicle.name, stops),))

        return Table(least, plan)

    def _stops(self, order: int) -> Iterator[str]:
        while order:
            order, stop = divmod(order, 2**_BITS)
            yield self._problem.customers[stop - 1].id

    def _ever_longer_rides(self) -> Iterator[_Rides]:
        """Rides grow backwards from the site, by one stop at a time."""
        problem, nobody = self._problem, np.zeros(1, int)
        service = np.array([customer.service_time for customer in problem.customers])
        fits = self._loads <= with_rounding(max(vehicle.capacity for vehicle in problem.vehicles))
        bits = 1 << np.arange(len(service))
        rides = _Rides(nobody, nobody, np.array([self._site]), np.zeros(1), np.zeros(1))
        for _ in service:
            served = rides.served[:, None]
            rows, added = np.nonzero((served & bits == 0) & fits[served | bits])
            rides, point = rides.only(rows), len(problem.sites) + added
            rides = _undominated(
                _Rides(
                    rides.served | bits[added],
                    rides.order << _BITS | added + 1,
                    point,
                    rides.length + self._travel.distance[point, rides.first],
                    rides.time + self._travel.duration[point, rides.first] + service[added],
                )
            )
            yield rides


def _undominated(rides: _Rides) -> _Rides:
    """Of rides with the same stops and the same first one, those that none beats in both length and time."""
    rides = rides.only(np.isfinite(rides.length + rides.time))
    group = rides.served << _BITS | rides.order % 2**_BITS
    # Each group's standings lie below the last one's, so that one running minimum serves them all.
    standing = np.unique(rides.time, return_inverse=True)[1] - group * len(group)
    rows = np.lexsort((standing, rides.length, group))
    quickest = np.minimum.accumulate(standing[rows])
    return rides.only(rows[np.diff(quickest, prepend=inf) < 0])
