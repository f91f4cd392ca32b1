"""Solving a linear program in slices, so that a run can end at any moment."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf
from typing import Any

from highspy import HighsModelStatus, HighsStatus

from engine.run import Run

STAGE = "Proving the best plan"
TOLERANCE = 1e-6  # a reduced cost above minus this counts as none
_SLICE = 0.2  # seconds


class Unfinished(Exception):
    """The run is over, or a step of the proof is beyond the solver. Nothing follows from that step."""


def on_own_thread(solve: Callable[[], Any]) -> Any:
    """For whatever makes HiGHS solve. `engine.mip` says why."""
    with ThreadPoolExecutor(1, "HiGHS") as thread:
        return thread.submit(solve).result()


def optimum(highs: Any, run: Run) -> float:
    """Infinite where the program is infeasible."""
    restarted = False
    while not run.over:
        run.report(STAGE)
        highs.setOptionValue("time_limit", highs.getRunTime() + _SLICE)
        failed = on_own_thread(highs.run) == HighsStatus.kError
        status = HighsModelStatus.kSolveError if failed else highs.getModelStatus()
        if status == HighsModelStatus.kOptimal:
            return highs.getObjectiveValue()
        if status == HighsModelStatus.kInfeasible:
            return inf
        if status != HighsModelStatus.kTimeLimit:
            if restarted:
                break
            restarted = True
            highs.clearSolver()
    raise Unfinished
