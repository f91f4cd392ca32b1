"""Location-allocation: the best sites if each customer were served alone, at a known price from each site."""

from dataclasses import replace
from math import inf

import numpy as np

from engine.default import solve_by_default
from engine.location import as_location
from engine.methods.model import Flags, Model
from engine.methods.stage import Stage
from engine.plan import Plan
from engine.problem import Problem
from engine.run import Run
from engine.search import find_plans
from engine.site_columns import opened_sites

EFFORT = 50_000  # iterations, which bound HiGHS's branching without making the result depend on the clock
RESCUE = 5_000  # iterations of the search, where HiGHS ended with nothing


class _Locating(Stage):
    def report(self, stage: str, fraction: float | None = None) -> None:
        self.whole.report("Choosing sites by radial distance")


def locate(run: Run, problem: Problem, share: float) -> Plan | None:
    """Solve a problem with no vehicles: exactly, or as well as a `share` of the time left allows."""
    result = solve_by_default(_Locating(run, problem, share, EFFORT), None)
    if result.status != "unknown" or run.over:
        return result.plan
    find_plans(rescue := _Locating(run, problem, share, RESCUE))
    return rescue.plan


def radial_sites(run: Run, model: Model, share: float, count: int | None = None) -> Flags:
    """The sites, so many if `count` is given, of least opening and radial cost. At worst, central ones."""
    problem = replace(as_location(model.problem, model.prices), budget=inf)
    if count is not None:
        problem = replace(problem, min_sites=count, max_sites=count)
    if plan := locate(run, problem, share):
        return opened_sites(problem, plan)
    return model.enough_sites(np.argsort(model.prices.sum(axis=0), kind="stable"), count or model.least_sites)
