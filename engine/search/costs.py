"""What routes and sites cost, and by how much they break their limits."""

from engine.jit import inlined
from engine.search.records import Model, Record, State


@inlined
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount > limit else 0.0


@inlined
def added_excess(amount: float, more: float, limit: float) -> float:
    return min(more, excess(amount + more, limit))


@inlined
def overrun(rules: Record, vehicle: Record, length: float, time: float, first_leg: float) -> float:
    """By how much a route passes its limits on length, duration and ride, all as a length."""
    over = excess(length, vehicle.max_length) + rules.speed * excess(time, vehicle.max_time)
    ride = (time if rules.ride_in_time else length) - first_leg
    if ride > rules.max_ride:
        over += rules.ride_surcharge + (ride - rules.max_ride) * (rules.speed if rules.ride_in_time else 1)
    return over


@inlined
def first_leg(model: Model, state: State, route: Record) -> float:
    head = state.nodes.rows[len(model.customers) + route.index]
    return head.time if model.rules[0].ride_in_time else head.length


@inlined
def route_cost(vehicle: Record, length: float, time: float) -> float:
    return vehicle.cost + vehicle.length_cost * length + vehicle.time_cost * time


@inlined
def fleet_cost(model: Model, site: int, routes: int) -> float:
    last = model.fleet_cost.shape[1] - 1
    if routes <= last:
        return model.fleet_cost[site, routes]
    step = model.fleet_cost[site, last] - model.fleet_cost[site, last - 1]
    return model.fleet_cost[site, last] + (routes - last) * step


@inlined
def tally_route(model: Model, state: State, route: Record, sign: int) -> None:
    """Add the route to the totals, or with a sign of -1 take it out."""
    if route.size == 0:
        return
    totals, vehicle = state.totals[0], model.vehicles[route.vehicle]
    over = overrun(model.rules[0], vehicle, route.length, route.time, first_leg(model, state, route))
    totals.cost += sign * route_cost(vehicle, route.length, route.time)
    totals.overload += sign * excess(route.load, vehicle.capacity)
    totals.overloaded += sign * (route.load > vehicle.capacity)
    totals.overrun += sign * over
    totals.overrunning += sign * (over > 0)


@inlined
def tally_site(model: Model, state: State, site: Record, sign: int) -> None:
    totals = state.totals[0]
    totals.cost += sign * fleet_cost(model, site.index, site.routes)
    totals.overflow += sign * excess(site.load, site.capacity)
    totals.overflowing += sign * (site.load > site.capacity)


@inlined
def penalised_cost(control: Record, totals: Record) -> float:
    return (
        totals.cost
        + control.overload_penalty * totals.overload
        + control.overrun_penalty * totals.overrun
        + control.overflow_penalty * totals.overflow
    )


@inlined
def is_feasible(model: Model, totals: Record) -> bool:
    if totals.overloaded + totals.overrunning + totals.overflowing > 0:
        return False
    return model.rules[0].optional or totals.unserved == 0
