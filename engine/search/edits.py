"""The elementary changes to a state, each of which can be undone until the step is kept.

A touched route or site is out of the totals until `tally_touched` puts it back, once for all of its changes.
"""

from engine.jit import inlined
from engine.search.costs import tally_route, tally_site
from engine.search.records import NONE, Model, Record, State, Table


@inlined
def _touch(table: Table, index: int) -> Record:
    row = table.rows[index]
    if not row.touched:
        table.copies[table.touched[0]] = row
        table.touched[0] += 1
        row.touched = True
    return row


@inlined
def touch_route(model: Model, state: State, index: int) -> Record:
    if not state.routes.rows[index].touched:
        tally_route(model, state, state.routes.rows[index], -1)
    return _touch(state.routes, index)


@inlined
def touch_site(model: Model, state: State, index: int) -> Record:
    if not state.sites.rows[index].touched:
        tally_site(model, state, state.sites.rows[index], -1)
    return _touch(state.sites, index)


@inlined
def tally_touched(model: Model, state: State, sign: int) -> None:
    for copy in range(state.routes.touched[0]):
        tally_route(model, state, state.routes.rows[state.routes.copies[copy].index], sign)
    for copy in range(state.sites.touched[0]):
        tally_site(model, state, state.sites.rows[state.sites.copies[copy].index], sign)


@inlined
def _keep(table: Table) -> None:
    for copy in range(table.touched[0]):
        table.rows[table.copies[copy].index].touched = False
    table.touched[0] = 0


@inlined
def _restore(table: Table) -> None:
    for copy in range(table.touched[0]):
        table.rows[table.copies[copy].index] = table.copies[copy]
    table.touched[0] = 0


@inlined
def keep_step(state: State) -> None:
    _keep(state.nodes)
    _keep(state.routes)
    _keep(state.sites)
    state.totals[1] = state.totals[0]


@inlined
def undo_step(state: State) -> None:
    for copy in range(state.routes.touched[0]):
        before = state.routes.copies[copy]
        after = state.routes.rows[before.index]
        state.vehicles_used[after.vehicle] -= after.size > 0
        state.vehicles_used[before.vehicle] += before.size > 0
    _restore(state.nodes)
    _restore(state.routes)
    _restore(state.sites)
    state.totals[0] = state.totals[1]


@inlined
def link(model: Model, state: State, route: Record, origin: int, destination: int) -> None:
    """Make `destination` follow `origin`, in place of the leg that left `origin` before."""
    start, end = _touch(state.nodes, origin), _touch(state.nodes, destination)
    start.next, end.prev = destination, origin
    route.length -= start.length
    start.length = model.length[start.point, end.point]
    route.length += start.length
    if model.rules[0].timed:
        route.time -= start.time
        start.time = model.time[start.point, end.point]
        route.time += start.time


@inlined
def _count_served(model: Model, state: State, customer: int, site: int, sign: int) -> None:
    touch_site(model, state, site).load += sign * model.customers[customer].demand
    state.totals[0].lost -= sign * model.customers[customer].prize
    state.totals[0].unserved -= sign


@inlined
def _count_stop(model: Model, state: State, customer: int, route: Record, sign: int) -> None:
    _count_served(model, state, customer, route.site, sign)
    route.size += sign
    route.load += sign * model.customers[customer].demand
    route.time += sign * model.customers[customer].service_time
    state.totals[0].routed += sign


@inlined
def _count_route(model: Model, state: State, route: Record, sign: int) -> None:
    touch_site(model, state, route.site).routes += sign
    state.vehicles_used[route.vehicle] += sign
    state.totals[0].routes += sign


@inlined
def cover(model: Model, state: State, customer: int, site: int) -> None:
    _touch(state.nodes, customer).site = site
    state.totals[0].cost += model.cover_cost[customer, site]
    _count_served(model, state, customer, site, 1)


@inlined
def uncover(model: Model, state: State, customer: int) -> None:
    node = _touch(state.nodes, customer)
    state.totals[0].cost -= model.cover_cost[customer, node.site]
    _count_served(model, state, customer, node.site, -1)
    node.site = NONE


@inlined
def start_route(model: Model, state: State, site: int, vehicle: int) -> int:
    """Open a route, which must get a stop at once, and return its head."""
    totals, slot = state.totals[0], state.totals[0].full_slots
    while state.routes.rows[slot].size > 0:
        slot += 1
    totals.full_slots = slot + 1
    totals.route_slots = max(totals.route_slots, slot + 1)
    route = _touch(state.routes, slot)
    route.site, route.vehicle = site, vehicle
    route.load = route.length = route.time = 0.0
    _count_route(model, state, route, 1)
    index = len(model.customers) + slot
    head = _touch(state.nodes, index)
    head.next = head.prev = index
    head.point, head.route = len(model.customers) + site, slot
    head.length = head.time = 0.0
    return index


@inlined
def add_stop(model: Model, state: State, customer: int, after: int) -> None:
    route = touch_route(model, state, state.nodes.rows[after].route)
    node = _touch(state.nodes, customer)
    node.route = route.index
    node.length = node.time = 0.0
    link(model, state, route, customer, state.nodes.rows[after].next)
    link(model, state, route, after, customer)
    _count_stop(model, state, customer, route, 1)


@inlined
def remove_stop(model: Model, state: State, customer: int) -> None:
    node = _touch(state.nodes, customer)
    route = touch_route(model, state, node.route)
    node.route = NONE
    route.length -= node.length
    route.time -= node.time
    link(model, state, route, node.prev, node.next)
    _count_stop(model, state, customer, route, -1)
    if route.size == 0:
        _count_route(model, state, route, -1)
        state.totals[0].full_slots = min(state.totals[0].full_slots, route.index)


@inlined
def change_vehicle(state: State, route: Record, vehicle: int) -> None:
    """The route must be touched already."""
    state.vehicles_used[route.vehicle] -= 1
    state.vehicles_used[vehicle] += 1
    route.vehicle = vehicle


@inlined
def change_site(model: Model, state: State, route: Record, site: int, last: int) -> None:
    """Base a touched route at `site`, turning its ring of stops so that `last` is the final one."""
    old, new = touch_site(model, state, route.site), touch_site(model, state, site)
    old.load -= route.load
    old.routes -= 1
    new.load += route.load
    new.routes += 1
    route.site = site
    index = len(model.customers) + route.index
    head = _touch(state.nodes, index)
    head.point = len(model.customers) + site
    link(model, state, route, head.prev, head.next)
    link(model, state, route, index, state.nodes.rows[last].next)
    link(model, state, route, last, index)
