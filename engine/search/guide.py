"""The estimate put to work: which sets of sites to try, and which site each customer should start at."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from engine.search.estimate import Allocation, Singles, estimate
from engine.search.layout import Indices
from engine.search.records import CLOSED, NONE, Sizes
from engine.search.site_walk import WALKER, SiteRules, Walk, walk_on
from engine.search.space import Mask, Space, Values

MOST_GROUPS = 2_500  # more customers than this are estimated in groups of neighbours
WORK_PER_STEP = 25_000  # of the estimate, in the time of one step of ruin and recreate
TIE_BREAK = 0.3  # as a share of what it would cost to drive to the customer, or else of the sites' cost
STAGES = 12  # of falling temperature in one walk


@dataclass(frozen=True)
class Outlook:
    """The estimate is uncertain, so the search consults it under several assumptions."""

    stem: float  # the weight of the drive between site and customers
    detour: float  # the weight of the drive between neighbours, which grows as more of them are covered
    prize: float  # where customers are optional: the worth of serving them all, in budgets
    scarcity: float  # the weight of the prices on vehicles that are too few


OUTLOOKS = (Outlook(0.9, 1, 4, 1), Outlook(0.6, 1, 1.5, 0.5), Outlook(1.5, 2, 1000, 1.5))


class Guide:
    def __init__(
        self, space: Space, outlook: Outlook = OUTLOOKS[0], vehicle_prices: Values | None = None
    ) -> None:
        self.space, self._outlook = space, outlook
        self.vehicle_prices = (
            np.zeros(len(space.model.vehicles)) if vehicle_prices is None else vehicle_prices
        )
        shares = np.full(space.model.cover_cost.shape, inf)
        for _, _, cost in _route_shares(space, outlook, self.vehicle_prices):
            shares = np.minimum(shares, cost)
        costs = np.minimum(space.model.cover_cost + _tie_breaks(space, shares), shares)
        self.reaches = np.isfinite(costs) & space.buildable
        dearest = np.where(self.reaches, costs, 0).max(axis=1)
        sites_cost = float(np.where(np.isfinite(space.size_cost), space.size_cost, 0).max(axis=1).sum())
        self.beyond_reach = 2 * (float(dearest.sum()) + sites_cost) + 1
        outside = np.full(space.customers, self.beyond_reach)
        if space.optional:
            worth = min(outlook.prize * space.budget / space.customers, self.beyond_reach)
            outside = space.demands * (worth or 1.0) / space.mean_demand
        self._costs: Singles = np.ascontiguousarray(np.minimum(costs, outside[:, None]).T, np.float32)
        plain = np.minimum(np.minimum(space.model.cover_cost, shares), outside[:, None]).T.astype(np.float32)
        starts = _group_starts(self.reaches)
        self.allocation = Allocation(
            np.add.reduceat(self._costs, starts, axis=1),
            np.ascontiguousarray(np.add.reduceat(self._costs - plain, starts, axis=1)),
            np.add.reduceat(space.demands, starts, dtype=np.float32),
            np.add.reduceat(outside, starts, dtype=np.float32),
            space.size_capacity,
            space.size_cost,
            price_step=0.02 * (float(dearest.mean()) or 1.0) / space.mean_demand,
        )

    def value(self, sizes: Sizes, prices: Values | None = None, passes: int = 80) -> tuple[float, Values]:
        """The estimated cost with these sites, and the price of each one's capacity."""
        prices = np.zeros(len(sizes)) if prices is None else prices.copy()
        return estimate(self.allocation, sizes, prices, passes, inf)[0], prices

    def homes(self, sizes: Sizes, prices: Values) -> Indices:
        opened = np.flatnonzero(sizes != CLOSED)
        if not len(opened):
            return np.full(self.space.customers, NONE)
        homes = opened[(self._costs[opened] + prices[opened, None] * self.space.demands).argmin(axis=0)]
        return np.where(self.reaches[np.arange(len(homes)), homes], homes, NONE)

    def vehicles_needed(self, sizes: Sizes) -> Values:
        """How many of each type the estimate counts on, with these sites."""
        homes = self.homes(sizes, self.value(sizes)[1])
        cells = np.flatnonzero(homes != NONE), homes[homes != NONE]
        least, parts = self.space.model.cover_cost[cells], np.zeros((len(self.vehicle_prices), len(cells[0])))
        for kind, part, cost in _route_shares(self.space, self._outlook, self.vehicle_prices):
            cheaper = cost[cells] < least
            parts[:, cheaper] = 0
            parts[kind, cheaper], least = part[cells][cheaper], np.minimum(least, cost[cells])
        return parts.sum(axis=1)

    def reaches_everyone(self, sizes: Sizes) -> bool:
        return bool(self.reaches[:, sizes != CLOSED].any(axis=1).all())

    def propose(self, count: int, steps: int, seed: int, over: Callable[[], bool]) -> list[Sizes]:
        """Up to `count` promising sets, best first, for about the work of so many annealing steps."""
        space, sites = self.space, len(self.space.required)
        rules = site_rules(space)
        first = np.where(space.required, space.size_cost.argmin(axis=1), CLOSED).astype(np.int16)
        walker = np.array([(seed | 1, inf)], WALKER)
        walk = Walk(walker, first, np.zeros(sites), np.zeros((count, sites), np.int16), np.full(count, inf))
        choices = int(np.isfinite(space.size_cost).sum() - space.required.sum())
        moves, work = 4 + min(choices**2, 40 * choices), steps * WORK_PER_STEP
        for _ in range(3):
            allowance = max(work // (2 * STAGES), 3 * sites * sites * len(self.allocation.demands) // STAGES)
            for temperature in np.geomspace(0.15, 0.002, STAGES).tolist():
                if not over():
                    value = min(float(walk.best_values.min()), self.beyond_reach)
                    per_site = value / max(1, int((walk.sizes != CLOSED).sum()))
                    work -= walk_on(self.allocation, rules, walk, moves, allowance, temperature * per_site)
            if work < allowance * STAGES // 2:
                break
        found = list(walk.best_sizes[walk.best_values < inf])
        return sorted(found, key=lambda sizes: 0 if over() else self.value(sizes)[0])


def site_rules(space: Space) -> SiteRules:
    demand = 0.0 if space.optional else float(space.demands.sum())
    return SiteRules(
        space.required, space.similar_sites, space.min_sites, space.max_sites, demand, space.budget
    )


def _group_starts(reaches: Mask) -> Indices:
    """Where each group of neighbours begins. Those whom no one site can all reach stay apart."""
    size, customers = -(-len(reaches) // MOST_GROUPS), np.arange(len(reaches))
    together = np.logical_and.reduceat(reaches, customers[::size]).sum(axis=1) > 0
    return customers[(customers % size == 0) | ~together[customers // size]]


def _tie_breaks(space: Space, shares: Values) -> Values:
    """A small preference for coming to the nearer site.

    Where sites tie for many customers, the least rise in one's price sends them all to the next, and the
    prices stall far from balance.
    """
    trips = np.where(np.isfinite(space.model.cover_cost), space.problem.access.distance[space.order], 0)
    stake = shares.min(axis=1, keepdims=True)
    stake[np.isinf(stake)] = space.size_cost[space.buildable].min(axis=1).sum() / space.customers
    return TIE_BREAK * stake * trips / np.maximum(trips.max(axis=0), 1e-9)


def _route_shares(space: Space, outlook: Outlook, prices: Values) -> Iterator[tuple[int, Values, Values]]:
    """For each type of vehicle, each customer's share of a route from each site, and what that share costs.

    The cost is infinite if even a route of their own is too long.
    """
    model, customers, rules = space.model, space.customers, space.model.rules[0]
    if not len(model.vehicles):
        return
    demands, service = space.demands[:, None], model.customers["service_time"][:, None]
    back_length, back_time = model.length[:customers, customers:], model.time[:customers, customers:]
    length = back_length.astype(float) + model.length[customers:, :customers].T
    time = back_time.astype(float) + model.time[customers:, :customers].T
    ride = back_time + service if rules["ride_in_time"] else back_length
    near = model.neighbours[:, 1:4] if customers > 1 else model.neighbours
    hop_length, hop_time = (
        np.take_along_axis(legs[:customers], near, 1) for legs in (model.length, model.time)
    )
    hop_length = outlook.detour * np.minimum(hop_length.mean(1, keepdims=True), length.min(1, keepdims=True))
    hop_time = outlook.detour * hop_time.mean(1, keepdims=True) + service
    for kind in np.flatnonzero(model.vehicles["count"]).tolist():
        vehicle = model.vehicles[kind]
        spare_length, spare_time = vehicle["max_length"] - length, vehicle["max_time"] - time - service
        part = np.maximum(demands / np.maximum(vehicle["capacity"], demands + 1e-9), 1 / min(customers, 200))
        for hop, spare in (
            (hop_length, spare_length),
            (hop_time, spare_time),
            (hop_time if rules["ride_in_time"] else hop_length, rules["max_ride"] - ride),
        ):
            part = np.maximum(part, hop / (hop + np.maximum(spare, 1e-9)))
        stem = vehicle["length_cost"] * length + vehicle["time_cost"] * time
        cost = np.minimum(outlook.stem * part, 1) * stem + part * (
            vehicle["cost"] + outlook.scarcity * prices[kind] + model.fleet_cost[:, 2] / 2
        )
        cost += (1 - part) * (vehicle["length_cost"] * hop_length + vehicle["time_cost"] * hop_time)
        fits = (
            (spare_length >= 0)
            & (spare_time >= 0)
            & (ride <= rules["max_ride"])
            & (demands <= vehicle["capacity"])
        )
        yield kind, part, np.where(fits & model.allowed, cost, inf)
