"""Arranging travel for the kernels: neighbours lie close in memory, and each customer knows the nearest."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.problem import Matrix, Problem

NEIGHBOURS = 256
ROWS_AT_ONCE = 256  # bounds the temporary arrays, which for a whole matrix would double the memory

Indices = NDArray[np.int64]
Spread = Callable[[Callable[[slice], Any], list[slice]], Iterable[Any]]  # `map`, perhaps over threads


def locality_order(problem: Problem) -> Indices:
    """The customers in the order of a k-d tree's leaves, built from distances since there may be no map."""
    if not problem.vehicles or problem.travel is None:
        distance = problem.access.distance
        return np.lexsort((distance.min(axis=1), distance.argmin(axis=1)))
    sites = len(problem.sites)
    return _bisected(problem.travel.distance[sites:, sites:], np.arange(len(problem.customers)))


def _bisected(distance: Matrix, group: Indices) -> Indices:
    if len(group) <= 4:
        return group

    def away_from(customer: int) -> Matrix:
        return np.minimum(distance[customer, group], 1e30)

    pole = away_from(group[away_from(group[0]).argmax()])
    ordered = group[np.argsort(pole - away_from(group[pole.argmax()]), kind="stable")]
    half = 4 * -(-len(group) // 8)
    return np.concatenate([_bisected(distance, ordered[:half]), _bisected(distance, ordered[half:])])


def reordered(matrix: Matrix, points: Indices, unit: float, spread: Spread) -> NDArray[np.float32]:
    result = np.empty((len(points), len(points)), np.float32)

    def fill(block: slice) -> None:
        result[block] = matrix[points[block]].take(points, axis=1) / unit

    list(spread(fill, _blocks(len(points))))
    np.fill_diagonal(result, 0)
    return result


def mark_missing_legs(length: NDArray[np.float32], time: NDArray[np.float32]) -> float:
    """Give each missing leg a length beyond twice that of any real route, and return that length."""
    longest_route, gaps = 1.0, []
    for block in _blocks(len(length)):
        if np.isinf(time[block].max()) or np.isinf(length[block].max()):
            gaps.append(block)
            missing = np.isinf(length[block]) | np.isinf(time[block])
            time[block][missing] = 0
            length[block][missing] = -1
        longest_route += float(length[block].max(axis=1).sum(dtype=float))
    no_way = float(np.float32(2.5 * longest_route))
    for block in gaps:
        length[block][length[block] < 0] = no_way
    return no_way


def nearest_neighbours(length: NDArray[np.float32], customers: int, spread: Spread) -> NDArray[np.uint16]:
    """Each customer, then the nearest others by round trip, so that a one-way street hides nobody."""
    count = min(customers, NEIGHBOURS)

    def nearest_in(block: slice) -> NDArray[np.uint16]:
        both_ways = length[block, :customers] + np.ascontiguousarray(length[:customers, block]).T
        np.fill_diagonal(both_ways[:, block.start :], -1)
        nearest = np.argpartition(both_ways, count - 1, axis=1)[:, :count]
        ranks = np.take_along_axis(both_ways, nearest, axis=1).argsort(axis=1, kind="stable")
        return np.take_along_axis(nearest, ranks, axis=1).astype(np.uint16)

    return np.concatenate(list(spread(nearest_in, _blocks(customers))))


def _blocks(rows: int) -> list[slice]:
    return [slice(start, min(start + ROWS_AT_ONCE, rows)) for start in range(0, rows, ROWS_AT_ONCE)]


def adjacent_neighbours(customers: int) -> NDArray[np.uint16]:
    """Without travel between customers, those next to each other in the order stand in for neighbours."""
    ranks = np.arange(min(customers, NEIGHBOURS))
    offsets = (ranks + 1) // 2 * (-1) ** ranks
    return ((np.arange(customers)[:, None] + offsets) % customers).astype(np.uint16)
