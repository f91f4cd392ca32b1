"""Contraction hierarchies (Geisberger, Sanders, Schultes and Delling, 2008).

States are taken out one by one, the least important first. Wherever that would lengthen a trip between
two neighbours, a shortcut joins them. On a grid with no main roads the shortcuts multiply, so once the
rest is dense it stays as it is: a core, at the top, that searches cross as plain Dijkstra does.
"""

from typing import NamedTuple

import numpy as np

from engine.jit import inlined, lean_kernel
from geo.progress import Progress
from geo.roads.arrays import Array, owners_of, spans, starts_of
from geo.roads.graph import Graph, Hierarchy
from geo.roads.heap import drop_least, push
from geo.roads.weights import NO_WAY

OUT, IN = 0, 1
_GLANCE = 30  # states that a search for another way may settle, to rank a state
_LOOK = 300  # and to contract it
_DENSE = 14  # links from each remaining state
_WORK_PER_CALL = 1_000_000
_HEAP_ENTRIES = 1 << 16


class Lists(NamedTuple):
    """The graph that remains. List `2 * state + OUT or IN` moves to the end of the pool when it is full."""

    firsts: Array
    counts: Array
    room: Array
    states: Array
    weights: Array
    used: Array  # of the pool; one number


class Queue(NamedTuple):
    """The states that remain, as a heap by importance. Those taken out follow it, the latest first."""

    keys: Array
    states: Array
    depths: Array  # how many levels of the hierarchy lie below each state


class Witness(NamedTuple):
    """Working memory of the search for another way."""

    costs: Array
    wanted: Array
    seen: Array
    keys: Array
    items: Array
    work: Array  # states seen since the last report; one number


def contract(graph: Graph, progress: Progress) -> Hierarchy:
    count = remaining = len(graph.starts) - 1
    lists = _lists(graph)
    # Neighbours are numbered alike, and taking them out in that order would build long chains.
    shuffled = np.random.default_rng(0).permutation(count).astype(np.int32)
    queue = Queue(np.full(count, -1, np.int64), shuffled, np.zeros(count, np.int64))
    keys, items = np.empty(_HEAP_ENTRIES, np.int64), np.empty(_HEAP_ENTRIES, np.int32)
    costs, wanted, seen = np.full(count, NO_WAY, np.int64), np.zeros(count, bool), np.empty(count, np.int32)
    witness = Witness(costs, wanted, seen, keys, items, np.zeros(1, np.int64))
    while remaining and lists.counts[2 * queue.states[:remaining] + OUT].mean() < _DENSE:
        progress("Preparing the roads for fast routing", (1 - remaining / count) ** 3)
        remaining, needed = _contract_some(lists, queue, witness, remaining)
        if needed > len(lists.states):
            states, weights = np.resize(lists.states, 2 * needed), np.resize(lists.weights, 2 * needed)
            lists = lists._replace(states=states, weights=weights)
    return Hierarchy(queue.states[::-1].copy(), _frozen(lists, OUT), _frozen(lists, IN))


def _lists(graph: Graph) -> Lists:
    """Without loops, and with only the lightest of parallel links."""
    count = len(graph.starts) - 1
    tails, heads = owners_of(graph.starts), graph.states.astype(np.int64)
    by_weight = np.argsort(graph.weights)
    kept = by_weight[np.unique((tails * count + heads)[by_weight], return_index=True)[1]]
    kept = kept[tails[kept] != heads[kept]]
    owners = np.concatenate([2 * tails[kept] + OUT, 2 * heads[kept] + IN])
    order = np.argsort(owners, kind="stable")
    counts = np.bincount(owners, minlength=2 * count).astype(np.int64)
    states = np.concatenate([heads[kept], tails[kept]])[order].astype(np.int32)
    weights = np.tile(graph.weights[kept], 2)[order]
    used = np.array([len(states)], np.int64)
    return Lists(starts_of(counts)[:-1], counts, counts.copy(), states, weights, used)


def _frozen(lists: Lists, side: int) -> Graph:
    """A state's lists stay as they were when it was taken out."""
    positions = spans(lists.firsts[side::2], lists.counts[side::2])
    return Graph.of(starts_of(lists.counts[side::2]), lists.states[positions], lists.weights[positions])


@lean_kernel
def _contract_some(lists: Lists, queue: Queue, witness: Witness, remaining: int) -> tuple[int, int]:
    """Returns how many states remain, and the size that the pool must have to go on."""
    witness.work[0] = 0
    while remaining and witness.work[0] < _WORK_PER_CALL:
        state = queue.states[0]
        needed = _pool_needed(lists, state)
        if needed > len(lists.states):
            return remaining, needed
        remaining = drop_least(queue.keys, queue.states, remaining)
        # Importance changes as neighbours go, so it is worked out afresh when a state's turn comes.
        links = lists.counts[2 * state + OUT] + lists.counts[2 * state + IN]
        importance = 250 * queue.depths[state] + 1000 * _bypass(lists, witness, state, False) // max(links, 1)
        if remaining and importance > queue.keys[0]:
            remaining = push(queue.keys, queue.states, remaining, importance, state)
        else:
            _bypass(lists, witness, state, True)
            _detach(lists, queue.depths, state)
            queue.states[remaining] = state
    return remaining, 0


@lean_kernel
def _bypass(lists: Lists, witness: Witness, state: int, for_real: bool) -> int:
    """Count the shortcuts that taking the state out needs, and add them if it is for real."""
    shortcuts = 0
    for inward in _entries(lists, 2 * state + IN):
        tail = lists.states[inward]
        seen = _search_around(lists, witness, state, inward, _LOOK if for_real else _GLANCE)
        for outward in _entries(lists, 2 * state + OUT):
            head, through = lists.states[outward], lists.weights[inward] + lists.weights[outward]
            witness.wanted[head] = False
            if through < witness.costs[head]:
                shortcuts += 1
                if for_real:
                    _set(lists, 2 * tail + OUT, head, through)
                    _set(lists, 2 * head + IN, tail, through)
        for index in range(seen):
            witness.costs[witness.seen[index]] = NO_WAY
        witness.work[0] += seen
    return shortcuts


@inlined
def _search_around(lists: Lists, witness: Witness, state: int, inward: int, patience: int) -> int:
    """Dijkstra from one neighbour towards the others, avoiding the state. Returns how many were seen."""
    costs, keys, items, tail = witness.costs, witness.keys, witness.items, lists.states[inward]
    limit = missing = 0
    for outward in _entries(lists, 2 * state + OUT):
        if lists.states[outward] != tail:
            witness.wanted[lists.states[outward]] = True
            limit = max(limit, lists.weights[inward] + lists.weights[outward])
            missing += 1
    costs[tail], witness.seen[0], seen = 0, tail, 1
    size = push(keys, items, 0, 0, tail)
    while size and missing and patience:
        cost, here = keys[0], items[0]
        size = drop_least(keys, items, size)
        if cost > costs[here]:
            continue
        missing -= witness.wanted[here]
        patience -= 1
        for entry in _entries(lists, 2 * here + OUT):
            there, further = lists.states[entry], cost + lists.weights[entry]
            if further <= limit and further < costs[there] and there != state and size < len(keys):
                if costs[there] == NO_WAY:
                    witness.seen[seen] = there
                    seen += 1
                costs[there] = further
                size = push(keys, items, size, further, there)
    return seen


@inlined
def _entries(lists: Lists, which: int) -> range:
    return range(lists.firsts[which], lists.firsts[which] + lists.counts[which])


@inlined
def _set(lists: Lists, which: int, state: int, weight: int) -> None:
    for entry in _entries(lists, which):
        if lists.states[entry] == state:
            lists.weights[entry] = min(weight, lists.weights[entry])
            return
    first, count = lists.firsts[which], lists.counts[which]
    if count == lists.room[which]:
        moved = lists.used[0]
        for index in range(count):
            lists.states[moved + index] = lists.states[first + index]
            lists.weights[moved + index] = lists.weights[first + index]
        first = lists.firsts[which] = moved
        lists.room[which] = 2 * count
        lists.used[0] += 2 * count
    lists.states[first + count], lists.weights[first + count] = state, weight
    lists.counts[which] += 1


@inlined
def _detach(lists: Lists, depths: Array, state: int) -> None:
    for side in range(2):
        for entry in _entries(lists, 2 * state + side):
            neighbour = lists.states[entry]
            depths[neighbour] = max(depths[neighbour], depths[state] + 1)
            which = 2 * neighbour + 1 - side
            last = lists.firsts[which] + lists.counts[which] - 1
            for other in _entries(lists, which):
                if lists.states[other] == state:
                    lists.states[other], lists.weights[other] = lists.states[last], lists.weights[last]
                    break
            lists.counts[which] -= 1


@inlined
def _pool_needed(lists: Lists, state: int) -> int:
    """Enough for every neighbour's list to go on doubling until it holds all possible shortcuts."""
    needed = lists.used[0]
    for side in range(2):
        for entry in _entries(lists, 2 * state + side):
            theirs = lists.counts[2 * lists.states[entry] + 1 - side]
            needed += 4 * (theirs + lists.counts[2 * state + 1 - side])
    return needed
