"""Labelling: grow paths from the site one stop at a time, dropping those that cannot lead to a cheap route.

Point 0 is the site and the customers follow. A label is a path. It remembers only those of its stops that
stayed in the neighbourhood of every later one (Baldacci, Mingozzi and Roberti's ng-routes), and may return to
the others. The same kernel runs backwards when it is given transposed tables.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from engine.jit import inlined, kernel, lean_kernel

Floats = NDArray[np.float64]
Bits = NDArray[np.uint64]
Ints = NDArray[np.int32]

CUT_WORDS = 2  # of 64 subset cuts each

# What lets one label drop another at the same stop. The first two are quick, and may lose the best route.
CHEAPER, CHEAPER_AND_LIGHTER, EXACT, SAME_STOPS = range(4)
PAUSED, FINISHED, FULL = range(3)

REDUCED, FLOOR, REAL, PINNED, USED = range(5)  # columns of `Labels.figures`; one more for each resource
POINT, PARENT, EARLIER, CHECKED = range(4)  # columns of `Labels.links`
MADE, WAITING, ROUTES = range(3)  # entries of `Labels.counts`

_ONE = np.uint64(1)


class Graph(NamedTuple):
    reduced: Floats  # of each arc; infinite where it may not be used
    real: Floats
    pinned: NDArray[np.bool_]  # arcs that branching tells apart, so that equally cheap orders differ
    use: Floats  # of each resource by each arc, as a share of its limit; the first grows at every stop
    need: Floats  # the least of each resource that it takes to finish from each point
    neighbours: Bits
    cut_members: Bits  # by point, the subset cuts that it belongs to
    cut_memory: Bits  # by point, the subset cuts that go on counting through it
    cut_prices: Floats
    finish: Floats  # a lower bound on the rest of a route, by point and what is left of two resources
    below: float  # only routes of a lower reduced cost are wanted
    rule: int


class Labels(NamedTuple):
    figures: Floats
    links: Ints
    bits: Bits  # cuts with an odd count of members so far, then remembered stops
    keys: Floats  # the heap of waiting labels
    heap: Ints
    latest: Ints  # by shelf, the label last settled on it
    routes: Ints
    counts: NDArray[np.int64]
    arrival: Floats  # the least reduced cost on arrival, by point and what is used of two resources
    travelled: NDArray[np.bool_]  # arcs that some label crossed


@lean_kernel
def grow(graph: Graph, labels: Labels, work: int) -> int:
    """Settle labels in order of the first resource, and pause after about so many steps."""
    counts, links = labels.counts, labels.links
    while counts[WAITING]:
        if work < 0:
            return PAUSED
        if counts[MADE] + len(graph.reduced) > len(links) or counts[ROUTES] == len(labels.routes):
            return FULL
        label = _pop(labels)
        shelf = _shelf(graph, labels, label)
        beaten, steps = _is_beaten(graph, labels, label, shelf)
        work -= steps + 20
        if beaten:
            continue
        _settle(labels, label, shelf)
        if label and not links[label, POINT]:
            labels.routes[counts[ROUTES]] = label
            counts[ROUTES] += 1
            continue
        for point in range(len(graph.reduced)):
            work -= 1
            if graph.reduced[links[label, POINT], point] < np.inf and _extend(graph, labels, label, point):
                new = counts[MADE]
                beaten, steps = _is_beaten(graph, labels, new, _shelf(graph, labels, new))
                work -= steps + 10
                if not beaten:
                    _push(graph, labels, new)
    return FINISHED


@inlined
def _extend(graph: Graph, labels: Labels, label: int, point: int) -> bool:
    """Write the longer path in the next free row, and say whether it could become a wanted route."""
    figures, bits, new, here = labels.figures, labels.bits, labels.counts[MADE], labels.links[label, POINT]
    word, bit = CUT_WORDS + (point >> 6), _ONE << np.uint64(point & 63)
    if bits[label, word] & bit:
        return False
    resources = graph.use.shape[2]
    for resource in range(resources):
        used = figures[label, USED + resource] + graph.use[here, point, resource]
        if used + graph.need[point, resource] > 1:
            return False
        figures[new, USED + resource] = used
    first, second = figures[new, USED], figures[new, USED + min(1, resources - 1)]
    rows, columns = graph.finish.shape[1] - 1, graph.finish.shape[2] - 1
    rest = graph.finish[point, int((1 - first) * rows + 1e-9), int((1 - second) * columns + 1e-9)]
    arrival = reduced = figures[label, REDUCED] + graph.reduced[here, point]
    if reduced + rest >= graph.below:
        return False
    for w in range(CUT_WORDS):
        reduced += cut_charge(graph.cut_prices, w, bits[label, w] & graph.cut_members[point, w])
        bits[new, w] = (bits[label, w] & graph.cut_memory[point, w]) ^ graph.cut_members[point, w]
    if reduced + rest >= graph.below:
        return False
    cell = point, int(first * (labels.arrival.shape[1] - 1)), int(second * (labels.arrival.shape[2] - 1))
    labels.arrival[cell] = min(labels.arrival[cell], arrival)
    labels.travelled[here, point] = True
    for w in range(graph.neighbours.shape[1]):
        bits[new, CUT_WORDS + w] = bits[label, CUT_WORDS + w] & graph.neighbours[point, w]
    bits[new, word] |= bit
    figures[new, REDUCED] = reduced
    figures[new, REAL] = figures[label, REAL] + graph.real[here, point]
    figures[new, PINNED] = figures[label, PINNED] + graph.pinned[here, point]
    labels.links[new, POINT], labels.links[new, PARENT], labels.links[new, CHECKED] = point, label, -1
    return True


@inlined
def cut_charge(prices: Floats, word: int, cuts: np.uint64) -> float:
    total = 0.0
    while cuts:
        total += prices[64 * word + trailing_zeros(cuts)]  # type: ignore[call-arg]
        cuts &= cuts - _ONE
    return total


@inlined
def _shelf(graph: Graph, labels: Labels, label: int) -> int:
    """Only labels on one shelf are compared."""
    point = labels.links[label, POINT]
    if graph.rule != SAME_STOPS:
        return point
    mixed = np.uint64(point)
    for w in range(CUT_WORDS, labels.bits.shape[1]):
        mixed = (mixed * np.uint64(0xD6E8FEB86659FD93) + labels.bits[label, w]) * np.uint64(
            0x9E3779B97F4A7C15
        )
        mixed ^= mixed >> np.uint64(32)
    return np.int64(mixed >> _ONE) % len(labels.latest)  # type: ignore[return-value]


@inlined
def _is_beaten(graph: Graph, labels: Labels, label: int, shelf: int) -> tuple[bool, int]:
    """Compare with the labels settled since this one was last checked. Also count the steps."""
    figures, links = labels.figures, labels.links
    rival, checked, steps = labels.latest[shelf], links[label, CHECKED], 0
    links[label, CHECKED] = rival
    if graph.rule == SAME_STOPS:
        while rival != checked and not _is_better_order(labels, rival, label):
            rival, steps = links[rival, EARLIER], steps + 1
        return rival != checked, steps
    reduced = figures[label, REDUCED] + 1e-10
    while links[label, POINT] and rival != checked and figures[rival, FLOOR] <= reduced:
        if graph.rule == CHEAPER:
            return True, steps
        if figures[rival, REDUCED] <= reduced and _is_lighter(labels, rival, label):
            if graph.rule == CHEAPER_AND_LIGHTER or _is_freer(graph, labels, rival, label):
                return True, steps
            steps += 2
        rival, steps = links[rival, EARLIER], steps + 1
    return False, steps


@inlined
def _is_lighter(labels: Labels, rival: int, label: int) -> bool:
    for column in range(USED, labels.figures.shape[1]):
        if labels.figures[rival, column] > labels.figures[label, column] + 1e-14:
            return False
    return True


@inlined
def _is_freer(graph: Graph, labels: Labels, rival: int, label: int) -> bool:
    """Whether the rival can go wherever the label can, and stays cheaper whatever the cuts charge it."""
    bits = labels.bits
    for w in range(CUT_WORDS, bits.shape[1]):
        if bits[rival, w] & ~bits[label, w]:
            return False
    worst = labels.figures[rival, REDUCED]
    for w in range(CUT_WORDS):
        worst += cut_charge(graph.cut_prices, w, bits[rival, w] & ~bits[label, w])
    return worst <= labels.figures[label, REDUCED] + 1e-10


@inlined
def _is_better_order(labels: Labels, rival: int, label: int) -> bool:
    figures, point = labels.figures, labels.links[label, POINT]
    for w in range(CUT_WORDS, labels.bits.shape[1]):
        if labels.bits[rival, w] != labels.bits[label, w]:
            return False
    if labels.links[rival, POINT] != point or (point and not _is_lighter(labels, rival, label)):
        return False
    alike = not (figures[rival, PINNED] or figures[label, PINNED])
    return figures[rival, REAL] <= figures[label, REAL] + (1e-9 if alike else -1e-9)


@inlined
def _settle(labels: Labels, label: int, shelf: int) -> None:
    """A label's floor is the least reduced cost from it to the bottom of its shelf."""
    earlier, figures = labels.latest[shelf], labels.figures
    figures[label, FLOOR] = min(figures[label, REDUCED], figures[earlier, FLOOR] if earlier >= 0 else np.inf)
    labels.links[label, EARLIER], labels.latest[shelf] = earlier, label


@inlined
def _push(graph: Graph, labels: Labels, label: int) -> None:
    keys, heap, figures = labels.keys, labels.heap, labels.figures
    listing = graph.rule == SAME_STOPS
    # A listed route waits for every other order of its stops.
    key = 2.0 if listing and not labels.links[label, POINT] else figures[label, USED]
    key += 1e-11 * figures[label, REAL if listing else REDUCED]
    place = labels.counts[WAITING]
    labels.counts[WAITING] += 1
    labels.counts[MADE] += 1
    while place and keys[(place - 1) >> 1] > key:
        keys[place], heap[place] = keys[(place - 1) >> 1], heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    keys[place], heap[place] = key, label


@inlined
def _pop(labels: Labels) -> int:
    keys, heap = labels.keys, labels.heap
    labels.counts[WAITING] -= 1
    first, last, place = heap[0], labels.counts[WAITING], 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        child += child + 1 < last and keys[child + 1] < keys[child]
        if keys[child] >= keys[last]:
            break
        keys[place], heap[place], place = keys[child], heap[child], child
    keys[place], heap[place] = keys[last], heap[last]
    return first


@kernel
def trace(links: Ints, ends: Ints) -> NDArray[np.int16]:
    """The points of each route, from the site and padded with it."""
    lengths = np.zeros(len(ends), np.int64)
    for route, label in enumerate(ends):
        while label:
            label, lengths[route] = links[label, PARENT], lengths[route] + 1
    paths = np.zeros((len(ends), lengths.max() + 1 if len(ends) else 2), np.int16)
    for route, label in enumerate(ends):
        for place in range(lengths[route], 0, -1):
            paths[route, place], label = links[label, POINT], links[label, PARENT]
    return paths
