"""The stretches between junctions that one mode may use.

An edge has two arcs: `2 * edge` runs along it, and `2 * edge + 1` against it.
"""

from dataclasses import dataclass

import numpy as np

from geo.roads.arrays import Array, owners_of, select, spans, starts_of
from geo.roads.earth import arc_over, in_space
from geo.roads.facts import Streets
from geo.roads.kinds import Mode
from geo.roads.rules import blocks, is_open_square, way_rule
from geo.roads.speeds import CRAWL
from geo.roads.weights import CENTIMETRES, MILLISECONDS

_LONGEST = 2**29  # keeps an absurd edge from overflowing a packed weight


@dataclass(frozen=True, eq=False)
class Edges:
    """An edge lies within one way, so it has one speed from end to end."""

    starts: Array  # of each edge in `nodes` and `run`
    nodes: Array  # of the Streets
    run: Array  # metres from the very first node, ever rising, so that a place on any edge is one number
    ways: Array
    ends: Array  # each edge's two junctions; flattened, each arc's tail
    junction_nodes: Array  # a barrier's node is a different junction from each side
    lengths: Array  # centimetres
    times: Array  # milliseconds along and against, or 0 where that is not allowed
    local: Array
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


def build_edges(streets: Streets, mode: Mode) -> Edges | None:
    rules = np.array([way_rule(tags, mode) for tags in streets.tag_sets], dtype=float)[streets.way_tags]
    speeds, local, stopping = rules[:, :2], rules[:, 2] > 0, rules[:, 3] > 0
    if mode == "drive":
        speeds = np.where((speeds > 0) & (streets.speeds > 0), streets.speeds, speeds)
        squares = _squares_to_cross(streets, speeds > 0)
        speeds[squares], local[squares], stopping[squares] = CRAWL, True, False
    usable = np.flatnonzero(speeds.any(axis=1))
    if not len(usable):
        return None
    blocked = np.zeros(len(streets.node_ids), dtype=bool)
    blocked[[node for node, tags in streets.barriers if blocks(tags, mode)]] = True
    starts, nodes, ways = _split(streets, usable, blocked)

    steps = arc_over(np.linalg.norm(np.diff(in_space(streets.lon_lat)[nodes], axis=0), axis=1))
    steps[starts[1:-1] - 1] = 1  # from one edge to the next
    run = np.append(0, np.maximum(steps, 1e-4).cumsum())
    metres = run[starts[1:] - 1] - run[starts[:-1]]
    stated = streets.lengths[ways] * metres / np.bincount(ways, metres)[ways]
    metres = np.where(stated >= 0, stated, metres)
    seconds = metres[:, None] * 3.6 / np.where(speeds[ways] > 0, speeds[ways], np.inf)

    ends, junction_nodes = _junctions(np.column_stack([nodes[starts[:-1]], nodes[starts[1:] - 1]]), blocked)
    lengths, times = _whole(metres * CENTIMETRES), _whole(seconds * MILLISECONDS) * (speeds[ways] > 0)
    return Edges(starts, nodes, run, ways, ends, junction_nodes, lengths, times, local[ways], stopping[ways])


def _squares_to_cross(streets: Streets, allowed: Array) -> Array:
    """Where a one-way street has no way on, or no way in, but a pedestrian square, vehicles do cross that."""
    owners = owners_of(streets.starts)
    steps = np.flatnonzero(owners[1:] == owners[:-1])
    along, against = (steps[allowed[owners[steps], side]] for side in range(2))
    left, entered = np.zeros((2, len(streets.node_ids)), dtype=bool)
    left[streets.nodes[np.append(along, against + 1)]] = True
    entered[streets.nodes[np.append(along + 1, against)]] = True
    is_square = np.array([is_open_square(tags) for tags in streets.tag_sets])[streets.way_tags]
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


def _whole(values: Array) -> Array:
    return np.rint(values).clip(1, _LONGEST).astype(np.int64)
