"""The stretches between junctions that one profile may use.

An edge has two arcs: `2 * edge` runs along it, and `2 * edge + 1` against it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geo.roads.arrays import Array, owners_of, select, spans, starts_of
from geo.roads.barriers import barrier_access
from geo.roads.earth import arc_over, in_space
from geo.roads.facts import Streets, Tags
from geo.roads.profiles import Profile
from geo.roads.rules import DIRECTIONS, Access, is_open_square, may_stop, way_access
from geo.roads.speeds import CRAWL, crossing_seconds, top_speed, way_speed
from geo.roads.weights import CENTIMETRES, MILLISECONDS

_LONGEST = 2**29  # keeps an absurd edge from overflowing a packed weight


@dataclass(frozen=True, eq=False)
class Edges:
    """An edge lies within one way, and its time is spread evenly from end to end."""

    starts: Array  # of each edge in `nodes` and `run`
    nodes: Array  # of the Streets
    run: Array  # metres from the very first node, ever rising, so that a place on any edge is one number
    ways: Array
    ends: Array  # each edge's two junctions; flattened, each arc's tail
    junction_nodes: Array  # a barrier's node is a different junction from each side
    lengths: Array  # centimetres
    times: Array  # milliseconds along and against, or 0 where that is not allowed
    local: Array  # not for passing through
    private: Array  # local, and only for doors that are far from every other road; also all that lies behind
    stopping: Array

    def __len__(self) -> int:
        return len(self.ways)

    @property
    def arcs(self) -> Array:
        """Those that may be travelled."""
        return np.flatnonzero(self.times)

    def tails(self, arcs: Array) -> Array:
        return self.ends.ravel()[arcs]

    def heads(self, arcs: Array) -> Array:
        return self.ends.ravel()[arcs ^ 1]

    def run_at(self, edges: Array, shares: Array) -> Array:
        """The place on `run` that lies so far along each edge."""
        first, last = self.run[self.starts[edges]], self.run[self.starts[edges + 1] - 1]
        return np.minimum(first + shares * (last - first), last)


def build_edges(streets: Streets, profile: Profile) -> Edges | None:
    speeds, access, stopping = _way_rules(streets, profile)
    usable = np.flatnonzero(speeds.any(axis=1))
    if not len(usable):
        return None
    passage = np.full(len(streets.node_ids), Access.OPEN)
    passage[[node for node, _ in streets.barriers]] = [
        barrier_access(tags, profile) for _, tags in streets.barriers
    ]
    starts, nodes, ways = _split(streets, usable, passage != Access.OPEN)
    end_nodes = np.column_stack([nodes[starts[:-1]], nodes[starts[1:] - 1]])
    ends, junction_nodes = _junctions(end_nodes, passage != Access.OPEN)

    gates, gate_ways = _private_gates(ends, junction_nodes, ways, passage)
    access = np.append(access[ways], np.full(len(gates), Access.PRIVATE))
    starts = np.append(starts, starts[-1] + 2 * np.arange(1, len(gates) + 1))
    nodes, ways, ends = (
        np.append(nodes, junction_nodes[gates]),
        np.append(ways, gate_ways),
        np.vstack([ends, gates]),
    )
    speeds = speeds[ways]
    speeds[len(ways) - len(gates) :] = CRAWL

    run, metres = _measure(streets, starts, nodes, ways)
    seconds = metres[:, None] * 3.6 / np.where(speeds > 0, speeds, np.inf)
    crossing = np.array(list(map(crossing_seconds, streets.tag_sets)))[streets.way_tags[ways]]
    seconds[crossing > 0] = (crossing * _share_of_way(metres, streets.way_ids[ways]))[crossing > 0, None]
    lengths, times = _whole(metres * CENTIMETRES), _whole(seconds * MILLISECONDS) * (speeds > 0)
    local, private = access < Access.OPEN, access == Access.PRIVATE
    return Edges(
        starts, nodes, run, ways, ends, junction_nodes, lengths, times, local, private, stopping[ways]
    )


def _way_rules(streets: Streets, profile: Profile) -> tuple[Array, Array, Array]:
    """Each way's km/h in both directions (0 where closed), its access, and whether one may stop on it."""

    def both_ways(rule: Callable[[Tags, Profile, str], float]) -> Array:
        table = [[rule(tags, profile, direction) for direction in DIRECTIONS] for tags in streets.tag_sets]
        return np.array(table)[streets.way_tags]

    speeds, access = both_ways(way_speed).astype(float), both_ways(way_access)
    stopping = np.array(list(map(may_stop, streets.tag_sets)))[streets.way_tags]
    if profile.motorised:
        speeds = np.where(streets.speeds > 0, streets.speeds.clip(max=top_speed(profile)), speeds)
        squares = _squares_to_cross(streets, profile, access > Access.PRIVATE)
        speeds[squares], access[squares], stopping[squares] = CRAWL, Access.LOCAL, False
    best = access.max(axis=1)
    # A way that is public in one direction and private in the other is a one-way street.
    return speeds * (access >= best[:, None].clip(Access.PRIVATE, Access.LOCAL)), best, stopping


def _squares_to_cross(streets: Streets, profile: Profile, allowed: Array) -> Array:
    """Where a one-way street has no way on, or no way in, but a pedestrian square, vehicles do cross that."""
    owners = owners_of(streets.starts)
    steps = np.flatnonzero(owners[1:] == owners[:-1])
    along, against = (steps[allowed[owners[steps], side]] for side in range(2))
    left, entered = np.zeros((2, len(streets.node_ids)), dtype=bool)
    left[streets.nodes[np.append(along, against + 1)]] = True
    entered[streets.nodes[np.append(along + 1, against)]] = True
    is_square = np.array([is_open_square(tags, profile.mode) for tags in streets.tag_sets])[streets.way_tags]
    return np.unique(owners[(left != entered)[streets.nodes] & is_square[owners]])


def _split(streets: Streets, ways: Array, blocked: Array) -> tuple[Array, Array, Array]:
    """Cut the ways wherever they meet or are blocked: the edges' starts, nodes and ways."""
    starts, positions = select(streets.starts, ways)
    nodes, owners = streets.nodes[positions], owners_of(starts)
    is_cut = ((np.bincount(nodes, minlength=len(blocked)) > 1) | blocked)[nodes]
    is_cut[starts[:-1]] = is_cut[starts[1:] - 1] = True
    cuts = np.flatnonzero(is_cut)
    within_way = owners[cuts[:-1]] == owners[cuts[1:]]
    firsts, counts = cuts[:-1][within_way], np.diff(cuts)[within_way] + 1
    return starts_of(counts), nodes[spans(firsts, counts)], ways[owners[firsts]]


def _junctions(end_nodes: Array, blocked: Array) -> tuple[Array, Array]:
    nodes = end_nodes.ravel().astype(np.int64)
    # A barrier drawn on a fork does not say which branch it closes, and must not close the main road.
    apart = blocked[nodes] & (np.bincount(nodes)[nodes] == 2)
    keys = np.where(apart, len(blocked) + np.arange(len(nodes)), nodes)
    _, firsts, ends = np.unique(keys, return_index=True, return_inverse=True)
    return ends.reshape(-1, 2), nodes[firsts]


def _private_gates(ends: Array, junction_nodes: Array, ways: Array, passage: Array) -> tuple[Array, Array]:
    """A private edge of no length joins the two sides of each. Gives their ends, and a way beside each."""
    sides = np.flatnonzero(
        (passage[junction_nodes] == Access.PRIVATE) & (np.bincount(junction_nodes)[junction_nodes] == 2)
    )
    gates = sides[np.argsort(junction_nodes[sides], kind="stable")].reshape(-1, 2)
    way_at = np.empty(len(junction_nodes), dtype=ways.dtype)
    way_at[ends] = ways[:, None]
    return gates, way_at[gates[:, 0]]


def _measure(streets: Streets, starts: Array, nodes: Array, ways: Array) -> tuple[Array, Array]:
    """`Edges.run`, and each edge's metres."""
    steps = arc_over(np.linalg.norm(np.diff(in_space(streets.lon_lat)[nodes], axis=0), axis=1))
    steps[starts[1:-1] - 1] = 1  # from one edge to the next
    run = np.append(0, np.maximum(steps, 1e-4).cumsum())
    metres = run[starts[1:] - 1] - run[starts[:-1]]
    stated = streets.lengths[ways] * _share_of_way(metres, ways)
    return run, np.where(stated >= 0, stated, metres)


def _share_of_way(metres: Array, ways: Array) -> Array:
    ways = np.unique(ways, return_inverse=True)[1]
    return metres / np.bincount(ways, metres).clip(min=1e-9)[ways]


def _whole(values: Array) -> Array:
    return np.rint(values).clip(1, _LONGEST).astype(np.int64)
