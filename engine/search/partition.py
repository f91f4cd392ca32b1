"""Set partitioning: the cheapest plan that can be put together from the routes of many good drafts."""

from dataclasses import dataclass, replace
from threading import Event
from typing import Any

import numpy as np

from engine.mip import Program
from engine.search.draft import Draft, put_route, route_cost, routes_of
from engine.search.records import CLOSED, NONE, nobody_served
from engine.search.space import Space

MOST_DRAFTS = 300
NODES = 200
# On programs this small, HiGHS's presolve, restarts and strong branching cost more than they save.
QUICK: dict[str, Any] = {
    "presolve": "off",
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
}


@dataclass(frozen=True)
class _Column:
    site: int
    vehicle: int  # NONE for a customer who comes
    stops: list[int]
    cost: float


class RoutePool:
    """The best distinct drafts that the search has met, as a source of routes."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._drafts: dict[tuple[float, float], Draft] = {}

    def add(self, drafts: list[Draft]) -> None:
        self._drafts |= {(draft.lost, round(draft.cost + draft.breach, 6)): draft for draft in drafts}
        if len(self._drafts) > 2 * MOST_DRAFTS:
            self._drafts = dict(sorted(self._drafts.items())[:MOST_DRAFTS])

    def drafts(self) -> list[Draft]:
        return [self._drafts[key] for key in sorted(self._drafts)]

    def suits(self, best: Draft, routes: int) -> bool:
        """Whether a program of so many routes could improve the draft."""
        return best.feasible and not self._space.optional and 0 < 5 * best.visits["first"].sum() <= routes

    def recombine(self, best: Draft, drafts: list[Draft], routes: int, seconds: float, stop: Event) -> Draft:
        """A draft on the best one's sites, not costed; the best one itself if there is no better."""
        space = self._space
        columns = _columns(space, best, drafts, routes)
        program = _program(space, best, columns)
        incumbent = {_key(*route) for route in _services(best)}
        start = np.full(len(program.costs), np.nan)
        start[: len(columns)] = [_key(c.site, c.vehicle, c.stops) in incumbent for c in columns]
        solution = program.solve(seconds=seconds, nodes=NODES, start=start, stop=stop, **QUICK)
        if solution.values is None:
            return best
        visits = nobody_served(space.customers)
        for index in np.flatnonzero(solution.values[: len(columns)] > 0.5):
            column = columns[index]
            if column.vehicle == NONE:
                visits["site"][column.stops] = column.site
            else:
                put_route(visits, column.site, column.vehicle, column.stops)
        return replace(best, visits=visits)


def _key(site: int, vehicle: int, stops: list[int]) -> tuple[int, int, frozenset[int]]:
    return site, vehicle, frozenset(stops)


def _services(draft: Draft) -> list[tuple[int, int, list[int]]]:
    sites, vehicles = draft.visits["site"], draft.visits["vehicle"]
    covered = np.flatnonzero((vehicles == NONE) & (sites != NONE)).tolist()
    return [*routes_of(draft.visits), *((int(sites[customer]), NONE, [customer]) for customer in covered)]


def _columns(space: Space, best: Draft, pool: list[Draft], most: int) -> list[_Column]:
    """Every way to come to an open site, and the routes within limits from the best drafts on."""
    opened, cover_cost = best.sizes != CLOSED, space.model.cover_cost
    customers, sites = np.nonzero(np.isfinite(cover_cost) & opened)
    covers = [
        _Column(s, NONE, [c], cover_cost[c, s])
        for c, s in zip(customers.tolist(), sites.tolist(), strict=True)
    ]
    routes: dict[tuple[int, int, frozenset[int]], _Column] = {}
    seen = set()
    for draft in [best, *pool]:
        for site, vehicle, stops in routes_of(draft.visits):
            if opened[site] and (site, vehicle, *stops) not in seen:
                seen.add((site, vehicle, *stops))
                cost, key = route_cost(space, site, vehicle, stops), _key(site, vehicle, stops)
                if cost < (routes[key].cost if key in routes else np.inf):
                    routes[key] = _Column(site, vehicle, stops, cost)
        if len(routes) > most:
            break
    return [*routes.values(), *covers]


def _program(space: Space, best: Draft, columns: list[_Column]) -> Program:
    model, program = space.model, Program()
    chosen = program.add_columns([column.cost for column in columns])
    sites, kinds = np.array([(column.site, column.vehicle) for column in columns]).T
    owners = np.repeat(chosen, [len(column.stops) for column in columns])
    stops = np.concatenate([column.stops for column in columns])
    program.add_rows(space.customers, (stops, owners, 1), lower=1, upper=1)
    program.add_rows(
        len(best.sizes), (sites[owners], owners, space.demands[stops]), upper=space.capacities(best.sizes)
    )
    driven = kinds != NONE
    program.add_rows(len(model.vehicles), (kinds[driven], chosen[driven], 1), upper=model.vehicles["count"])
    for site in np.flatnonzero(best.sizes != CLOSED).tolist():
        # A whole-number count of each site's routes prices its fleet, and is what HiGHS best branches on.
        steps = np.diff(model.fleet_cost[site])
        fleet = program.add_columns(steps, upper=[1] * (len(steps) - 1) + [space.customers])
        based = chosen[driven & (sites == site)]
        program.add_rows(1, (0, based, 1), (0, fleet, -1), lower=0, upper=0)
        rows = np.arange(len(steps) - 1)
        program.add_rows(
            len(rows), (rows, fleet[:-1], program.upper[fleet[1:]]), (rows, fleet[1:], -1), lower=0
        )
    return program
