"""Integer programs, built from arrays and solved by HiGHS on one thread, without the GIL.

HiGHS never runs on the caller's thread. Each thread keeps the thread count of the first model solved on it
and refuses any other, so the user's own models and ours would stop each other.
"""

import time
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from math import inf
from threading import Event, Thread
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.int64]
Values = NDArray[np.float64]
Term = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, columns and coefficients, broadcast together

_POLL = 0.05
_GRACE = 0.2  # how long to wait for HiGHS to notice that it should stop
_LARGEST_COEFFICIENT = 2**14
_STATUS = highspy.HighsModelStatus
_LIMITS = (_STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit, _STATUS.kObjectiveTarget)


class Refused(RuntimeError):
    """HiGHS did not take a change to its program, so nothing that it says afterwards can be trusted."""


def checked(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise Refused


def scale_into_range(largest: ArrayLike) -> Any:
    """The factor for a row with this largest coefficient, since HiGHS's tolerances are absolute.

    It is a power of two, which changes no digit.
    """
    largest = np.asarray(largest, dtype=float)
    in_range = (largest == 0) | ((largest >= 1) & (largest <= _LARGEST_COEFFICIENT))
    return np.where(in_range, 1.0, np.ldexp(1.0, 10 - np.frexp(largest)[1].clip(min=-900)))


@dataclass(frozen=True, eq=False)
class Solution:
    """`proved` means that no better values exist: with none found, that there are none at all."""

    values: Values | None = None
    objective: float = inf
    bound: float = -inf
    proved: bool = False


class Program:
    """A minimisation. `costs`, `lower`, `upper` and `integer` go by column, and may be changed later."""

    def __init__(self) -> None:
        self.costs, self.lower, self.upper = np.zeros(0), np.zeros(0), np.zeros(0)
        self.integer = np.zeros(0, dtype=bool)
        self.row_lower, self.row_upper = np.zeros(0), np.zeros(0)
        self.faintest = np.float64(1)  # the least coefficient, as a share of the largest in its row
        self._terms: list[list[NDArray[Any]]] = []

    def copy(self) -> "Program":
        twin = copy(self)
        vars(twin).update({name: part.copy() for name, part in vars(self).items()})
        return twin

    def add_columns(
        self, costs: ArrayLike, lower: ArrayLike = 0, upper: ArrayLike = 1, integer: bool = True
    ) -> Indices:
        """One column for each cost, binary by default. Returns their indices."""
        first, count = len(self.costs), np.size(costs)
        self.costs = _extended(self.costs, costs, count)
        self.lower = _extended(self.lower, lower, count)
        self.upper = _extended(self.upper, upper, count)
        self.integer = _extended(self.integer, integer, count)
        return np.arange(first, first + count)

    def add_rows(self, count: int, *terms: Term, lower: ArrayLike = -inf, upper: ArrayLike = inf) -> Indices:
        """The terms number these rows from 0, and add up where they share a cell. Returns their indices."""
        first, largest = len(self.row_lower), np.zeros(count)
        cells = [_flattened(term) for term in terms]
        for rows, _, values in cells:
            np.maximum.at(largest, rows, np.abs(values))
        for rows, _, values in cells:
            self.faintest = np.min(
                np.abs(values[values != 0]) / largest[rows[values != 0]], initial=self.faintest
            )
        scale = scale_into_range(largest)
        self.row_lower = _extended(self.row_lower, scale * lower, count)
        self.row_upper = _extended(self.row_upper, scale * upper, count)
        self._terms += [[rows + first, columns, scale[rows] * values] for rows, columns, values in cells]
        return np.arange(first, first + count)

    def add_row(
        self, columns: ArrayLike, coefficients: ArrayLike = 1, lower: float = -inf, upper: float = inf
    ) -> int:
        return int(self.add_rows(1, (0, columns, coefficients), lower=lower, upper=upper)[0])

    def solve(
        self,
        *,
        seconds: float = inf,
        nodes: int | None = None,
        start: Values | None = None,
        stop: Event | None = None,
        watch: Callable[[Solution], None] | None = None,
        **options: float | str,
    ) -> Solution:
        """Solve to a gap of zero, or to a limit. `options` are HiGHS's own.

        HiGHS fills in any NaN in `start`.
        `watch` is called on this thread, several times a second, with the best values and bound so far.
        """
        if seconds <= 0 or (stop and stop.is_set()):
            return Solution()
        if not len(self.costs):
            possible = (self.row_lower <= 0).all() and (self.row_upper >= 0).all()
            return Solution(np.zeros(0), 0.0, 0.0, True) if possible else Solution(bound=inf, proved=True)
        limits = {"time_limit": float(seconds)} | ({} if nodes is None else {"mip_max_nodes": nodes})
        try:
            highs = self.load(**{"mip_rel_gap": 0.0, **limits, **options})
        except Refused:
            return Solution()
        if start is not None:
            given = np.flatnonzero(~np.isnan(start)).astype(np.int32)
            highs.setSolution(len(given), given, start[given].astype(float))
        return _Solving(highs, bool(self.integer.any())).wait(seconds, stop or Event(), watch)

    def load(self, **options: float | str) -> Any:
        """A silent HiGHS holding this program, for callers who go on to change it in place."""
        highs: Any = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise ValueError(f"HiGHS does not take {name}={value!r}")
        starts, rows, coefficients = self.matrix()
        status = highs.passModel(
            *(len(self.costs), len(self.row_lower), len(rows)),
            *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
            *(self.costs, self.lower, self.upper, self.row_lower, self.row_upper),
            *(starts, rows, coefficients, self.integer.astype(np.int32)),
        )
        checked(status)
        return highs

    def matrix(self) -> tuple[NDArray[np.int32], NDArray[np.int32], Values]:
        """Column by column: where each starts, then the rows and coefficients."""
        nothing = [np.zeros(0, dtype=int)] * 3
        rows, columns, coefficients = (
            np.concatenate(parts) for parts in zip(nothing, *self._terms, strict=True)
        )
        height = max(len(self.row_lower), 1)
        cells, position = np.unique(columns * height + rows, return_inverse=True)
        sums = np.bincount(position, coefficients, len(cells))
        cells, sums = cells[sums != 0], sums[sums != 0]
        starts = np.searchsorted(cells // height, np.arange(len(self.costs) + 1))
        return starts.astype(np.int32), (cells % height).astype(np.int32), sums.astype(float)


def _flattened(term: Term) -> tuple[Indices, Indices, Values]:
    rows, columns, coefficients = (part.ravel() for part in np.broadcast_arrays(*term))
    return rows.astype(int), columns.astype(int), coefficients.astype(float)


def _extended(array: NDArray[Any], values: ArrayLike, count: int) -> NDArray[Any]:
    return np.concatenate([array, np.broadcast_to(np.asarray(values, dtype=array.dtype), count)])


class _Solving:
    """HiGHS on a thread of its own: it can go seconds without looking up, and the caller must not wait."""

    def __init__(self, highs: Any, integer: bool) -> None:
        self._highs, self._integer = highs, integer
        self._best = Solution()
        self._bound = -inf
        self._quit = False
        highs.cbMipImprovingSolution.subscribe(self._improved)
        (highs.cbMipInterrupt if integer else highs.cbSimplexInterrupt).subscribe(self._looked_up)

    def wait(self, seconds: float, stop: Event, watch: Callable[[Solution], None] | None) -> Solution:
        deadline = time.perf_counter() + seconds
        thread = Thread(target=self._run, name="HiGHS")
        thread.start()
        try:
            thread.join(_POLL)
            while thread.is_alive() and not stop.is_set() and time.perf_counter() < deadline:
                if watch:
                    watch(self._so_far())
                thread.join(_POLL)
        finally:
            self._quit = True
        thread.join(_GRACE)
        return self._so_far() if thread.is_alive() else self._best

    def _so_far(self) -> Solution:
        best = self._best
        return Solution(best.values, best.objective, min(self._bound, best.objective))

    def _run(self) -> None:
        failed = self._highs.run() == highspy.HighsStatus.kError
        if failed and not self._quit:
            # A row that is tight to within the tolerance can pass presolve and then fail the final check.
            self._highs.setOptionValue("presolve", "off")
            failed = self._highs.run() == highspy.HighsStatus.kError
        self._best = Solution(self._best.values, self._best.objective) if failed else self._outcome()
        self._highs.clearCallbacks()
        self._highs.clear()  # the callbacks form a cycle, which would keep the model's memory

    def _outcome(self) -> Solution:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status == _STATUS.kInfeasible:
            return Solution(bound=inf, proved=True)
        solved = status == _STATUS.kOptimal
        if info.primal_solution_status != int(highspy.SolutionStatus.kSolutionStatusFeasible):
            return self._so_far()
        objective = info.objective_function_value
        limited = status in _LIMITS
        bound = objective if solved else info.mip_dual_bound if self._integer and limited else -inf
        return Solution(
            np.array(self._highs.getSolution().col_value), objective, min(bound, objective), solved
        )

    def _improved(self, event: Any) -> None:
        self._best = Solution(np.array(event.data_out.mip_solution), event.data_out.objective_function_value)

    def _looked_up(self, event: Any) -> None:
        if self._integer:
            self._bound = max(self._bound, event.data_out.mip_dual_bound)
        if self._quit:
            event.interrupt()
