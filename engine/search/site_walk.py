"""Annealing over sets of sites on the estimate alone, to list the sets that deserve real routing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.jit import kernel
from engine.search.chance import below, uniform
from engine.search.estimate import Allocation, Values, estimate
from engine.search.records import CLOSED, Record, Records, Sizes

PASSES = 25
WALKER = np.dtype([("random", "u8"), ("value", "f8")])


class SiteRules(NamedTuple):
    required: NDArray[np.bool_]
    similar: NDArray[np.int64]  # for each site, the others from near to far
    min_sites: int
    max_sites: int
    demand: float  # the capacity that is needed
    budget: float


class Walk(NamedTuple):
    """Where the walk stands, and the best sets that it has met."""

    walker: Records
    sizes: Sizes
    prices: Values
    best_sizes: NDArray[np.int16]
    best_values: Values


@kernel
def walk_on(
    allocation: Allocation, rules: SiteRules, walk: Walk, moves: int, work: int, temperature: float
) -> int:
    """Try moves until either limit is reached, and return the work done."""
    walker, done = walk.walker[0], 0
    for _ in range(moves):
        sizes, prices = walk.sizes.copy(), walk.prices.copy()
        if walker.value < np.inf:
            _move(allocation, rules, walker, sizes, prices)
        _repair(allocation, rules, walker, sizes)
        ceiling = walker.value - temperature * np.log(1 - uniform(walker))
        worst = int(walk.best_values.argmax())
        value = _fault(allocation, rules, sizes)
        done += 100 * (len(sizes) + 50)
        if value == 0:
            value, cost = estimate(allocation, sizes, prices, PASSES, max(ceiling, walk.best_values[worst]))
            done += cost
            if value < walk.best_values[worst]:
                _remember(walk, worst, sizes, value)
        if value <= ceiling:
            for site in range(len(sizes)):
                walk.sizes[site], walk.prices[site] = sizes[site], prices[site]
            walker.value = value
        if done > work:
            break
    return done


@kernel
def _remember(walk: Walk, slot: int, sizes: Sizes, value: float) -> None:
    for known in range(len(walk.best_values)):
        site = 0
        while site < len(sizes) and walk.best_sizes[known, site] == sizes[site]:
            site += 1
        if site == len(sizes) and walk.best_values[known] < np.inf:
            walk.best_values[known] = max(value, walk.best_values[known])  # both are lower bounds
            return
    walk.best_values[slot] = value
    for site in range(len(sizes)):
        walk.best_sizes[slot, site] = sizes[site]


@kernel
def _move(allocation: Allocation, rules: SiteRules, walker: Record, sizes: Sizes, prices: Values) -> None:
    """Swap, add, drop or resize a site, and now and then another as well."""
    while True:
        kind, site = uniform(walker), _pick(allocation, walker, sizes, True)
        if site == CLOSED or kind < 0.15:
            _open(allocation, walker, sizes, _pick(allocation, walker, sizes, False))
            if uniform(walker) < 0.5:
                _shed(allocation, rules, walker, sizes)
        elif rules.required[site] or (kind < 0.5 and allocation.size_cost.shape[1] > 1):
            _open(allocation, walker, sizes, site)
        elif kind < 0.6 and uniform(walker) < 0.4:
            sizes[site] = CLOSED
        else:
            other = _pick(allocation, walker, sizes, False)
            for near in rules.similar[site, : 0 if uniform(walker) < 0.3 else len(sizes)]:
                if (
                    sizes[near] == CLOSED
                    and allocation.size_cost[near, 0] < np.inf
                    and uniform(walker) < 0.35
                ):
                    other = near
                    break
            if other != CLOSED:
                _open(allocation, walker, sizes, other)
                if allocation.size_cost[other, sizes[site]] < np.inf and uniform(walker) < 0.6:
                    sizes[other] = sizes[site]
                sizes[site], prices[other] = CLOSED, prices[site]
        if uniform(walker) < 0.65:
            return


@kernel
def _pick(allocation: Allocation, walker: Record, sizes: Sizes, opened: bool) -> int:
    """Any open site, or any closed one that may open; CLOSED if there is none."""
    matching = [
        s for s in range(len(sizes)) if (sizes[s] != CLOSED) == opened and allocation.size_cost[s, 0] < np.inf
    ]
    return matching[below(walker, len(matching))] if matching else CLOSED


@kernel
def _open(allocation: Allocation, walker: Record, sizes: Sizes, site: int) -> None:
    while site != CLOSED:
        sizes[site] = below(walker, allocation.size_cost.shape[1])
        if allocation.size_cost[site, sizes[site]] < np.inf:
            return


@kernel
def _shed(allocation: Allocation, rules: SiteRules, walker: Record, sizes: Sizes) -> None:
    """Close sites whose capacity can be spared: one large site may replace several small ones."""
    for _ in range(1 + below(walker, len(sizes))):
        site = _pick(allocation, walker, sizes, True)
        if site != CLOSED and not rules.required[site]:
            size, sizes[site] = sizes[site], CLOSED
            if _totals(allocation, sizes)[1] < rules.demand:
                sizes[site] = size


@kernel
def _repair(allocation: Allocation, rules: SiteRules, walker: Record, sizes: Sizes) -> None:
    for _ in range(2 * len(sizes)):
        count, capacity, cost = _totals(allocation, sizes)
        site = _pick(allocation, walker, sizes, True)
        if count > rules.max_sites or cost > rules.budget:
            sizes[site] = sizes[site] if rules.required[site] else CLOSED
        elif count >= rules.min_sites and capacity >= rules.demand:
            return
        elif site != CLOSED and allocation.size_cost.shape[1] > 1 and uniform(walker) < 0.7:
            size = sizes[site]
            _open(allocation, walker, sizes, site)
            if allocation.size_capacity[site, sizes[site]] < allocation.size_capacity[site, size]:
                sizes[site] = size
        else:
            _open(allocation, walker, sizes, _pick(allocation, walker, sizes, False))


@kernel
def _totals(allocation: Allocation, sizes: Sizes) -> tuple[int, float, float]:
    count, capacity, cost = 0, 0.0, 0.0
    for site in range(len(sizes)):
        if sizes[site] != CLOSED:
            count += 1
            capacity += allocation.size_capacity[site, sizes[site]]
            cost += allocation.size_cost[site, sizes[site]]
    return count, capacity, cost


@kernel
def _fault(allocation: Allocation, rules: SiteRules, sizes: Sizes) -> float:
    """0 for a set within the rules; else a value above any estimate, that leads the walk towards one."""
    count, capacity, cost = _totals(allocation, sizes)
    miscount = max(0, rules.min_sites - count, count - rules.max_sites)
    shortage = (rules.demand - capacity) / rules.demand if capacity < rules.demand else 0.0
    overspent = (cost - rules.budget) / cost if cost > rules.budget else 0.0
    fault = miscount + shortage + overspent
    return 1e100 * (1 + fault) if fault else 0.0
