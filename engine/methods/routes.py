"""Routes that kernels can change: a new one is pieced together in a spare row, measured, and then adopted."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.jit import inlined, lean_kernel
from engine.methods.draft import Draft
from engine.methods.model import Indices, Network, Values

SPARES = 2  # the first rows
EMPTY = 2  # the size of a path with no stops


class Routes(NamedTuple):
    path: Indices  # a row for each route: its site, its stops, and its site again
    size: Indices
    carried: Values  # the load up to and including each place of the path
    cost: Values
    length: Values
    time: Values
    row: Indices  # for each point; 0 for one that is on no route
    place: Indices
    room: Values  # left at each site
    vehicles: Indices  # at each site
    changed: Indices  # for each row, the number of the last sweep in which it changed


def unpack(draft: Draft, capacities: Values) -> Routes:
    network, starts = draft.model.network, draft.tour == draft.bases
    rows, points = SPARES + int(starts.sum()), len(network.demand)
    shape = rows, len(draft.tour) + EMPTY
    routes = Routes(
        path=np.empty(shape, np.int64),
        size=np.zeros(rows, np.int64),
        carried=np.empty(shape),
        cost=np.zeros(rows),
        length=np.zeros(rows),
        time=np.zeros(rows),
        row=np.zeros(points, np.int64),
        place=np.zeros(points, np.int64),
        room=capacities - draft.loads,
        vehicles=np.bincount(draft.tour[starts], minlength=network.sites),
        changed=np.zeros(rows, np.int64),
    )
    fill(network, routes, draft.tour)
    return routes


def pack(draft: Draft, routes: Routes) -> Draft:
    """The draft with these routes in place of its own."""
    used = SPARES + np.flatnonzero(routes.size[SPARES:] > EMPTY)
    tour = np.concatenate([draft.tour[:0], *(routes.path[row, : routes.size[row] - 1] for row in used)])
    rows = routes.row[draft.model.network.sites :]
    return replace(draft, homes=np.where(rows > 0, routes.path[rows, 0], draft.homes), tour=tour)


@lean_kernel
def fill(network: Network, routes: Routes, tour: Indices) -> None:
    row = SPARES - 1
    for point in tour:
        row += point < network.sites
        routes.path[row, routes.size[row]] = point
        routes.size[row] += 1
    for row in range(SPARES, len(routes.size)):
        finish(network, routes, row)
        _register(routes, row)


@inlined
def begin(routes: Routes, spare: int, site: int) -> None:
    routes.path[spare, 0], routes.size[spare] = site, 1


@inlined
def extend(routes: Routes, spare: int, row: int, start: int, end: int, step: int) -> None:
    """Append the stops at these places of a route."""
    for place in range(start, end, step):
        routes.path[spare, routes.size[spare]] = routes.path[row, place]
        routes.size[spare] += 1


@lean_kernel
def finish(network: Network, routes: Routes, row: int) -> bool:
    """Lead the path back to its site, add up its figures, and say whether a vehicle can drive it."""
    routes.path[row, routes.size[row]] = routes.path[row, 0]
    routes.size[row] += 1
    load = cost = length = time = routes.carried[row, 0] = 0.0
    for place in range(1, routes.size[row]):
        u, v = routes.path[row, place - 1], routes.path[row, place]
        load += network.demand[v]
        cost += network.cost[u, v]
        length += network.length[u, v]
        time += network.time[u, v]
        routes.carried[row, place] = load
    routes.cost[row], routes.length[row], routes.time[row] = cost, length, time
    within = load <= network.capacity and length <= network.max_length and time <= network.max_duration
    return within and cost < np.inf


@inlined
def load_of(routes: Routes, row: int) -> float:
    return routes.carried[row, routes.size[row] - 1]


@lean_kernel
def adopt(routes: Routes, row: int, spare: int) -> None:
    """Put a finished spare row in place of a route."""
    old, new = routes.path[row, 0], routes.path[spare, 0]
    routes.room[old] += load_of(routes, row)
    routes.room[new] -= load_of(routes, spare)
    routes.vehicles[old] -= routes.size[row] > EMPTY
    routes.vehicles[new] += routes.size[spare] > EMPTY
    for place in range(routes.size[spare]):
        routes.path[row, place] = routes.path[spare, place]
        routes.carried[row, place] = routes.carried[spare, place]
    routes.size[row], routes.cost[row] = routes.size[spare], routes.cost[spare]
    routes.length[row], routes.time[row] = routes.length[spare], routes.time[spare]
    _register(routes, row)


@inlined
def _register(routes: Routes, row: int) -> None:
    for place in range(1, routes.size[row] - 1):
        routes.row[routes.path[row, place]], routes.place[routes.path[row, place]] = row, place
