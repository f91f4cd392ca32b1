"""The linear program of one node, over the routes found so far."""

from collections.abc import Sequence
from math import inf

import numpy as np

from engine.exact.labels import Floats
from engine.exact.model import Flows, Model
from engine.exact.node import Node
from engine.exact.routes import Prices, Routes, joined
from engine.exact.rows import Row, RowTable
from engine.exact.simplex import Unfinished, optimum
from engine.mip import Indices, Program, checked
from engine.run import Run

_FIRST_PENALTY, _LAST_PENALTY = 3e4, 1e9
_KEPT_ROUTES = 400  # and one for each row


class Master:
    """Rows that need routes can be met by stand-ins at a penalty. That only relaxes, so bounds stay valid."""

    def __init__(self, run: Run, model: Model, node: Node, scale: float) -> None:
        self._run, self._model, self._node, self._scale = run, model, node, scale
        self._weight = scale * model.by_cost
        self._real = Prices.of_arcs(model.network.costs)
        self._penalty = _FIRST_PENALTY
        self.allowed = node.usable_arcs(model)
        relaxed = self._program()
        relaxed.integer[:] = False
        self._highs = relaxed.load(presolve="off", simplex_strategy=0)
        self._first_row = len(model.program.row_lower)
        self._route_columns = self._stand_ins = np.zeros(0, dtype=np.int32)
        self.rows: list[Row] = []
        self.routes = joined()
        self.add_rows([*model.rows, *node.rows])
        self.add_routes(self.usable(node.routes))

    def promising_routes(self) -> Routes:
        return self.routes[self._by_promise()[: _KEPT_ROUTES + len(self.rows)]]

    def _by_promise(self) -> Indices:
        return np.lexsort((-self.shares, self.route_reduced))

    def drop_poor_routes(self) -> None:
        """Keep the program small. Whatever is dropped, pricing can find again."""
        kept = 2 * (_KEPT_ROUTES + len(self.rows))
        if len(self.routes) > 2 * kept:
            poor = np.sort(self._by_promise()[kept:])
            poor = poor[self.route_reduced[poor] > 1e-3]
            gone = self._route_columns[poor]
            self._highs.deleteCols(len(gone), gone)
            self.routes = self.routes[np.delete(np.arange(len(self.routes)), poor)]
            self._route_columns, self._stand_ins = (
                (columns - np.searchsorted(gone, columns)).astype(np.int32)
                for columns in (np.delete(self._route_columns, poor), self._stand_ins)
            )

    def usable(self, routes: Routes) -> Routes:
        return routes[Prices.of_arcs(np.where(self.allowed, 0, inf)).of(routes) == 0]

    def add_routes(self, routes: Routes) -> None:
        table = self._table.coefficients(routes)
        columns, rows = np.nonzero(table)
        added = self._add_columns(self._weight * self._real.of(routes), columns, rows, table[columns, rows])
        self._route_columns = np.append(self._route_columns, added)
        self.routes = joined(self.routes, routes)

    def add_rows(self, rows: Sequence[Row]) -> None:
        self._append(rows)
        needy = np.array([len(self.rows) + k for k, row in enumerate(rows) if row.lower > -inf], dtype=int)
        ones = np.ones(len(needy))
        added = self._add_columns(self._penalty * ones, np.arange(len(needy)), needy, ones)
        self._stand_ins = np.append(self._stand_ins, added)
        self.rows += rows
        self._table = RowTable(self.rows, self._model.network.costs)

    def solve(self) -> float:
        """The optimum, which is infinite only if no routes at all could make the node feasible."""
        self.objective = optimum(self._highs, self._run)
        if self.objective < inf:
            solution, static = self._highs.getSolution(), len(self._node.lower)
            values, reduced = np.array(solution.col_value), np.array(solution.col_dual)
            self.values, self.reduced = values[:static], reduced[:static]
            self.shares, self.route_reduced = values[self._route_columns], reduced[self._route_columns]
            self.has_stand_ins = values[self._stand_ins].max(initial=0) > 1e-7
            self.duals = np.array(solution.row_dual)[self._first_row :]
        return self.objective

    def driven(self) -> tuple[Routes, Floats]:
        """The routes that have a share in the solution, and those shares."""
        used = self.shares > 1e-7
        return self.routes[used], self.shares[used]

    def flows(self) -> Flows:
        routes, shares = self.driven()
        arcs, visits = np.zeros(self.allowed.shape[1:]), np.zeros(self.allowed.shape[:2])
        np.add.at(arcs, (routes.paths[:, :-1], routes.paths[:, 1:]), shares[:, None])
        np.add.at(visits, (routes.fleets[:, None], routes.paths), shares[:, None])
        arcs[0, 0] = visits[:, 0] = 0
        return Flows(self.values, arcs, visits)

    def prices(self) -> Prices:
        return self._table.prices(self.duals, self._weight, self.allowed)

    def raise_penalty(self) -> None:
        if self._penalty >= _LAST_PENALTY:
            raise Unfinished
        self._penalty *= 20
        self._highs.changeColsCost(
            len(self._stand_ins), self._stand_ins, np.full(len(self._stand_ins), self._penalty)
        )

    def trial(self, branch: Row) -> float:
        """The optimum with one more row and no more routes: a guess at that branch's bound."""
        basis = self._highs.getBasis()
        self._append([branch])
        objective = optimum(self._highs, self._run)
        self._highs.deleteRows(1, np.array([self._first_row + len(self.rows)], dtype=np.int32))
        self._highs.setBasis(basis)
        return objective

    def integer_program(self, routes: Routes) -> tuple[Program, Indices]:
        """The node's plans over these routes, and the routes' columns."""
        model, program = self._model, self._program()
        driven = program.add_columns(self._weight * self._real.of(routes))
        for row, coefficients in zip(self.rows, self._table.coefficients(routes).T, strict=True):
            used = np.flatnonzero(coefficients)
            terms = (0, row.columns, row.coefficients), (0, driven[used], coefficients[used])
            program.add_rows(1, *terms, lower=row.lower, upper=row.upper)
        each = np.arange(len(model.comes))
        program.add_rows(len(each), (each, model.comes, 1), (each, model.sites.open[model.site], -1), upper=0)
        return program, driven

    def _program(self) -> Program:
        program = self._model.program.copy()
        program.costs *= self._scale
        program.lower, program.upper = self._node.lower, self._node.upper
        return program

    def _add_columns(
        self, costs: Floats, columns: Indices, rows: Indices, coefficients: Floats
    ) -> np.ndarray:
        first, count = self._highs.getNumCol(), len(costs)
        starts = np.searchsorted(columns, np.arange(count)).astype(np.int32)
        rows = (rows + self._first_row).astype(np.int32)
        status = self._highs.addCols(
            count, costs, np.zeros(count), np.full(count, inf), len(rows), starts, rows, coefficients
        )
        checked(status)
        return np.arange(first, first + count, dtype=np.int32)

    def _append(self, rows: Sequence[Row]) -> None:
        table = np.zeros((len(rows), self._highs.getNumCol()))
        table[:, self._route_columns] = RowTable(rows, self._model.network.costs).coefficients(self.routes).T
        for line, row in zip(table, rows, strict=True):
            line[np.asarray(row.columns, dtype=int)] = row.coefficients
        lines, columns = np.nonzero(table)
        status = self._highs.addRows(
            len(rows),
            np.array([row.lower for row in rows], dtype=float),
            np.array([row.upper for row in rows], dtype=float),
            len(columns),
            np.searchsorted(lines, np.arange(len(rows))).astype(np.int32),
            columns.astype(np.int32),
            table[lines, columns],
        )
        checked(status)
