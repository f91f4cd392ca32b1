"""Sending customers to open sites: those with most to lose choose first."""

from collections.abc import Callable
from math import inf

import numpy as np

from engine.jit import lean_kernel
from engine.methods.model import NOWHERE, Flags, Indices, Model, Values

Reorder = Callable[[Indices], Indices]

_TRIES = 6


def as_ranked(order: Indices) -> Indices:
    return order


def allocate(
    model: Model, opened: Flags, room: Values, customers: Indices | None = None, reorder: Reorder = as_ranked
) -> Indices:
    """For each customer, the cheapest open site with room, or NOWHERE. Any left over try again first."""
    customers = np.arange(len(model.demands)) if customers is None else customers
    sites = np.flatnonzero(opened)
    prices, demands = model.prices[np.ix_(customers, sites)], model.demands[customers]
    best, second = np.sort(np.column_stack([prices, np.full((len(prices), 2), inf)]), axis=1)[:, :2].T
    reached = np.flatnonzero(best < inf)
    order = reorder(reached[np.argsort(best[reached] - second[reached], kind="stable")])
    choices = np.full(len(customers), NOWHERE)
    for _ in range(_TRIES):
        choose_in_turn(prices, demands, room[sites], order, choices)
        placed = choices[order] != NOWHERE
        if placed.all():
            break
        order = order[np.argsort(placed, kind="stable")]
    return np.append(sites, NOWHERE)[choices]


@lean_kernel
def choose_in_turn(prices: Values, demands: Values, room: Values, order: Indices, choices: Indices) -> None:
    for customer in order:
        choice, least = NOWHERE, inf
        for site in range(len(room)):
            if prices[customer, site] < least and demands[customer] <= room[site]:
                choice, least = site, prices[customer, site]
        choices[customer] = choice
        if choice != NOWHERE:
            room[choice] -= demands[customer]
