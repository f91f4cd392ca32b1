"""A column for each arc in place of each route: a weaker model, but long routes do not slow it."""

from collections.abc import Iterator
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from engine.exact.model import Flows, Model
from engine.exact.routes import Routes, joined
from engine.exact.rows import CostRow, FlowRow, Row
from engine.exact.sifting import Line
from engine.mip import Indices, Values

_NEAREST = 6
_LEAST_VIOLATION = 0.05


def line(*terms: tuple[ArrayLike, ArrayLike], lower: float = -inf, upper: float = inf) -> Line:
    """Each term is columns and their coefficients, broadcast together. No column may come twice."""
    pairs = [np.broadcast_arrays(*term) for term in terms]
    columns, coefficients = (np.concatenate([pair[k].ravel() for pair in pairs]) for k in (0, 1))
    used = coefficients != 0
    return Line(columns[used].astype(int), coefficients[used].astype(float), lower, upper)


class Arcs:
    """`visits`, `out` and `back` go by fleet and customer; `between` by vehicle type, tail and head.

    Nothing in `program` ties a route to one site or keeps it within its limits. Cuts do, where needed.
    """

    def __init__(self, model: Model) -> None:
        self._model, network = model, model.network
        self.program = model.program.copy()
        names, self._type = np.unique([vehicle.name for _, vehicle in network.fleets], return_inverse=True)
        self._fleets_of = [np.flatnonzero(self._type == index) for index in range(len(names))]
        costs, allowed = network.costs, network.allowed
        inner = np.array([costs[fleets[0], 1:, 1:] for fleets in self._fleets_of])
        usable = np.array([allowed[fleets, 1:, 1:].any(axis=0) for fleets in self._fleets_of])
        self._costs = np.zeros(len(self.program.costs))
        self.visits = self._add_columns(np.zeros(costs[:, 0, 1:].shape), allowed[:, :, 1:].any(axis=1))
        self.out = self._add_columns(costs[:, 0, 1:], allowed[:, 0, 1:])
        self.back = self._add_columns(costs[:, 1:, 0], allowed[:, 1:, 0])
        self.between = self._add_columns(inner, usable)
        self._add_balance()
        self._add_ranges()
        for one in map(self.translated, model.rows):
            self.program.add_row(one.columns, one.coefficients, one.lower, one.upper)

    def likely_columns(self) -> Indices:
        """The model's own, and each customer's cheapest ways in and out."""
        costs = np.where(self.program.upper > 0, self._costs, inf)
        cheapest = [
            np.take_along_axis(table, np.argsort(costs[table], axis=axis), axis).swapaxes(0, axis)[:_NEAREST]
            for table, axis in ((self.between, 1), (self.between, 2), (self.out, 0), (self.back, 0))
        ]
        own = np.arange(len(self._model.program.costs))
        return np.unique(np.concatenate([own, self.visits, *cheapest], axis=None))

    def translated(self, row: Row) -> Line:
        """One of the model's rows or cuts, over these columns."""
        terms: list[tuple[ArrayLike, ArrayLike]] = [(row.columns, row.coefficients)]
        if isinstance(row, CostRow):
            terms.append((np.arange(len(self._costs)), row.rate * self._costs))
        elif isinstance(row, FlowRow):
            terms += self._counted_by(row)
        return line(*terms, lower=row.lower, upper=row.upper)

    def _counted_by(self, row: FlowRow) -> list[tuple[ArrayLike, ArrayLike]]:
        if row.tails.all():
            return [(self.visits[row.fleets], row.heads[1:])]
        if (inside := row.heads[1:] > 0).mean() > 0.5:
            return [(self.out[row.fleets][:, inside], 1), (self.between[:, ~inside][:, :, inside], 1)]
        # Arcs into a set are its visits less the arcs within it, which are fewer where the set is small.
        return [(self.visits[:, inside], 1), (self.between[:, inside][:, :, inside], -1)]

    def flows(self, values: Values) -> Flows:
        arcs = np.pad(values[self.between].sum(axis=0), (1, 0))
        arcs[0, 1:], arcs[1:, 0] = values[self.out].sum(axis=0), values[self.back].sum(axis=0)
        own = values[: len(self._model.program.costs)]
        return Flows(own, arcs, np.pad(values[self.visits], ((0, 0), (1, 0))))

    def fleet_cuts(self, values: Values) -> Iterator[Line]:
        """A route's ends are visits by its fleet, and two stops in a row are visits by the same one."""
        visits = values[self.visits]
        for ends in (self.out, self.back):
            for cell in zip(*np.nonzero(values[ends] > visits + _LEAST_VIOLATION), strict=True):
                yield line((ends[cell], 1), (self.visits[cell], -1), upper=0)
        for fleets, arcs in zip(self._fleets_of, self.between, strict=True):
            edges = np.triu(values[arcs] + values[arcs].T)
            for pair in np.argwhere(edges > _LEAST_VIOLATION):
                scarcer = self.visits[fleets, pair[visits[fleets][:, pair].argmin(axis=1)]]
                if edges[tuple(pair)] > values[scarcer].sum() + _LEAST_VIOLATION:
                    yield line((arcs[pair, pair[::-1]], 1), (scarcer, -1), upper=0)

    def routes(self, values: Values) -> Routes:
        """Those of a whole solution that breaks no cut."""
        onward, found = self.flows(values).arcs.argmax(axis=1), []
        for fleet, first in np.argwhere(values[self.out] > 0.5):
            path = [0, first + 1]
            while path[-1]:
                path.append(onward[path[-1]])
            found.append(Routes(np.array([fleet]), np.array([path], dtype=np.int16)))
        return joined(*found)

    def limit_cuts(self, routes: Routes) -> Iterator[Line]:
        """Forbid each of these routes that is too heavy, too long or too slow."""
        for fleet, path in zip(routes.fleets, routes.paths, strict=True):
            stops = path[path > 0] - 1
            legs = path[: len(stops) + 1], path[1 : len(stops) + 2]
            if self._model.network.use[fleet][legs].sum(axis=0).max() > 1:
                earlier, later = np.triu_indices(len(stops), 1)
                forward = self.between[self._type[fleet], stops[earlier], stops[later]]
                ends = [self.out[fleet, stops[0]], self.back[fleet, stops[-1]]]
                yield line((forward, 1), (ends, 1), upper=len(stops))

    def _add_columns(self, costs: Values, allowed: ArrayLike) -> Indices:
        self._costs = np.append(self._costs, costs)
        columns = self.program.add_columns(self._model.by_cost * costs.ravel(), upper=np.ravel(allowed))
        return columns.reshape(costs.shape)

    def _add_balance(self) -> None:
        """Each visit has a way in and a way out, and each fleet returns as often as it leaves."""
        types, customers, _ = self.between.shape
        rows = np.arange(types * customers).reshape(types, customers)
        own = rows[self._type]
        for ends, arc_rows in ((self.out, rows[:, None, :]), (self.back, rows[:, :, None])):
            terms = (arc_rows, self.between, 1), (own, ends, 1), (own, self.visits, -1)
            self.program.add_rows(rows.size, *terms, lower=0, upper=0)
        each = np.arange(len(own))[:, None]
        self.program.add_rows(len(own), (each, self.out, 1), (each, self.back, -1), lower=0, upper=0)

    def _add_ranges(self) -> None:
        """The routes of a vehicle type together use no more of a limit than their number allows."""
        for fleets, arcs in zip(self._fleets_of, self.between, strict=True):
            use = np.array([self._model.network.use[fleet] for fleet in fleets])
            each = np.arange(use.shape[3])
            self.program.add_rows(
                len(each),
                (each, arcs[..., None], use[:, 1:, 1:].min(axis=0).clip(max=2)),
                (each, self.out[fleets, :, None], use[:, 0, 1:].clip(max=2) - 1),
                (each, self.back[fleets, :, None], use[:, 1:, 0].clip(max=2)),
                upper=0,
            )
