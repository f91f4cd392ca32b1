"""Where points meet the roads: at the nearest place along an edge that may be stopped on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geo.roads.arrays import Array, owners_of, select, starts_of
from geo.roads.earth import mercator, metres_between
from geo.roads.graph import Ends, Graph
from geo.roads.kinds import Measure
from geo.roads.weights import NO_WAY, weigh

if TYPE_CHECKING:
    from geo.roads.network import Network

_AT_JUNCTION = 5  # centimetres; coordinates are no finer, and a point at a junction may use all its roads
_CARRY = 200  # metres; a driver would sooner carry a parcel so far than ask to be let in
MUCH_NEARER = 50  # metres


@dataclass(frozen=True, eq=False)
class Snapped:
    edges: Array
    shares: Array  # how far along its edge each point is, from 0 to 1
    lon_lat: Array  # on the road
    gap: Array  # metres from the door to the road
    on_road: Array  # whether that is within the limit; no trip begins or ends at the others
    doors: Array  # the points themselves

    def __len__(self) -> int:
        return len(self.edges)

    def __getitem__(self, rows: Array | slice | list[int]) -> Snapped:
        return Snapped(*(values[rows] for values in vars(self).values()))


class Snapper:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._trees: dict[bytes, tuple[Array, shapely.STRtree]] = {}

    def snap(self, lon_lat: Array, limit: float, sites: int = 0) -> Snapped:
        """The first so many points are `sites`, which the others will have to reach."""
        network = self._network
        points = self.onto(network.parts >= 0, lon_lat, limit)
        parts = network.parts[points.edges]
        if len(np.unique(parts)) < 2:  # even a loose piece will do for trips that all stay on it
            return points
        firm = network.islands.firm
        if len(rows := np.flatnonzero(~np.isin(parts, firm))):
            moved = self.onto(np.isin(network.parts, firm), lon_lat[rows], limit)
            points = _replaced(points, rows, moved, moved.on_road | ~points.on_road[rows])
        return self._towards_sites(points, limit, sites) if sites else points

    def onto(self, edges: Array, lon_lat: Array, limit: float) -> Snapped:
        """At the nearest kerb on the edges in a mask. Only doors far from a public one get a private one."""
        kerbs = _narrowed(edges, self._network.edges.stopping)
        public = _narrowed(kerbs, ~self._network.edges.private)
        points = self._nearest(public, lon_lat, limit)
        if (private := kerbs & ~public).any() and len(
            rows := np.flatnonzero(points.gap > min(_CARRY, limit))
        ):
            inside = self._nearest(private, lon_lat[rows], limit)
            return _replaced(points, rows, inside, inside.gap < points.gap[rows])
        return points

    def passed_over(self, points: Snapped) -> Array:
        """For each point, a road much nearer than its own that it could not be served from, or -1."""
        network = self._network
        others = network.edges.stopping & ~network.edges.private & (network.parts != network.islands.mainland)
        if not others.any():
            return np.full(len(points), -1)
        nearest = self._nearest(others, points.doors, np.inf)
        return np.where(nearest.gap + MUCH_NEARER <= points.gap, nearest.edges, -1)

    def _towards_sites(self, points: Snapped, limit: float, sites: int) -> Snapped:
        """Customers on a part with no site are served from one that has, unless water lies between."""
        network, parts = self._network, self._network.parts[points.edges]
        served = parts[:sites][points.on_road[:sites]]
        if not len(served) or not len(rows := sites + np.flatnonzero(~np.isin(parts[sites:], served))):
            return points
        moved = self.onto(np.isin(network.parts, served), points.doors[rows], limit)
        dry = ~network.islands.terrain.water_between(moved.doors, moved.lon_lat)
        return _replaced(points, rows, moved, moved.on_road & dry)

    def _nearest(self, edges: Array, lon_lat: Array, limit: float) -> Snapped:
        chosen, tree = self._tree(edges)
        points = shapely.points(mercator(lon_lat))
        nearest = tree.nearest(points)
        edges, lines = chosen[nearest], tree.geometries[nearest]
        shares = shapely.line_locate_point(lines, points) / np.maximum(shapely.length(lines), 1e-9)
        to_end = np.minimum(shares, 1 - shares) * self._network.edges.lengths[edges]
        shares = np.where(to_end < _AT_JUNCTION, np.rint(shares), shares)
        places = self._network.locate(edges, shares)
        gap = metres_between(lon_lat, places)
        return Snapped(edges, shares, places, gap, gap <= limit, lon_lat)

    def _tree(self, edges: Array) -> tuple[Array, shapely.STRtree]:
        if (key := np.packbits(edges).tobytes()) not in self._trees:
            starts, positions = select(self._network.edges.starts, chosen := np.flatnonzero(edges))
            lines = shapely.linestrings(mercator(self._network.lon_lat[positions]), indices=owners_of(starts))
            self._trees[key] = chosen, shapely.STRtree(lines)
        return self._trees[key]


def _narrowed(edges: Array, better: Array) -> Array:
    return edges & better if (edges & better).any() else edges


def _replaced(points: Snapped, rows: Array, others: Snapped, where: Array) -> Snapped:
    columns = [values.copy() for values in vars(points).values()]
    for values, new in zip(columns, vars(others).values(), strict=True):
        values[rows[where]] = new[where]
    return Snapped(*columns)


def trip_ends(network: Network, points: Snapped, by: Measure, leaving: bool) -> tuple[Ends, Array]:
    """How trips leave the points, or arrive at them. Also gives each join's arc, or -1 at a junction."""
    edges, links = network.edges, network.links
    inside = points.on_road & (points.shares > 0) & (points.shares < 1)
    lengths, times = edges.lengths[points.edges, None], edges.times[points.edges]
    shares = np.column_stack([points.shares, 1 - points.shares])
    whole, before = weigh(lengths, times, by), weigh(lengths * shares, times * shares, by)
    usable = inside[:, None] & (times > 0)
    partial = np.where(usable, whole - before if leaving else before, NO_WAY)

    on_arcs, sides = np.nonzero(usable)
    arcs, weights = 2 * points.edges[on_arcs] + sides, partial[usable]
    at_junctions = np.flatnonzero(points.on_road & ~inside)
    junctions = edges.ends[points.edges[at_junctions], points.shares[at_junctions].astype(int)]
    if leaving:
        arc_states, junction_states = links.from_arc[arcs], links.from_junction[junctions]
    else:
        which, arc_links = _members(*network.links_by_arc, arcs)
        on_arcs, arcs, weights = on_arcs[which], arcs[which], weights[which]
        arc_states = links.tails[arc_links]
        which, junction_states = _members(*network.states_by_junction, junctions)
        at_junctions = at_junctions[which]

    owners, nothing = np.append(on_arcs, at_junctions), np.zeros_like(at_junctions)
    order, starts = np.argsort(owners, kind="stable"), starts_of(np.bincount(owners, minlength=len(points)))
    states, weights = np.append(arc_states, junction_states), np.append(weights, nothing)
    joins = Graph.of(starts, states[order], weights[order])
    ends = Ends(joins, np.where(inside, points.edges, -1), partial, whole)
    return ends, np.append(arcs, nothing - 1)[order]


def _members(starts: Array, items: Array, lists: Array) -> tuple[Array, Array]:
    """The items of these lists, and before them the place in `lists` that each came from."""
    starts, positions = select(starts, lists)
    return owners_of(starts), items[positions]
