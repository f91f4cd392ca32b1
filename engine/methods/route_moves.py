"""Selcuk's two moves of a whole route: combining it with another, and shifting it to another site."""

from math import inf

from engine.jit import inlined, lean_kernel
from engine.methods.model import NOWHERE, Flags, Network, Values
from engine.methods.routes import EMPTY, SPARES, Routes, adopt, begin, extend, finish, load_of


@lean_kernel
def make_best_move(network: Network, routes: Routes, bases: Flags, closing: int) -> bool:
    """Make the move that saves most, and say whether there was one. Routes may shift to the `bases`.

    If a site is `closing`, only its routes move, and they leave it even at a loss.
    """
    most, mover, leader, base = (0.0 if closing == NOWHERE else -inf), NOWHERE, NOWHERE, NOWHERE
    for k in range(SPARES, len(routes.size)):
        home = routes.path[k, 0]
        if routes.size[k] == EMPTY or (closing != NOWHERE and home != closing):
            continue
        # A margin, lest rounding shift a route to and fro for ever.
        relief = _fleet_step(network, routes, home, 0) - 1e-10 * routes.cost[k]
        for other in range(SPARES, len(routes.size)):
            if other != k and routes.size[other] > EMPTY and routes.path[other, 0] != closing:
                saving = _combining(network, routes, other, k) + relief
                if saving > most:
                    most, mover, leader, base = saving, k, other, NOWHERE
        for site in range(network.sites):
            if bases[site] and site != home and _shift(network, routes, k, site):
                saving = routes.cost[k] - routes.cost[0] + relief - _fleet_step(network, routes, site, 1)
                if saving > most:
                    most, mover, leader, base = saving, k, NOWHERE, site
    if leader != NOWHERE:
        _combine(network, routes, leader, mover)
    elif base != NOWHERE:
        _shift(network, routes, mover, base)
        adopt(routes, mover, 0)
    return mover != NOWHERE


@inlined
def _fleet_step(network: Network, routes: Routes, site: int, extra: int) -> float:
    """What the site's last vehicle adds to its cost, with so many more vehicles than now."""
    vehicles = routes.vehicles[site] + extra
    return network.fleet_cost[site, vehicles] - network.fleet_cost[site, vehicles - 1]


@inlined
def _combining(network: Network, routes: Routes, leader: int, k: int) -> float:
    """The saving if the leader goes on to serve route `k`; minus infinity if it cannot."""
    site, load = routes.path[leader, 0], load_of(routes, k)
    if (
        load_of(routes, leader) + load > network.capacity
        or (site != routes.path[k, 0] and load > routes.room[site])
        or routes.length[leader] + routes.length[k] - _spared(network.length, routes, leader, k)
        > network.max_length
        or routes.time[leader] + routes.time[k] - _spared(network.time, routes, leader, k)
        > network.max_duration
    ):
        return -inf
    return _spared(network.cost, routes, leader, k)


@inlined
def _spared(legs: Values, routes: Routes, leader: int, k: int) -> float:
    site, handover = routes.path[leader, 0], routes.path[leader, routes.size[leader] - 2]
    home, first, last = routes.path[k, 0], routes.path[k, 1], routes.path[k, routes.size[k] - 2]
    return (
        legs[handover, site] + legs[home, first] + legs[last, home] - legs[handover, first] - legs[last, site]
    )


@inlined
def _combine(network: Network, routes: Routes, leader: int, k: int) -> None:
    begin(routes, 0, routes.path[leader, 0])
    for row in (leader, k):
        extend(routes, 0, row, 1, routes.size[row] - 1, 1)
    begin(routes, 1, routes.path[k, 0])
    for spare, row in enumerate((leader, k)):
        finish(network, routes, spare)
        adopt(routes, row, spare)


@lean_kernel
def _shift(network: Network, routes: Routes, k: int, site: int) -> bool:
    """Lay out route `k` from another site in the first spare row, ending at its stop nearest to that site."""
    if load_of(routes, k) > routes.room[site]:
        return False
    end, nearest = routes.size[k] - 1, 1
    for place in range(2, end):
        if network.cost[routes.path[k, place], site] < network.cost[routes.path[k, nearest], site]:
            nearest = place
    begin(routes, 0, site)
    extend(routes, 0, k, nearest + 1, end, 1)
    extend(routes, 0, k, 1, nearest + 1, 1)
    return finish(network, routes, 0)
