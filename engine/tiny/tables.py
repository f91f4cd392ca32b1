"""The least cost of serving exactly each set of customers. A set is a bit mask, which indexes the costs."""

from collections.abc import Callable, Iterable
from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.plan import Plan

Values = NDArray[np.float64]
Masks = NDArray[np.int64]
Counts = tuple[int, ...]  # of things that are limited, such as the vehicles of each type


class Table(NamedTuple):
    costs: Values
    plan: Callable[[int], Plan]  # the decisions behind one set's cost


Tables = dict[Counts, Table]


def idle(customers: int) -> Table:
    """Serves nobody, at no cost."""
    return Table(np.where(np.arange(2**customers) == 0, 0, inf), lambda mask: Plan())


def subset_sums(amounts: Values) -> Values:
    sums = np.zeros(1)
    for amount in amounts:
        sums = np.concatenate([sums, sums + amount])
    return sums


def joined(first: Table, second: Table) -> Table:
    """Both at work, with each set split between them in the cheapest way."""
    parts, rests, starts = _splits(len(first.costs))

    def plan(mask: int) -> Plan:
        own = parts[starts[mask] : starts[mask + 1]]
        part = int(own[(first.costs[own] + second.costs[mask ^ own]).argmin()])
        one, other = first.plan(part), second.plan(mask ^ part)
        return Plan({**one.sites, **other.sites}, {**one.covered, **other.covered}, one.routes + other.routes)

    return Table(np.minimum.reduceat(first.costs[parts] + second.costs[rests], starts[:-1]), plan)


def cheapest(choices: Iterable[tuple[Counts, Table]]) -> Tables:
    """The best of the tables that have the same counts. The earliest wins a tie."""
    alike: dict[Counts, list[Table]] = {}
    for counts, table in choices:
        if table.costs.min() < inf:
            alike.setdefault(counts, []).append(table)
    return {counts: _cheapest(tables) for counts, tables in alike.items()}


def combined(first: Tables, second: Tables, most: Counts) -> Tables:
    """Every pair joined, where their counts together keep to the limits."""
    pairs = ((one, other, tuple(map(sum, zip(one, other, strict=True)))) for one in first for other in second)
    return cheapest(
        (counts, joined(first[one], second[other]))
        for one, other, counts in pairs
        if all(count <= limit for count, limit in zip(counts, most, strict=True))
    )


def _cheapest(tables: list[Table]) -> Table:
    def plan(mask: int) -> Plan:
        return min(tables, key=lambda table: table.costs[mask]).plan(mask)

    return Table(np.min([table.costs for table in tables], axis=0), plan)


@cache
def _splits(sets: int) -> tuple[Masks, Masks, Masks]:
    """Every split of every set into a part and the rest, set after set, and where each set's splits start."""
    masks = np.arange(sets)
    wholes, parts = np.nonzero(masks[:, None] & masks == masks)
    return parts, wholes ^ parts, np.searchsorted(wholes, np.arange(sets + 1))
