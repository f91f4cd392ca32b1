"""Changes to whole routes, which inserting single customers would take too long to find."""

import numpy as np

from engine.jit import inlined, lean_kernel
from engine.search.chance import below, uniform
from engine.search.costs import excess, first_leg, overrun, route_cost
from engine.search.edits import change_site, change_vehicle, link
from engine.search.records import NONE, Model, Record, State, whole

REVERSE = 0.15  # the chance of a new direction rather than a new site


@lean_kernel
def reshape(model: Model, state: State) -> None:
    """Give a ruined route another site, direction or vehicle. A second may take its old ones in exchange."""
    control = state.control[0]
    route, other = _any_ruined(state), _any_ruined(state)
    if route.size == 0:
        return
    exchange = other.size > 0 and other.index != route.index and uniform(control) < 0.5
    if len(model.vehicles) > 1 and uniform(control) < 0.5:
        kind = other.vehicle if exchange else below(control, len(model.vehicles))
        if exchange:
            change_vehicle(state, other, route.vehicle)
        if state.vehicles_used[kind] < model.vehicles[kind].count:
            change_vehicle(state, route, kind)
    elif uniform(control) < REVERSE:
        _reverse(model, state, route)
    else:
        old_site = whole(route.site)
        _move(model, state, route, whole(other.site) if exchange else _site_nearby(model, state, route))
        if exchange:
            _move(model, state, other, old_site)


@lean_kernel
def fit_vehicles(model: Model, state: State) -> None:
    """Give each touched route the type of vehicle that suits it best among those left."""
    control = state.control[0]
    for copy in range(state.routes.touched[0]):
        route = state.routes.rows[state.routes.copies[copy].index]
        if route.size == 0:
            continue
        best, least = route.vehicle, np.inf
        for kind in range(len(model.vehicles)):
            vehicle = model.vehicles[kind]
            over = overrun(model.rules[0], vehicle, route.length, route.time, first_leg(model, state, route))
            value = route_cost(vehicle, route.length, route.time) + control.overrun_penalty * over
            value += control.overload_penalty * excess(route.load, vehicle.capacity)
            if value < least and (kind == route.vehicle or state.vehicles_used[kind] < vehicle.count):
                best, least = kind, value
        change_vehicle(state, route, best)


@inlined
def _any_ruined(state: State) -> Record:
    copy = below(state.control[0], state.routes.touched[0])
    return state.routes.rows[state.routes.copies[copy].index]


@inlined
def _site_nearby(model: Model, state: State, route: Record) -> int:
    stop = state.nodes.rows[len(model.customers) + route.index].next
    for _ in range(below(state.control[0], min(route.size, 30))):
        stop = state.nodes.rows[stop].next
    for site in model.near_sites[stop]:
        if state.sites.rows[site].open and uniform(state.control[0]) < 0.5:
            return whole(site)
    return whole(route.site)


@inlined
def _move(model: Model, state: State, route: Record, site: int) -> None:
    """Base the route at the site, which joins the ring of stops where that adds least length."""
    nodes, customers = state.nodes.rows, len(model.customers)
    head, point = nodes[customers + route.index], customers + site
    stop, last, least = head.next, NONE, np.inf
    for _ in range(route.size):
        if not model.allowed[stop, site]:
            return
        following = nodes[stop].next if nodes[stop].next < customers else head.next
        detour = model.length[stop, point] + model.length[point, following] - model.length[stop, following]
        if detour < least:
            last, least = stop, detour
        stop = following
    change_site(model, state, route, site, last)


@inlined
def _reverse(model: Model, state: State, route: Record) -> None:
    node = whole(len(model.customers) + route.index)
    following = whole(state.nodes.rows[node].next)
    for _ in range(route.size + 1):
        beyond = whole(state.nodes.rows[following].next)
        link(model, state, route, following, node)
        node, following = following, beyond
