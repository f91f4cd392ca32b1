"""A linear program with very many columns, of which HiGHS sees only those that have looked useful."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from scipy import sparse

from engine.exact.simplex import TOLERANCE, on_own_thread, optimum
from engine.mip import Indices, Program, Values, checked
from engine.run import Run

_COLUMNS_PER_ROUND = 1_000
_FEW_ADDED_ROWS = 150


@dataclass(frozen=True, eq=False)
class Line:
    """A weighted sum of columns, and its limits in every plan."""

    columns: Indices
    coefficients: Values
    lower: float = -inf
    upper: float = inf


Branch = tuple[Line, float, float]  # a sum, and its limits in one part of the tree


class SiftedProgram:
    """Any column that is not among the `first` must have 0 as its lower bound."""

    def __init__(self, run: Run, program: Program, first: Indices) -> None:
        self._run, self._costs = run, program.costs
        self._lower, self._upper = program.lower, program.upper.copy()
        self._highs = Program().load(presolve="off", simplex_strategy=0)
        self._seen = np.zeros(0, dtype=int)
        self._matrix = sparse.csr_array((0, len(self._costs)))
        self._lines: list[Line] = []
        self._branches: Sequence[Branch] = ()
        starts, rows, coefficients = program.matrix()
        fixed = sparse.csc_array((coefficients, rows, starts), (len(program.row_lower), len(self._costs)))
        self._add_rows(fixed.tocsr(), program.row_lower, program.row_upper)
        self._first_line = len(program.row_lower)
        self._show(first)

    def add(self, lines: Sequence[Line]) -> None:
        if lines:
            starts = np.cumsum([0, *(len(line.columns) for line in lines)])
            columns = np.concatenate([line.columns for line in lines])
            coefficients = np.concatenate([line.coefficients for line in lines])
            rows = sparse.csr_array((coefficients, columns, starts), (len(lines), len(self._costs)))
            self._add_rows(rows, *np.array([(line.lower, line.upper) for line in lines]).T)
            self._lines += lines

    def restrict(self, branches: Sequence[Branch]) -> None:
        """Put these limits in place of the last ones."""
        limits = {line: (line.lower, line.upper) for line, _, _ in self._branches}
        limits |= {line: (lower, upper) for line, lower, upper in branches}
        self.add([line for line in limits if line not in self._lines])
        for line, (lower, upper) in limits.items():
            self._highs.changeRowBounds(self._first_line + self._lines.index(line), lower, upper)
        self._branches = branches

    def guess(self) -> float:
        """The optimum over the columns seen so far, which is not a bound."""
        return optimum(self._highs, self._run)

    def solve(self) -> float:
        """The optimum over all columns, with their `values` and `reduced` costs."""
        while True:
            unseen = self._upper > 0
            unseen[self._seen] = False
            objective = self.guess()
            if objective == inf:
                _, has_ray, ray = on_own_thread(self._highs.getDualRay)
                wanted = np.flatnonzero(unseen & (ray @ self._matrix != 0) if has_ray else unseen)
                order = self._costs
            else:
                solution = self._highs.getSolution()
                self.values = np.zeros(len(self._costs))
                self.values[self._seen] = solution.col_value
                order = self.reduced = self._costs - np.array(solution.row_dual) @ self._matrix
                wanted = np.flatnonzero(unseen & (self.reduced < -TOLERANCE / 4))
            if not len(wanted):
                return objective
            self._show(wanted[np.argsort(order[wanted], kind="stable")[:_COLUMNS_PER_ROUND]])

    def rule_out(self, gap: float) -> None:
        """Fix at 0, for good, each column whose reduced cost alone exceeds the gap."""
        self._upper[(self.reduced > gap) & (self._lower == 0)] = 0
        places = np.arange(len(self._seen), dtype=np.int32)
        self._highs.changeColsBounds(len(places), places, self._lower[self._seen], self._upper[self._seen])

    def drop_slack_lines(self) -> None:
        """Call it straight after solving."""
        sums = (self._matrix @ self.values)[self._first_line :]
        in_force = {line for line, _, _ in self._branches}
        slack = [
            line.lower + 1e-4 < total < line.upper - 1e-4 and line not in in_force
            for line, total in zip(self._lines, sums, strict=True)
        ]
        if sum(slack) > _FEW_ADDED_ROWS:
            rows = (self._first_line + np.flatnonzero(slack)).astype(np.int32)
            self._highs.deleteRows(len(rows), rows)
            self._matrix = self._matrix[np.delete(np.arange(self._matrix.shape[0]), rows)]
            self._lines = [line for line, gone in zip(self._lines, slack, strict=True) if not gone]

    def _add_rows(self, rows: sparse.csr_array, lower: Values, upper: Values) -> None:
        checked(self._highs.addRows(len(lower), lower.copy(), upper.copy(), *_entries(rows[:, self._seen])))
        self._matrix = sparse.vstack([self._matrix, rows], format="csr")

    def _show(self, columns: Indices) -> None:
        bounds = self._lower[columns], self._upper[columns]
        entries = _entries(self._matrix[:, columns].tocsc())
        checked(self._highs.addCols(len(columns), self._costs[columns], *bounds, *entries))
        self._seen = np.append(self._seen, columns)


def _entries(block: sparse.csr_array | sparse.csc_array) -> tuple:
    return block.nnz, block.indptr[:-1].astype(np.int32), block.indices.astype(np.int32), block.data
