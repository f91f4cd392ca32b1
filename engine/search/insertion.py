"""The cheapest way to serve one more customer: covered by a site, on a route, or on a route of their own."""

from typing import NamedTuple

import numpy as np

from engine.jit import inlined
from engine.search.chance import uniform
from engine.search.costs import added_excess, excess, first_leg, fleet_cost, overrun, route_cost
from engine.search.records import NONE, Model, Record, State, whole

LONG_ROUTE = 40  # longer routes are tried only beside the customer's neighbours
NEIGHBOURS_TRIED = 10
FEW_ROUTES = 8  # so many are all tried, wherever they run


class Request(NamedTuple):
    customer: int
    home: int  # the only site to consider, or NONE for any
    blink: float  # the chance of overlooking each option


class Option(NamedTuple):
    """After a node; else on a new route, if it names a vehicle; else covered; or with no site, nothing."""

    value: float  # cost and penalties
    cost: float
    site: int
    vehicle: int
    after: int


@inlined
def no_option() -> Option:
    return Option(np.inf, np.inf, NONE, NONE, NONE)


@inlined
def _overflow_penalty(model: Model, state: State, customer: int, site: int) -> float:
    row, demand = state.sites.rows[site], model.customers[customer].demand
    return state.control[0].overflow_penalty * added_excess(row.load, demand, row.capacity)


@inlined
def _may_use(model: Model, request: Request, site: int) -> bool:
    return (request.home == NONE or request.home == site) and model.allowed[request.customer, site]


@inlined
def best_cover(model: Model, state: State, request: Request, best: Option) -> Option:
    customer = request.customer
    for site in model.cover_sites[customer]:
        cost = model.cover_cost[customer, site]
        if cost >= best.value:
            break
        if state.sites.rows[site].open and _may_use(model, request, site):
            value = cost + _overflow_penalty(model, state, customer, site)
            if value < best.value and uniform(state.control[0]) >= request.blink:
                best = Option(value, cost, whole(site), NONE, NONE)
    return best


@inlined
def best_new_route(model: Model, state: State, request: Request, kind: int, best: Option) -> Option:
    customer, vehicle = request.customer, model.vehicles[kind]
    control, rules = state.control[0], model.rules[0]
    if state.vehicles_used[kind] >= vehicle.count or vehicle.cost >= best.value:
        return best
    overload = control.overload_penalty * excess(model.customers[customer].demand, vehicle.capacity)
    for site in model.near_sites[customer]:
        if not state.sites.rows[site].open:
            continue
        point = len(model.customers) + site
        first = float(model.length[point, customer])
        length, time = first + model.length[customer, point], model.customers[customer].service_time
        if rules.timed:
            time += float(model.time[point, customer]) + model.time[customer, point]
            first = model.time[point, customer] if rules.ride_in_time else first
        cost = route_cost(vehicle, length, time)
        if cost >= best.value:
            break
        based = state.sites.rows[site].routes
        cost += fleet_cost(model, site, based + 1) - fleet_cost(model, site, based)
        value = cost + overload + _overflow_penalty(model, state, customer, site)
        value += control.overrun_penalty * overrun(rules, vehicle, length, time, first)
        if value < best.value and _may_use(model, request, site) and uniform(control) >= request.blink:
            best = Option(value, cost, whole(site), kind, NONE)
    return best


@inlined
def best_stop(model: Model, state: State, request: Request, best: Option) -> Option:
    """Try the routes of the customer's neighbours, and those that this step has made room on."""
    control, nodes, routes = state.control[0], state.nodes.rows, state.routes.rows
    control.insertion += 1
    slots, touched = state.totals[0].route_slots, state.routes.touched[0]
    neighbours = model.neighbours[request.customer]
    wanted, rank, copy, slot = NEIGHBOURS_TRIED, 1, 0, 0
    while True:
        # One loop serves all three sources of routes, so that the scan is compiled only once.
        beside = NONE
        if copy < touched:
            route = routes[state.routes.copies[copy].index]
            copy += 1
        elif wanted > 0 and rank < len(neighbours):
            beside = neighbours[rank]
            rank += 1
            if nodes[beside].route == NONE:
                continue
            route = routes[nodes[beside].route]
            wanted -= 1
        elif slot < slots and (slots <= FEW_ROUTES or best.site == NONE):
            route = routes[slot]
            slot += 1
        else:
            return best
        if route.size == 0 or route.seen == control.insertion:
            continue
        head = len(model.customers) + route.index
        if route.size <= LONG_ROUTE:
            route.seen = control.insertion
            start, gaps = head, route.size + 1
        else:
            start, gaps = nodes[head if beside == NONE else beside].prev, 2
        best = _best_gap(model, state, request, route, np.uint32(start), gaps, best)


@inlined
def _best_gap(
    model: Model, state: State, request: Request, route: Record, after: np.uint32, gaps: int, best: Option
) -> Option:
    """Try so many consecutive gaps of a route, the first one being behind the node `after`."""
    control, rules, nodes = state.control[0], model.rules[0], state.nodes.rows
    customer, vehicle = np.uint32(request.customer), model.vehicles[route.vehicle]
    demand, service_time = model.customers[customer].demand, model.customers[customer].service_time
    penalty = control.overload_penalty * added_excess(route.load, demand, vehicle.capacity)
    if penalty >= best.value:
        return best
    penalty += _overflow_penalty(model, state, request.customer, route.site)
    if penalty >= best.value or not _may_use(model, request, route.site):
        return best
    first = first_leg(model, state, route)
    penalty -= control.overrun_penalty * overrun(rules, vehicle, route.length, route.time, first)
    floor = max(penalty, 0.0)
    length_cost, time_cost = vehicle.length_cost, vehicle.time_cost
    origin = nodes[after].point
    for _ in range(gaps):
        node = nodes[after]
        destination = nodes[node.next].point
        length = float(model.length[origin, customer]) + model.length[customer, destination] - node.length
        cost = length_cost * length
        if time_cost > 0 or floor + cost < best.value:
            time = service_time
            if rules.timed:
                time += float(model.time[origin, customer]) + model.time[customer, destination] - node.time
            cost += time_cost * time
            leg = first
            if origin >= len(model.customers):
                leg = model.time[origin, customer] if rules.ride_in_time else model.length[origin, customer]
            over = overrun(rules, vehicle, route.length + length, route.time + time, leg)
            value = cost + penalty + control.overrun_penalty * over
            if value < best.value and uniform(control) >= request.blink:
                best = Option(value, cost, whole(route.site), NONE, whole(after))
        after, origin = node.next, destination
    return best
