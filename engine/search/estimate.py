"""A quick guess at what a set of sites would cost: each customer pays a share of a route, or comes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.jit import kernel
from engine.search.records import CLOSED, Sizes

Singles = NDArray[np.float32]
Values = NDArray[np.float64]


class Allocation(NamedTuple):
    """A capacitated location problem that stands in for the real one."""

    costs: Singles  # site x group of customers
    tie_breaks: Singles  # the part of those costs that only steers, and is left out of the estimate
    demands: Singles
    outside: Singles  # the cost of leaving each group unserved
    size_capacity: Values
    size_cost: Values
    price_step: float  # a small change to the price of a unit of capacity


@kernel
def estimate(
    allocation: Allocation, sizes: Sizes, prices: Values, passes: int, ceiling: float
) -> tuple[float, int]:
    """The sites' cost plus a Lagrangian bound on allocating to them, and the work that this took.

    Each site's capacity has a price, which moves towards balance in steps that grow until they overshoot.
    `prices` gives the start and receives the best found. A bound past the ceiling ends the work.
    """
    opened = np.flatnonzero(sizes != CLOSED)
    capacity = np.array([allocation.size_capacity[site, sizes[site]] for site in opened])
    fixed = sum([allocation.size_cost[site, sizes[site]] for site in opened])
    price = np.where(np.isinf(capacity), 0.0, prices[opened])
    step, direction = np.full(len(opened), allocation.price_step), np.zeros(len(opened))
    best, value, work = -np.inf, -np.inf, 0
    for _ in range(passes):
        bound, steering, loads = _allocate(allocation, opened, price)
        work += (len(opened) + 12) * (len(allocation.demands) + 100)
        for rank in range(len(opened)):
            bound -= price[rank] * capacity[rank] if price[rank] else 0.0
        if bound > best:
            best, value = bound, fixed + bound - steering
            prices[opened] = price
        if value > ceiling or not _move_prices(price, loads - capacity, step, direction):
            break
    return value, work


@kernel
def _allocate(
    allocation: Allocation, opened: NDArray[np.int64], price: Values
) -> tuple[float, float, Values]:
    """Send each group where its priced cost is least. Returns the sum, its tie-breaks, and the loads."""
    demands, least = allocation.demands, allocation.outside.copy()
    choice = np.full(len(least), len(opened), np.int32)
    for rank in range(len(opened)):
        costs, rate, label = allocation.costs[opened[rank]], np.float32(price[rank]), np.int32(rank)
        for group in range(len(least)):
            priced = costs[group] + rate * demands[group]
            choice[group] = label if priced < least[group] else choice[group]
            least[group] = min(priced, least[group])
    total, steering, loads = 0.0, 0.0, np.zeros(len(opened))
    for group in range(len(least)):
        total += least[group]
        if choice[group] < len(opened):
            steering += allocation.tie_breaks[opened[choice[group]], group]
            loads[choice[group]] += demands[group]
    return total, steering, loads


@kernel
def _move_prices(price: Values, surplus: Values, step: Values, direction: Values) -> bool:
    moved = False
    for rank in range(len(price)):
        sign = np.sign(surplus[rank])
        if sign > 0 or (sign < 0 and price[rank] > 0):
            step[rank] *= 1.4 if sign == direction[rank] else 0.5 if direction[rank] else 1.0
            price[rank] = max(0.0, price[rank] + sign * step[rank])
            moved = True
        direction[rank] = sign
    return moved
