"""The heuristics' local search: make any move that puts two near customers side by side and costs less.

Between routes, of one site or two, it exchanges a string of stops for another. That covers moving a customer,
swapping two, and crossing the routes' tails. Within a route it moves a string, or reverses one.
"""

from collections.abc import Callable
from itertools import count

from engine.jit import inlined, lean_kernel
from engine.methods.draft import Draft
from engine.methods.model import Network, Values
from engine.methods.routes import Routes, adopt, begin, extend, finish, load_of, pack, unpack

NEIGHBOURS = 15
LONGEST = 3  # stops in a string, unless it runs to the route's end
_LESS = 1 - 1e-10
_TAIL = 99
_LENGTHS = [(taken, given) for taken in range(1, LONGEST + 1) for given in range(taken + 1)]
# Where the two strings begin and end, counted from the two customers who are to become adjacent.
_EXCHANGES = (
    *((1, 1 + given, 0, taken) for taken, given in _LENGTHS),
    *((1 - taken, 1, -given, 0) for taken, given in _LENGTHS),
    (1, _TAIL, 0, _TAIL),
)

String = tuple[int, int, int]  # a row, the place of a first stop, and the place after the last


def improve(draft: Draft, capacities: Values, over: Callable[[], bool]) -> Draft:
    routes = unpack(draft, capacities)
    for number in count(1):
        if over() or not sweep(draft.model.network, routes, number):
            break
    return pack(draft, routes)


@lean_kernel
def sweep(network: Network, routes: Routes, number: int) -> bool:
    """Try every customer with its neighbours, where either's route has changed since the last sweep began."""
    improved = False
    for u in range(network.sites, len(routes.row)):
        tried = 0
        for v in network.neighbours[u - network.sites]:
            a, b = routes.row[u], routes.row[v]
            if a == 0 or tried == NEIGHBOURS:
                break
            if b == 0 or u == v:
                continue
            tried += 1
            if max(routes.changed[a], routes.changed[b]) < number - 1:
                continue
            i, j = routes.place[u], routes.place[v]
            if _within(network, routes, a, i, j) if a == b else _between(network, routes, a, i, b, j):
                routes.changed[a] = routes.changed[b] = number
                improved = True
    return improved


@inlined
def _between(network: Network, routes: Routes, a: int, i: int, b: int, j: int) -> bool:
    """The exchanges after which stop `i` of one route is followed by stop `j` of the other."""
    a_end, b_end = routes.size[a] - 1, routes.size[b] - 1
    for a_start, a_stop, b_start, b_stop in _EXCHANGES:
        one = a, i + a_start, a_end if a_stop == _TAIL else i + a_stop
        other = b, j + b_start, b_end if b_stop == _TAIL else j + b_stop
        inside = min(one[1], other[1]) >= 1 and one[2] <= a_end and other[2] <= b_end
        if inside and _exchange(network, routes, one, other):
            return True
    return False


@inlined
def _exchange(network: Network, routes: Routes, one: String, other: String) -> bool:
    a, b = one[0], other[0]
    gained = _load(routes, other) - _load(routes, one)
    if max(load_of(routes, a) + gained, load_of(routes, b) - gained) > network.capacity:
        return False
    before = _links(network, routes, one, one) + _links(network, routes, other, other)
    if _links(network, routes, one, other) + _links(network, routes, other, one) >= before * _LESS:
        return False
    here, there = routes.path[a, 0], routes.path[b, 0]
    if here != there and (gained > routes.room[here] or -gained > routes.room[there]):
        return False
    return _swap(network, routes, one, other)


@inlined
def _load(routes: Routes, string: String) -> float:
    row, start, end = string
    return routes.carried[row, end - 1] - routes.carried[row, start - 1]


@inlined
def _links(network: Network, routes: Routes, gap: String, string: String) -> float:
    """The cost of the legs that tie a string into the gap left by another."""
    before, after = routes.path[gap[0], gap[1] - 1], routes.path[gap[0], gap[2]]
    row, start, end = string
    if start == end:
        return network.cost[before, after]
    return network.cost[before, routes.path[row, start]] + network.cost[routes.path[row, end - 1], after]


@inlined
def _swap(network: Network, routes: Routes, one: String, other: String) -> bool:
    for spare, ((row, start, end), string) in enumerate(((one, other), (other, one))):
        pieces = (row, 1, start), string, (row, end, routes.size[row] - 1)
        begin(routes, spare, routes.path[row, 0])
        for source, first, beyond in pieces:
            extend(routes, spare, source, first, beyond, 1)
        if not finish(network, routes, spare):
            return False
    if routes.cost[0] + routes.cost[1] >= (routes.cost[one[0]] + routes.cost[other[0]]) * _LESS:
        return False
    adopt(routes, one[0], 0)
    adopt(routes, other[0], 1)
    return True


@inlined
def _within(network: Network, routes: Routes, row: int, i: int, j: int) -> bool:
    """The changes to one route that make stops `i` and `j` adjacent."""
    for taken in range(1, LONGEST + 1):
        start, middle, end = (i + 1, j, j + taken) if i < j else (j, j + taken, i + 1)
        if start < middle < end < routes.size[row] and _transpose(network, routes, row, start, middle, end):
            return True
    return i + 1 < j and (
        _reverse(network, routes, row, i + 1, j + 1) or _reverse(network, routes, row, i, j)
    )


@inlined
def _transpose(network: Network, routes: Routes, row: int, start: int, middle: int, end: int) -> bool:
    """Let the stops from `middle` come before those from `start`."""
    path, cost = routes.path[row], network.cost
    before = cost[path[start - 1], path[start]] + cost[path[middle - 1], path[middle]]
    after = cost[path[start - 1], path[middle]] + cost[path[middle - 1], path[end]]
    if after + cost[path[end - 1], path[start]] >= (before + cost[path[end - 1], path[end]]) * _LESS:
        return False
    return _rearrange(network, routes, (row, start, end), (middle, end, 1), (start, middle, 1))


@inlined
def _reverse(network: Network, routes: Routes, row: int, start: int, end: int) -> bool:
    path, cost = routes.path[row], network.cost
    before = cost[path[start - 1], path[start]] + cost[path[end - 1], path[end]]
    if cost[path[start - 1], path[end - 1]] + cost[path[start], path[end]] >= before * _LESS:
        return False
    return _rearrange(network, routes, (row, start, end), (end - 1, start, -1), (start, start + 1, 1))


@lean_kernel
def _rearrange(network: Network, routes: Routes, string: String, first: tuple, second: tuple) -> bool:
    """Replace a string by two ranges of its own places, if that is feasible and cheaper in full."""
    row, start, end = string
    begin(routes, 0, routes.path[row, 0])
    for low, high, step in ((1, start, 1), first, second, (end, routes.size[row] - 1, 1)):
        extend(routes, 0, row, low, high, step)
    if not finish(network, routes, 0) or routes.cost[0] >= routes.cost[row] * _LESS:
        return False
    adopt(routes, row, 0)
    return True
