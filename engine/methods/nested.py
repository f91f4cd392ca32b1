"""Nagy and Salhi's nested heuristic (1996): a tabu search that adds, drops and shifts sites.

Each move is judged by an estimate of routing cost within one region, and only the best is really routed.
"""

from collections.abc import Iterator
from functools import partial
from math import inf

import numpy as np

from engine.methods.construction import construct
from engine.methods.draft import Draft
from engine.methods.estimates import Catchments, Coefficients, catchments, fitted, formula
from engine.methods.heuristic import Course, heuristic
from engine.methods.local_search import improve
from engine.methods.locating import radial_sites
from engine.methods.model import NOWHERE, Flags, Indices, Model, Values

RESTARTS = 10
PATIENCE = 8  # moves without a better plan, before a restart from the best
TENURE = 5  # moves for which a site stays as a move left it, if there are sites enough
FITTED, LOCAL = (3, 5), (1, 4, 5)  # the estimates that fit the formula, and that scale it to each region


def _steps(course: Course, estimate: int) -> None:
    model = course.model
    best = course.record(_routed(course, radial_sites(course.run, model, 1 / 3)), "Routing", 0)
    tenure = int(np.clip(model.usable.sum() // 4, 1, TENURE))
    tried = np.zeros_like(best.opened)  # the sites of the moves made since the best plan
    for restart in range(RESTARTS + 1):
        draft, idle = best, 0
        tabu = tenure * (tried & (course.random.random(len(tried)) < 0.5))
        while idle < PATIENCE and not course.over:
            moved = _best_move(course, draft, estimate, free=(tabu <= 0) & model.usable & ~model.required)
            tabu, tried, idle = np.where(moved, tenure, tabu - 1), tried | moved, idle + 1
            if moved.any():
                draft = _routed(course, draft.opened ^ moved)
                course.record(draft, "Adding, dropping and shifting sites", restart / (RESTARTS + 1))
            if draft.rank < best.rank:
                best, tried, idle = draft, np.zeros_like(tried), 0


def _routed(course: Course, opened: Flags) -> Draft:
    return improve(construct(course.model, opened), course.model.capacities, lambda: course.run.over)


def _best_move(course: Course, draft: Draft, estimate: int, free: Flags) -> Flags:
    """The sites that open or close in the move of the least estimated cost; none if all are tabu."""
    model, sites = course.model, np.flatnonzero(draft.opened)
    served = np.flatnonzero(draft.homes != NOWHERE)
    now = catchments(model, served, sites[None], np.searchsorted(sites, draft.homes[served])[None])
    real = draft.routing_costs[sites]
    coefficients = fitted(model, now, real) if estimate in FITTED else Coefficients()

    def routing(sums: Catchments) -> tuple[Values, Values]:
        costs, routes = formula(model, sums, coefficients)
        return sums.radial_cost if estimate == 1 else costs, routes

    expected, least, best = routing(now)[0][0], inf, sites[:0]
    for centre, region, nearby in _regions(model, sites):
        moves = _moves(model, draft.opened, free, centre, nearby)
        if course.run.over or len(moves) == 1:
            continue
        local = estimate in LOCAL and expected[region].sum() > 0
        ratio = real[region].sum() / expected[region].sum() if local else 1
        trials = np.column_stack([np.tile(np.setdiff1d(sites[region], centre), (len(moves), 1)), moves])
        customers = np.flatnonzero(np.isin(draft.homes, sites[region]))
        prices = np.where(trials == NOWHERE, inf, model.prices[customers][:, trials])
        sums = catchments(model, customers, trials, prices.argmin(axis=2).T)
        routing_costs, routes = routing(sums)
        site_costs = model.sized_costs(trials, sums.load).min(axis=2)
        site_costs += model.network.fleet_cost[trials, routes.astype(int)]
        costs = np.where(trials == NOWHERE, 0, site_costs + sums.access_cost + ratio * routing_costs).sum(
            axis=1
        )
        unreached = np.isinf(prices.min(axis=2)).sum(axis=0)
        changes = np.where(unreached > unreached[0], inf, costs - costs[0])[1:]
        if changes.min() < least:
            least, best = changes.min(), np.setxor1d(moves[1 + changes.argmin()], moves[0])
    return np.isin(np.arange(len(free)), best)


def _regions(model: Model, sites: Indices) -> Iterator[tuple[int, Flags, Indices]]:
    """Each open site, which open sites form its region, and the sites that lie in its catchment.

    Two sites are neighbours if they are some customer's nearest and second nearest.
    """
    cost, points = model.network.cost, model.network.sites
    nearest = model.prices[:, sites].argsort(axis=1, kind="stable")[:, :2]
    neighbours = np.eye(len(sites), dtype=bool)
    neighbours[nearest[:, 0], nearest[:, -1]] = neighbours[nearest[:, -1], nearest[:, 0]] = True
    owners = (cost[:points, sites] + cost[sites, :points].T).argmin(axis=1)
    for index, centre in enumerate(sites):
        yield centre, neighbours[index], np.flatnonzero(owners == index)


def _moves(model: Model, opened: Flags, free: Flags, centre: int, nearby: Indices) -> Indices:
    """What may replace the central site, as pairs of sites or NOWHERE. The first changes nothing."""
    count, others = opened.sum(), opened & (np.arange(len(opened)) != centre)
    short = model.demands.sum() - model.capacities[others].sum()
    candidates = nearby[free[nearby] & ~opened[nearby]]
    moves = [(centre, NOWHERE)]
    if count < model.most_sites:
        moves += [(centre, site) for site in candidates]
    if free[centre]:
        moves += [(site, NOWHERE) for site in candidates if model.capacities[site] >= short]
        moves += [(NOWHERE, NOWHERE)] * bool(count > model.least_sites and short <= 0)
    return np.array(moves)


nested_1, nested_2, nested_3, nested_4, nested = (
    heuristic("nested", partial(_steps, estimate=estimate)) for estimate in (1, 2, 3, 4, 5)
)
