"""Clarke and Wright's savings: start with a route for each customer, and join the pairs that save most."""

from collections.abc import Iterable

import numpy as np

from engine.jit import inlined, kernel
from engine.methods.allocation import Reorder, allocate, as_ranked
from engine.methods.draft import Draft
from engine.methods.model import NOWHERE, Flags, Indices, Model, Network


def construct(model: Model, opened: Flags) -> Draft:
    """Allocate the customers to these sites, and route each site's visits by plain savings."""
    homes = allocate(model, opened, model.capacities)
    return Draft(model, opened, homes, route_sites(model, homes, np.flatnonzero(opened)))


def route_sites(
    model: Model, homes: Indices, sites: Iterable[int], shape: float = 1, reorder: Reorder = as_ranked
) -> Indices:
    """A tour that visits these sites' customers, but for those who come by themselves.

    `shape` is Gaskell's route shaper: the weight of the new leg in a saving.
    """
    network, tours = model.network, [np.zeros(0, np.int64)]
    for site in sites:
        stops = network.sites + np.flatnonzero((homes == site) & ~model.comes[:, site])
        if len(stops):
            spared = network.cost[stops, site][:, None] + network.cost[site, stops]
            losses = shape * network.cost[stops[:, None], stops] - spared
            pairs = np.flatnonzero(
                (stops[:, None] < stops) if network.symmetric else (stops[:, None] != stops)
            )
            tours.append(join_in_turn(network, site, stops, reorder(pairs[losses.flat[pairs].argsort()])))
    return np.concatenate(tours)


@kernel
def join_in_turn(network: Network, site: int, stops: Indices, pairs: Indices) -> Indices:
    """Link each pair, a cell of the stops' square table, if both still end a route and the limits allow.

    A route is turned round only where travel is symmetric. Its load, length and time are kept at both ends.
    """
    count = len(stops)
    links, other_end = np.empty((count, 2), np.int64), np.empty(count, np.int64)
    load, length, time = np.empty(count), np.empty(count), np.empty(count)
    for i, stop in enumerate(stops):
        links[i, 0], links[i, 1], other_end[i], load[i] = NOWHERE, NOWHERE, i, network.demand[stop]
        length[i] = network.length[site, stop] + network.length[stop, site]
        time[i] = network.time[site, stop] + network.time[stop, site]
    for pair in pairs:
        i, j = pair // count, pair % count
        first, last, u, v = other_end[i], other_end[j], stops[i], stops[j]
        if min(first, last) == NOWHERE or first == j or load[i] + load[j] > network.capacity:
            continue
        if not network.symmetric and (links[i, 1] != NOWHERE or links[j, 0] != NOWHERE):
            continue
        new_length = length[i] + length[j] - _spared(network.length, site, u, v)
        new_time = time[i] + time[j] - _spared(network.time, site, u, v)
        within = new_length <= network.max_length and new_time <= network.max_duration
        if not within or _spared(network.cost, site, u, v) < 0:
            continue
        _face(links, i, 1)
        _face(links, j, 0)
        links[i, 1], links[j, 0] = j, i
        other_end[i] = other_end[j] = NOWHERE
        other_end[first], other_end[last] = last, first
        load[first] = load[last] = load[i] + load[j]
        length[first] = length[last] = new_length
        time[first] = time[last] = new_time
    return _tour(site, stops, links)


@inlined
def _spared(legs: np.ndarray, site: int, last: int, first: int) -> float:
    return legs[last, site] + legs[site, first] - legs[last, first]


@inlined
def _face(links: Indices, end: int, side: int) -> None:
    """Turn the route round if need be, so that this end has nobody before it (0) or after it (1)."""
    if links[end, side] != NOWHERE:
        while end != NOWHERE:
            links[end, 0], links[end, 1] = links[end, 1], links[end, 0]
            end = links[end, 1 - side]


@kernel
def _tour(site: int, stops: Indices, links: Indices) -> Indices:
    tour, size = np.empty(2 * len(stops), np.int64), 0
    for first in range(len(stops)):
        if links[first, 0] == NOWHERE:
            tour[size], size, stop = site, size + 1, first
            while stop != NOWHERE:
                tour[size], size, stop = stops[stop], size + 1, links[stop, 1]
    return tour[:size]
