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


@dataclass(frozen=True, eq=False)
class Snapped:
    edges: Array
    shares: Array  # how far along its edge each point is, from 0 to 1
    lon_lat: Array  # on the road
    gap: Array  # metres from the door to the road
    on_road: Array  # whether that is within the limit; no trip begins or ends at the others

    def __len__(self) -> int:
        return len(self.edges)

    def __getitem__(self, rows: Array | slice | list[int]) -> Snapped:
        return Snapped(*(values[rows] for values in vars(self).values()))


class Snapper:
    def __init__(self, network: Network) -> None:
        self._network, edges = network, network.edges
        usable = network.parts >= 0
        self._edges = np.flatnonzero(usable & edges.stopping if (usable & edges.stopping).any() else usable)
        starts, positions = select(edges.starts, self._edges)
        self._lines = shapely.linestrings(mercator(network.lon_lat[positions]), indices=owners_of(starts))
        self._tree = shapely.STRtree(self._lines)

    def snap(self, lon_lat: Array, limit: float) -> Snapped:
        points = shapely.points(mercator(lon_lat))
        nearest = self._tree.nearest(points)
        edges, lines = self._edges[nearest], self._lines[nearest]
        shares = shapely.line_locate_point(lines, points) / np.maximum(shapely.length(lines), 1e-9)
        to_end = np.minimum(shares, 1 - shares) * self._network.edges.lengths[edges]
        shares = np.where(to_end < _AT_JUNCTION, np.rint(shares), shares)
        places = self._network.locate(edges, shares)
        gap = metres_between(lon_lat, places)
        return Snapped(edges, shares, places, gap, gap <= limit)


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
