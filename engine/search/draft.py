"""A plan in the search's own terms, perhaps still breaking some limits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.plan import Plan, Route
from engine.search.records import CLOSED, NONE, Records, Sizes, nobody_served
from engine.search.space import Space, Values


@dataclass(frozen=True, eq=False)
class Draft:
    sizes: Sizes
    visits: Records
    cost: float
    lost: float = 0.0  # demand left unserved, where that is allowed
    breach: float = 0.0  # a fair price for the limits that are broken; 0 only if none is
    penalties: tuple[float, ...] = ()  # as annealing left them, for it to go on from

    @property
    def feasible(self) -> bool:
        return self.breach == 0

    @property
    def rank(self) -> tuple[bool, float, float]:
        """Of drafts that break limits, the one that breaks least comes first, whatever it costs."""
        return not self.feasible, round(self.lost, 7) if self.feasible else self.breach, self.cost

    @property
    def promise(self) -> tuple[float, float]:
        """A rank that trusts that broken limits can be mended at their fair price."""
        return round(self.lost, 7), self.cost + self.breach

    def beats(self, other: "Draft | None") -> bool:
        """Better by more than rounding."""
        return other is None or self.rank < (*other.rank[:2], other.rank[2] * (1 - 1e-10))

    def ties(self, other: "Draft") -> bool:
        return not (self.beats(other) or other.beats(self))


def routes_of(visits: Records) -> Iterator[tuple[int, int, list[int]]]:
    """The site, vehicle type and stops of each route."""
    following = visits["next"].tolist()
    for first in np.flatnonzero(visits["first"]).tolist():
        stops = [first]
        while following[stops[-1]] != NONE:
            stops.append(following[stops[-1]])
        yield int(visits["site"][first]), int(visits["vehicle"][first]), stops


def put_route(visits: Records, site: int, vehicle: int, stops: list[int]) -> None:
    visits["site"][stops], visits["vehicle"][stops] = site, vehicle
    visits["next"][stops] = [*stops[1:], NONE]
    visits["first"][stops[0]] = True


def route_cost(space: Space, site: int, kind: int, stops: list[int]) -> float:
    """Infinite if the route breaks a limit."""
    model, home = space.model, space.customers + site
    rules, vehicle, legs = model.rules[0], model.vehicles[kind], ([home, *stops], [*stops, home])
    lengths, times, served = (
        model.length[legs].astype(float),
        model.time[legs].astype(float),
        model.customers[stops],
    )
    length, time = lengths.sum(), times.sum() + served["service_time"].sum()
    ride = time - times[0] if rules["ride_in_time"] else length - lengths[0]
    if served["demand"].sum() > vehicle["capacity"] or ride > rules["max_ride"]:
        return np.inf
    if length > vehicle["max_length"] or time > vehicle["max_time"]:
        return np.inf
    return float(vehicle["cost"] + vehicle["length_cost"] * length + vehicle["time_cost"] * time)


def site_loads(space: Space, visits: Records) -> Values:
    served = visits["site"] != NONE
    return np.bincount(visits["site"][served], space.demands[served], len(space.required)).astype(float)


def trimmed(space: Space, draft: Draft) -> Draft:
    """With idle sites closed, the dearest first, and every other in the cheapest size that holds its load."""
    fitting = np.where(
        space.size_capacity >= site_loads(space, draft.visits)[:, None], space.size_cost, np.inf
    )
    smaller = (draft.sizes != CLOSED) & (fitting.min(axis=1) < space.site_costs(draft.sizes))
    sizes = np.where(smaller, fitting.argmin(axis=1), draft.sizes).astype(np.int16)
    idle = np.setdiff1d(np.flatnonzero((sizes != CLOSED) & ~space.required), draft.visits["site"])
    spare = max(0, int((sizes != CLOSED).sum()) - space.min_sites)
    sizes[idle[np.argsort(-space.site_costs(sizes)[idle], kind="stable")][:spare]] = CLOSED
    saved = space.site_costs(draft.sizes).sum() - space.site_costs(sizes).sum()
    return replace(draft, sizes=sizes, cost=draft.cost - saved)


def to_plan(space: Space, draft: Draft) -> Plan:
    problem = space.problem
    ids = [problem.customers[index].id for index in space.order.tolist()]
    homes = _nearest_covers(space, draft)
    covered = np.flatnonzero((draft.visits["vehicle"] == NONE) & (homes != NONE))
    routes = sorted(routes_of(draft.visits))
    return Plan(
        {
            site.id: size
            for site, size in zip(problem.sites, draft.sizes.tolist(), strict=True)
            if size != CLOSED
        },
        {ids[c]: problem.sites[homes[c]].id for c in covered[np.argsort(space.order[covered])].tolist()},
        tuple(
            Route(problem.sites[site].id, problem.vehicles[vehicle].name, tuple(ids[stop] for stop in stops))
            for site, vehicle, stops in routes
        ),
    )


def _nearest_covers(space: Space, draft: Draft) -> Records:
    """Each customer's site, after sending those who come to the nearest one with room at no greater cost."""
    homes, costs = draft.visits["site"].astype(int), space.model.cover_cost
    room = space.capacities(draft.sizes) - site_loads(space, draft.visits)
    ranked = space.model.cover_sites
    usable = (draft.sizes != CLOSED)[ranked]
    nearest = ranked[np.arange(len(homes)), usable.argmax(axis=1)]
    for customer in np.flatnonzero((draft.visits["vehicle"] == NONE) & (homes != NONE) & (homes != nearest)):
        home, demand = homes[customer], space.demands[customer]
        for site in ranked[customer][usable[customer]]:
            if site == home or costs[customer, site] > costs[customer, home]:
                break
            if room[site] >= demand:
                room[[site, home]] += -demand, demand
                homes[customer] = site
                break
    return homes


def from_plan(space: Space, plan: Plan) -> Draft:
    """What still applies of a plan, perhaps one for another version of the problem. Not costed."""
    problem, sites = space.problem, space.problem.site_index
    waiting = {problem.customers[index].id: rank for rank, index in enumerate(space.order.tolist())}
    kinds = {vehicle.name: kind for kind, vehicle in enumerate(problem.vehicles)}
    sizes = np.full(len(sites), CLOSED, np.int16)
    for index, site in enumerate(problem.sites):
        if site.status == "required" or (site.status == "candidate" and site.id in plan.sites):
            sizes[index] = np.clip(plan.sites.get(site.id, 0), 0, len(site.sizes) - 1)
    visits = nobody_served(space.customers)
    for customer, site_id in plan.covered.items():
        if customer in waiting and site_id in sites:
            visits["site"][waiting.pop(customer)] = sites[site_id]
    for route in plan.routes if kinds else ():
        stops = [waiting.pop(stop) for stop in route.stops if stop in waiting]
        if stops and route.site in sites:
            put_route(visits, sites[route.site], kinds.get(route.vehicle, 0), stops)
    return Draft(sizes, visits, np.inf, breach=np.inf)
