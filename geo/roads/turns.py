"""Turn restrictions, as sequences of arcs that no trip may contain."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from geo.roads.arrays import group
from geo.roads.edges import Edges
from geo.roads.facts import Restriction, Streets
from geo.roads.kinds import Mode
from geo.roads.restrictions import turn_rule
from geo.roads.weights import CENTIMETRES

Arcs = tuple[int, ...]
# A best trip turns round only to dodge a banned turn. Ruling that out everywhere would double the graph.
NO_U_TURNS_WITHIN = 500  # metres of a restriction


class Turns:
    def __init__(self, streets: Streets, edges: Edges) -> None:
        self._edges, arcs = edges, edges.arcs
        self._junction_ids = streets.node_ids[edges.junction_nodes]
        self._exit_starts, order = group(edges.tails(arcs), len(edges.junction_nodes))
        self._exits = arcs[order]
        way_ids = streets.way_ids[edges.ways]
        self._by_way = np.argsort(way_ids, kind="stable")
        self._way_ids = way_ids[self._by_way]

    def head(self, arc: int) -> int:
        return self._edges.ends.item(arc ^ 1)

    def exits(self, arc: int) -> list[int]:
        """The arcs that can follow this one."""
        junction = self.head(arc)
        return self._exits[self._exit_starts[junction] : self._exit_starts[junction + 1]].tolist()

    def forbidden(self, restrictions: list[Restriction], mode: Mode) -> set[Arcs]:
        banned = {arcs for restriction in restrictions for arcs in self._banned(restriction, mode)}
        if mode == "bike" or not banned:  # a bike turns round anywhere
            return banned
        junctions = sorted({self.head(arcs[-2]) for arcs in banned})
        return banned | {(arc, arc ^ 1) for arc in self._u_turns(junctions)}

    def _banned(self, restriction: Restriction, mode: Mode) -> Iterator[Arcs]:
        """Nothing, where the members do not join up: they may be clipped, or closed to vehicles."""
        rule = turn_rule(restriction.tags, mode)
        onto = {arc for way in restriction.to_ways for arc in self._arcs(way)}
        for way in restriction.from_ways:
            approaches = [arcs for arc in self._arcs(way) if (arcs := self._through(arc, restriction))]
            for arcs in approaches:
                turns = [arc for arc in self.exits(arcs[-1]) if arc in onto]
                if rule.endswith("u_turn") and restriction.to_ways == [way] and len(arcs) == 1:
                    turns = [arc for arc in turns if arc == arcs[0] ^ 1]
                elif len(approaches) > 1:  # the way runs through the junction, so which side is meant?
                    continue
                if rule.startswith("no_") and (len(turns) == 1 or rule == "no_exit"):
                    yield from ((*arcs, turn) for turn in turns)
                elif rule.startswith("only_") and turns:
                    for count, arc in enumerate(arcs, 1):
                        allowed = arcs[count : count + 1] or turns
                        yield from (
                            (*arcs[:count], other) for other in self.exits(arc) if other not in allowed
                        )

    def _through(self, arc: int, restriction: Restriction) -> Arcs:
        """The arc and those of the via ways after it, or nothing if it does not lead there."""
        if not restriction.via_ways:
            return (arc,) if self._junction_ids[self.head(arc)] in restriction.via_nodes else ()
        arcs, waiting = [arc], set(restriction.via_ways)
        while waiting:
            onward = ((way, run) for way in sorted(waiting) for run in self._runs(way))
            way, run = next((pair for pair in onward if pair[1][0] in self.exits(arcs[-1])), (0, []))
            if not run:
                return ()
            arcs += run
            waiting.remove(way)
        return tuple(arcs)

    def _u_turns(self, junctions: list[int]) -> list[int]:
        """The arcs near these junctions at whose head one could turn round, though there is a way on."""
        edges = self._edges
        arcs = self._exits[~edges.private[self._exits // 2]]
        tails, heads, count = edges.tails(arcs), edges.heads(arcs), len(edges.junction_nodes)
        graph = csr_array(
            (edges.lengths[arcs // 2] / CENTIMETRES, heads, group(tails, count)[0]), (count, count)
        )
        near = np.isfinite(dijkstra(graph, indices=junctions, limit=NO_U_TURNS_WITHIN, min_only=True))
        parts = connected_components(
            csr_array((np.ones(len(arcs)), (tails, heads)), graph.shape), connection="strong"
        )[1]
        ways_on = np.bincount(tails[parts[tails] == parts[heads]], minlength=count) - 1
        return arcs[near[tails] & (edges.times.ravel()[arcs ^ 1] > 0) & (ways_on[heads] > 0)].tolist()

    def _arcs(self, way_id: int) -> list[int]:
        return [arc for run in self._runs(way_id) for arc in run]

    def _runs(self, way_id: int) -> list[list[int]]:
        """The way's arcs from end to end, for each direction that is open."""
        first, end = self._way_ids.searchsorted((way_id, way_id + 1))
        along = (2 * self._by_way[first:end]).tolist()
        runs = along, [arc + 1 for arc in reversed(along)]
        return [run for run in runs if run and self._edges.times.item(run[0])]
