"""The course of a trip. It is searched with the matrices' own weights, so it is the one that was costed."""

import numpy as np

from geo.roads.arrays import Array
from geo.roads.dijkstra import Scratch, search
from geo.roads.earth import without_repeats
from geo.roads.graph import Ends
from geo.roads.kinds import Measure
from geo.roads.links import FREE
from geo.roads.network import Network
from geo.roads.snapping import Snapped, trip_ends
from geo.roads.weights import NO_WAY


def find_paths(network: Network, origins: Snapped, destinations: Snapped, by: Measure) -> list[Array]:
    finder = _Finder(network, origins, destinations, by)
    return [finder.path(trip) for trip in range(len(origins))]


class _Finder:
    def __init__(self, network: Network, origins: Snapped, destinations: Snapped, by: Measure) -> None:
        self._network, self._origins, self._destinations = network, origins, destinations
        self._graph, self._links = network.graph(by)
        self._scratch = Scratch.for_searching(self._graph)
        self._leaving, self._first_arcs = trip_ends(network, origins, by, leaving=True)
        self._arriving, self._last_arcs = trip_ends(network, destinations, by, leaving=False)
        self._direct = _direct(self._leaving, self._arriving)
        self._from, self._to = (
            network.edges.run_at(end.edges, end.shares) for end in (origins, destinations)
        )

    def path(self, trip: int) -> Array:
        scratch, joins = self._scratch, self._arriving.joins
        last = slice(joins.starts[trip], joins.starts[trip + 1])
        states, weights = joins.states[last], joins.weights[last]
        if not len(states):
            return np.empty((0, 2))
        np.minimum.at(scratch.finish, states, weights)
        seen = search(self._graph, self._leaving.joins, trip, self._direct[trip], scratch)
        totals = scratch.costs[states] + weights
        scratch.costs[scratch.seen[:seen]] = scratch.finish[states] = NO_WAY
        if min(totals.min(), self._direct[trip]) >= NO_WAY:
            return np.empty((0, 2))
        if self._direct[trip] <= totals.min():
            passed = self._between(self._from[trip], self._to[trip])
        else:
            passed = self._trace(trip, last.start + int(totals.argmin()))
        points = np.vstack(
            [self._origins.lon_lat[trip], self._network.lon_lat[passed], self._destinations.lon_lat[trip]]
        )
        return without_repeats(points)

    def _trace(self, trip: int, join: int) -> list[int]:
        """The places in `edges.nodes` that the trip passes, found from its last join backwards."""
        links, steps = self._network.links, self._scratch.steps
        arcs, state = [], self._arriving.joins.states[join]
        while (step := steps.item(state)) >= 0:
            link = self._links.item(step)
            arcs.append(links.arcs.item(link))
            state = links.tails.item(link)
        passed = [node for arc in reversed(arcs) if arc != FREE for node in self._along(arc)]
        run = self._network.edges.run
        if (arc := self._first_arcs.item(-1 - step)) >= 0:
            head = self._along(arc)[-1]
            passed = [*self._between(self._from[trip], run[head]), head, *passed]
        if (arc := self._last_arcs.item(join)) >= 0:
            tail = self._along(arc)[0]
            passed += [tail, *self._between(run[tail], self._to[trip])]
        return passed

    def _along(self, arc: int) -> range:
        starts = self._network.edges.starts
        return range(starts.item(arc // 2), starts.item(arc // 2 + 1))[:: -1 if arc % 2 else 1]

    def _between(self, start: float, end: float) -> list[int]:
        """The nodes that lie strictly between two places on one edge."""
        run = self._network.edges.run
        nodes = range(run.searchsorted(min(start, end), "right"), run.searchsorted(max(start, end)))
        return list(nodes if start <= end else reversed(nodes))


def _direct(leaving: Ends, arriving: Ends) -> Array:
    """The weight of each trip that stays within one edge, or NO_WAY."""
    overlap = leaving.partial + arriving.partial - leaving.whole
    possible = ((leaving.edges >= 0) & (leaving.edges == arriving.edges))[:, None] & (overlap >= 0)
    return np.where(possible, overlap, NO_WAY).min(axis=1).clip(max=NO_WAY)
