"""The compiled searches. One Dijkstra serves plain matrices, the climb of a hierarchy, paths and reach."""

from typing import NamedTuple

import numpy as np

from engine.jit import inlined, lean_kernel
from geo.roads.arrays import Array
from geo.roads.graph import Ends, Graph
from geo.roads.heap import drop_least, push
from geo.roads.weights import LOW, NO_WAY, SHIFT


class Scratch(NamedTuple):
    """One thread's working memory. Between searches every cost and finish is NO_WAY."""

    costs: Array
    finish: Array  # from each state to the one destination, if there is one
    steps: Array  # the link that reached each state, or -1 - the origin's join
    seen: Array
    keys: Array
    items: Array

    @classmethod
    def for_searching(cls, graph: Graph) -> "Scratch":
        states = len(graph.starts) - 1
        entries = len(graph.states) + 2 * states + 2
        costs, finish = np.full((2, states), NO_WAY, dtype=np.int64)
        steps, seen = np.empty((2, states), dtype=np.int32)
        return cls(costs, finish, steps, seen, np.empty(entries, np.int64), np.empty(entries, np.int32))


class Descent(NamedTuple):
    """A hierarchy's states that lead down to some destination, latest first. Empty for plain Dijkstra."""

    states: Array
    links: Graph  # into each of them


class Table(NamedTuple):
    """A matrix of each half of the weights, with the units in a metre or second of each."""

    high: Array
    low: Array
    high_units: float
    low_units: float


@lean_kernel
def search(graph: Graph, joins: Graph, point: int, limit: int, scratch: Scratch) -> int:
    """Find the costs from a point, up to the limit or the destination. Returns how many states were seen."""
    costs, keys, items = scratch.costs, scratch.keys, scratch.items
    size = seen = 0
    for join in range(joins.starts[point], joins.starts[point + 1]):
        size, seen = _reach(scratch, size, seen, joins.states[join], joins.weights[join], -1 - join)
    while size and keys[0] <= limit:
        cost, state = keys[0], items[0]
        size = drop_least(keys, items, size)
        if cost == costs[state]:
            limit = min(limit, cost + scratch.finish[state])
            for link in range(graph.starts[state], graph.starts[state + 1]):
                size, seen = _reach(scratch, size, seen, graph.states[link], cost + graph.weights[link], link)
    return seen


@inlined
def _reach(scratch: Scratch, size: int, seen: int, state: int, cost: int, step: int) -> tuple[int, int]:
    if cost < scratch.costs[state]:
        if scratch.costs[state] == NO_WAY:
            scratch.seen[seen] = state
            seen += 1
        scratch.costs[state], scratch.steps[state] = cost, step
        size = push(scratch.keys, scratch.items, size, cost, state)
    return size, seen


@lean_kernel
def fill_rows(
    graph: Graph, descent: Descent, origins: Ends, targets: Ends, rows: Array, table: Table, scratch: Scratch
) -> None:
    """Search from each origin. In a hierarchy that is the climb, and one sweep then descends (RPHAST)."""
    costs = scratch.costs
    for row in rows:
        seen = search(graph, origins.joins, row, NO_WAY, scratch)
        for index, state in enumerate(descent.states):
            costs[state] = _cheapest(descent.links, index, costs, costs[state])
        edge = origins.edges[row]
        for column in range(len(targets.edges)):
            cost = _cheapest(targets.joins, column, costs, NO_WAY)
            if edge >= 0 and targets.edges[column] == edge:
                for side in range(2):
                    after, before = origins.partial[row, side], targets.partial[column, side]
                    overlap = after + before - origins.whole[row, side]
                    if overlap >= 0:
                        cost = min(cost, overlap)
            table.high[row, column] = (cost >> SHIFT) / table.high_units if cost < NO_WAY else np.inf
            table.low[row, column] = (cost & LOW) / table.low_units if cost < NO_WAY else np.inf
        for index in range(seen):
            costs[scratch.seen[index]] = NO_WAY
        for state in descent.states:
            costs[state] = NO_WAY


@inlined
def _cheapest(links: Graph, row: int, costs: Array, best: int) -> int:
    for link in range(links.starts[row], links.starts[row + 1]):
        best = min(best, costs[links.states[link]] + links.weights[link])
    return best


@lean_kernel
def mark_above(order: Array, down: Graph, marked: Array) -> None:
    """Also mark every state from which a hierarchy descends to a marked one."""
    for state in order:
        if marked[state]:
            for link in range(down.starts[state], down.starts[state + 1]):
                marked[down.states[link]] = True
