"""Between a state and its visits, the compact form in which plans are kept and passed around."""

import numpy as np
from numpy.typing import NDArray

from engine.jit import lean_kernel
from engine.search.edits import add_stop, cover, keep_step, start_route, tally_touched
from engine.search.records import NONE, Model, Records, State, whole
from engine.search.recreate import recreate


@lean_kernel
def write_visits(model: Model, state: State, visits: Records) -> None:
    customers = len(model.customers)
    for customer in range(customers):
        node, visit = state.nodes.rows[customer], visits[customer]
        visit.site, visit.vehicle, visit.next, visit.first = node.site, NONE, NONE, False
        if node.route != NONE:
            route = state.routes.rows[node.route]
            visit.site, visit.vehicle, visit.first = route.site, route.vehicle, node.prev >= customers
            visit.next = node.next if node.next < customers else NONE


@lean_kernel
def read_visits(model: Model, state: State, visits: Records, wanted: NDArray[np.bool_]) -> None:
    """Fill an empty state with the wanted customers' visits, as far as its sites and vehicles allow."""
    totals = state.totals[0]
    for customer in range(len(visits)):
        node = state.nodes.rows[customer]
        node.point, node.route, node.site = customer, NONE, NONE
        totals.lost += model.customers[customer].prize
    totals.unserved = len(visits)
    for customer in range(len(visits)):
        site, kind = whole(visits[customer].site), whole(visits[customer].vehicle)
        if site == NONE or not state.sites.rows[site].open:
            continue
        if kind == NONE:
            if wanted[customer] and model.cover_cost[customer, site] < np.inf:
                cover(model, state, customer, site)
        elif visits[customer].first and state.vehicles_used[kind] < model.vehicles[kind].count:
            stop, last = customer, NONE
            while stop != NONE:
                if wanted[stop] and model.allowed[stop, site]:
                    last = start_route(model, state, site, kind) if last == NONE else last
                    add_stop(model, state, stop, last)
                    last = stop
                stop = visits[stop].next
    tally_touched(model, state, 1)
    keep_step(state)


@lean_kernel
def serve_the_rest(model: Model, state: State, order: NDArray[np.int64], homes: NDArray[np.int64]) -> None:
    """Insert the unserved customers in this order, each at their home site or, failing that, anywhere."""
    for customer in order:
        node = state.nodes.rows[customer]
        for home in (homes[customer], whole(NONE)):
            if node.route == NONE and node.site == NONE:
                state.removed[0], state.control[0].removed = customer, 1
                recreate(model, state, home, np.inf)
                tally_touched(model, state, 1)
                keep_step(state)


@lean_kernel
def typical_cost(model: Model, state: State) -> float:
    """The mean cost of a leg or a customer's own trip: the scale of temperatures and penalties."""
    total, count = 0.0, 0
    for index in range(len(model.customers) + state.totals[0].route_slots):
        node, cost = state.nodes.rows[index], 0.0
        if node.route == NONE:
            cost = 0.0 if node.site == NONE else model.cover_cost[index, node.site]
        elif state.routes.rows[node.route].size and node.length < model.rules[0].no_way:
            vehicle = model.vehicles[state.routes.rows[node.route].vehicle]
            cost = vehicle.length_cost * node.length + vehicle.time_cost * node.time
        total += cost
        count += cost > 0
    return total / max(count, 1)
