"""Inequalities that every plan keeps, and the search for those that the master's solution breaks."""

import numpy as np

from engine.exact.labels import CUT_WORDS, Floats
from engine.exact.model import Flows, Model
from engine.exact.routes import Flags, Routes
from engine.exact.rows import FlowRow, Row, SubsetRow
from engine.jit import kernel
from engine.problem import with_rounding

_LEAST_VIOLATION = 0.02
_LINKS_PER_ROUND, _CAPACITY_CUTS_PER_ROUND, _SUBSET_CUTS_PER_ROUND = 300, 20, 30
_SUBSET_CUTS_PER_CUSTOMER = 5


def link_cuts(model: Model, flows: Flows) -> list[Row]:
    """A site is open at least as far as it serves any one customer, by either means."""
    comes = np.full(model.question.allowed.shape, -1)
    comes[model.customer, model.site] = model.comes
    excess = np.where(comes < 0, 0, flows.values[comes]) - flows.values[model.sites.open]
    np.add.at(excess.T, model.network.site, flows.visits[:, 1:])
    cuts: list[Row] = []
    for cell in np.argsort(-excess, axis=None)[: min((excess > 1e-5).sum(), _LINKS_PER_ROUND)]:
        customer, site = divmod(int(cell), excess.shape[1])
        columns = [column for column in (model.sites.open[site], comes[customer, site]) if column >= 0]
        terms = {"columns": columns, "coefficients": [-1, 1][: len(columns)]}
        cuts.append(model.visits(customer, model.network.site == site, upper=0, is_cut=True, **terms))
    return cuts


def capacity_cuts(model: Model, flows: Flows) -> list[Row]:
    """Enough vehicles enter a set of customers to carry its demand, less that of any who are not visited.

    With loads counted in vehicles, and r the part of the last one that the set fills, mixed-integer rounding
    lets a customer who is not visited stand for min(1, load / r) of a vehicle. Where it is stronger, the cut
    says instead that a vehicle enters the set if one chosen customer in it is visited.
    """
    network = model.network
    largest = max((vehicle.capacity for _, vehicle in network.fleets), default=0)
    loads = np.minimum(network.demands / (with_rounding(min(largest, network.demands.sum())) or 1), 1)
    sets, violations = _crowded_sets(flows.arcs, loads)
    _, distinct = np.unique(sets, axis=0, return_index=True)
    cuts: list[Row] = []
    visited = flows.arcs.sum(axis=0)
    most = max(_CAPACITY_CUTS_PER_ROUND, network.points // 4)
    for index in sorted(distinct, key=lambda index: -violations[index])[:most]:
        if violations[index] > _LEAST_VIOLATION:
            inside = sets[index]
            vehicles, last = _vehicles_for(loads[inside].sum())
            worth = np.where(inside, np.floor(loads) + np.minimum(1, loads % 1 / last), 0)[1:]
            surest = np.argmax(visited * inside)
            if visited[surest] > vehicles - worth @ (1 - visited[1:]) + 1e-6:
                vehicles, worth = 1, model.only(int(surest))[1:].astype(float)
            cuts.append(
                FlowRow(
                    fleets=model.all_fleets,
                    tails=~inside,
                    heads=inside,
                    lower=vehicles - worth.sum(),
                    columns=np.append(model.comes, model.served),
                    coefficients=np.append(worth[model.customer], -worth),
                    is_cut=True,
                )
            )
    return cuts


def subset_cuts(routes: Routes, shares: Floats, points: int, rows: list[Row], full_memory: bool) -> list[Row]:
    """Each cut remembers only the stops that it needs for this solution, which keeps labelling quick."""
    room = min(_SUBSET_CUTS_PER_ROUND, 64 * CUT_WORDS - sum(isinstance(row, SubsetRow) for row in rows))
    triples, totals = _crowded_triples(routes.visits(points), shares)
    cuts: list[Row] = []
    taken = np.zeros(points, dtype=int)
    for triple in triples[np.argsort(-totals, kind="stable")]:
        if len(cuts) < room and taken[triple].max() < _SUBSET_CUTS_PER_CUSTOMER:
            taken[triple] += 1
            members = np.zeros(points, dtype=bool)
            members[triple] = True
            memory = np.arange(points) > 0 if full_memory else _between_pairs(routes, members)
            cuts.append(SubsetRow(members=members, memory=memory))
    return cuts


def _between_pairs(routes: Routes, members: Flags) -> Flags:
    memory = members.copy()
    for path in routes.paths[members[routes.paths].sum(axis=1) > 1]:
        places = np.flatnonzero(members[path])
        for first, second in zip(places[::2], places[1::2], strict=False):
            memory[path[first:second]] = True
    return memory


@kernel
def _vehicles_for(load: float) -> tuple[float, float]:
    """How many it takes, and the part of the last one that is filled."""
    vehicles = np.ceil(load - 1e-9)
    return vehicles, max(load - (vehicles - 1), 1e-9)


@kernel
def _crowded_sets(arcs: Floats, loads: Floats) -> tuple[Flags, Floats]:
    """Grow a set from each customer along the heaviest arcs, in two ways, and keep it at its worst."""
    points = len(arcs)
    visited = arcs.sum(axis=0)
    sets, violations = np.zeros((2 * points, points), np.bool_), np.zeros(2 * points)
    for attempt in range(2, 2 * points):
        inside, ties = np.zeros(points, np.bool_), np.zeros(points)
        point, entering, load, surest = attempt // 2, 0.0, 0.0, 0.0
        while point and visited[point] > 1e-6:
            inside[point] = True
            entering, load = entering + visited[point] - ties[point], load + loads[point]
            vehicles, last = _vehicles_for(load)
            violation, added, point, pull = vehicles - entering, point, 0, -np.inf
            for other in range(1, points):
                ties[other] += arcs[added, other] + arcs[other, added]
                own = ties[other] - 1 + loads[other] * (attempt % 2)
                if inside[other]:
                    violation -= (1 - visited[other]) * min(1, loads[other] / last)
                elif visited[other] > 1e-6 and own > pull:
                    point, pull = other, own
            surest = max(surest, visited[added])
            violation = max(violation, surest - entering)
            if violation > violations[attempt] + 1e-6:
                violations[attempt] = violation
                for other in range(points):
                    sets[attempt, other] = inside[other]
    return sets, violations


@kernel
def _crowded_triples(visits: Floats, shares: Floats) -> tuple[np.ndarray, Floats]:
    points, most, count = visits.shape[1], 5000, 0
    together = np.zeros((points, points))
    for route in range(len(shares)):
        for stop in np.flatnonzero(visits[route]):
            for other in range(points):
                together[stop, other] += shares[route] * visits[route, stop] * visits[route, other]
    triples, totals = np.zeros((most, 3), np.int64), np.zeros(most)
    for a in range(1, points):
        for b in range(a + 1, points):
            for c in range(b + 1, points):
                if count < most and together[a, b] + together[a, c] + together[b, c] > 1 + _LEAST_VIOLATION:
                    total = 0.0
                    for route in range(len(shares)):
                        total += shares[route] * (
                            int(visits[route, a] + visits[route, b] + visits[route, c]) >> 1
                        )
                    if total > 1 + _LEAST_VIOLATION:
                        triples[count, 0], triples[count, 1], triples[count, 2] = a, b, c
                        totals[count], count = total, count + 1
    return triples[:count], totals[:count]
