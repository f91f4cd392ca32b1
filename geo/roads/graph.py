"""The arrays that the compiled searches take."""

from typing import NamedTuple

import numpy as np

from geo.roads.arrays import Array, select


class Graph(NamedTuple):
    """For each state, or each point, the states that it is joined to."""

    starts: Array
    states: Array
    weights: Array

    @classmethod
    def of(cls, starts: Array, states: Array, weights: Array) -> "Graph":
        """In the one set of types that the kernels are compiled for."""
        return cls(starts.astype(np.int64), states.astype(np.int32), weights.astype(np.int64))

    def rows(self, chosen: Array) -> "Graph":
        starts, positions = select(self.starts, chosen)
        return Graph.of(starts, self.states[positions], self.weights[positions])


class Ends(NamedTuple):
    """How trips leave some points for the graph, or come to them from it."""

    joins: Graph
    edges: Array  # the edge that each point lies inside, or -1
    partial: Array  # for each of that edge's arcs, the weight of the stretch used, or NO_WAY
    whole: Array  # and the weight of all of it


class Hierarchy(NamedTuple):
    """A contraction hierarchy: every best trip climbs through ever later states, and then descends.

    The last states may be a core, whose links to each other are all in both `up` and `down`.
    """

    order: Array  # the states, least important first
    up: Graph  # links to later states
    down: Graph  # links from later states

    def reversed(self) -> "Hierarchy":
        return Hierarchy(self.order, self.down, self.up)
