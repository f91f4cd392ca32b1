"""The master's rows in which routes take part. No route has a negative coefficient in any of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from engine.exact.labels import CUT_WORDS, Floats
from engine.exact.routes import Flags, Prices, Routes, crossings, packed, pairs_visited


@dataclass(frozen=True, eq=False, kw_only=True)
class Row:
    """`columns` and `coefficients` are its terms other than routes. A cut may be dropped when it is slack."""

    lower: float = -inf
    upper: float = inf
    columns: ArrayLike = ()
    coefficients: ArrayLike = 1
    is_cut: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowRow(Row):
    """Counts the arcs from `tails` to `heads` that these fleets drive. Heads are customers, or weights."""

    fleets: Flags
    tails: Flags
    heads: Flags | Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class CostRow(Row):
    """Counts each route's cost, times `rate`."""

    rate: float


@dataclass(frozen=True, eq=False, kw_only=True)
class SubsetRow(Row):
    """At most one route visits two of three customers (Jepsen and others, with Pecin's limited memory)."""

    members: Flags
    memory: Flags
    upper: float = 1
    is_cut: bool = True


class RowTable:
    """Rows stacked by kind, to turn routes into columns and duals into prices."""

    def __init__(self, rows: Sequence[Row], costs: Floats) -> None:
        self._costs, self._count = costs, len(rows)
        fleets, points, _ = costs.shape
        self._flows, self._budgets, self._subsets = (
            [index for index, row in enumerate(rows) if isinstance(row, kind)]
            for kind in (FlowRow, CostRow, SubsetRow)
        )

        def stacked(indices: list[int], name: str, size: int, kind: type) -> np.ndarray:
            table: np.ndarray = np.array([getattr(rows[index], name) for index in indices], dtype=kind)
            return np.ascontiguousarray(table.reshape(len(indices), size).T)

        self._rates = stacked(self._budgets, "rate", 1, float)[0]
        self._fleets = stacked(self._flows, "fleets", fleets, float)
        self._tails, self._heads = (stacked(self._flows, name, points, float) for name in ("tails", "heads"))
        self._members, self._memory = (
            stacked(self._subsets, name, points, bool) for name in ("members", "memory")
        )

    def coefficients(self, routes: Routes) -> Floats:
        """A row for each route, a column for each of the master's rows."""
        table = np.zeros((len(routes), self._count))
        table[:, self._flows] = (
            crossings(self._tails, self._heads, routes.paths) * self._fleets[routes.fleets]
        )
        table[:, self._subsets] = pairs_visited(self._members, self._memory, routes.paths)
        if self._budgets:
            table[:, self._budgets] = Prices.of_arcs(self._costs).of(routes)[:, None] * self._rates
        return table

    def prices(self, duals: Floats, cost_weight: float, allowed: Flags) -> Prices:
        """Prices under which a route pays its reduced cost: infinite if it uses an arc not allowed."""
        arcs = np.full(allowed.shape, inf)
        weight = cost_weight - duals[self._budgets] @ self._rates
        for fleet in np.flatnonzero(allowed[:, 0].any(axis=1)):
            earned = duals[self._flows] * self._fleets[fleet]
            live = np.flatnonzero(earned)
            reduced = (
                weight * self._costs[fleet] - (self._tails[:, live] * earned[live]) @ self._heads[:, live].T
            )
            np.copyto(arcs[fleet], reduced, where=allowed[fleet])
        live = np.flatnonzero(duals[self._subsets] < -1e-9)
        charges = np.zeros(64 * CUT_WORDS)
        charges[: len(live)] = -duals[self._subsets][live]
        return Prices(
            arcs, packed(self._members[:, live], CUT_WORDS), packed(self._memory[:, live], CUT_WORDS), charges
        )
