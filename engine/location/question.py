"""One thing to minimise under one set of limits. Every objective is answered as a series of these."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from engine.evaluate import Evaluation, evaluate
from engine.mip import Values
from engine.plan import Plan
from engine.problem import TRAVEL_SLACK, Problem, with_rounding
from engine.run import Run
from engine.site_columns import sunk_costs, usable_sites


@dataclass(frozen=True, eq=False)
class Question:
    """Among plans whose `rank[0]` is at most `limit`, minimise that rank, the cost, or nothing at all.

    Costs here leave out what is `sunk`, and whatever costs more than the `ceiling` by itself. Either could be
    so large as to drown the costs that matter.
    """

    problem: Problem
    minimise: Literal["rank", "cost", "nothing"]
    limit: float = inf
    cost_to_beat: float = inf

    @classmethod
    def cheapest_tie(cls, problem: Problem, best: Evaluation) -> "Question":
        """The cheapest plan whose objective equals this one's, but for the order in which it was added up."""
        return cls(problem, "cost", best.rank[0] + 1e-11 * abs(best.rank[0]))

    def narrowed(self, best: Evaluation | None) -> "Question":
        """The same question, now that this plan is known."""
        return replace(self, cost_to_beat=self.score(best)) if self.minimise == "cost" else self

    def too_coarse_for(self, best: Evaluation | None, dearest: float) -> bool:
        """Whether this plan is so far below a program's dearest figure that rounding hides its rivals."""
        return self.minimise == "cost" and self.score(best) < min(dearest / 8, self.cost_to_beat)

    @cached_property
    def sunk(self) -> Values:
        return sunk_costs(self.problem)

    @cached_property
    def budget_left(self) -> float:
        return float(with_rounding(self.problem.budget) - self.sunk.sum())

    @cached_property
    def ceiling(self) -> float:
        return max(0.0, min(self.budget_left, self.cost_to_beat)) * (1 + 2 * TRAVEL_SLACK)

    def as_objective(self, score: float) -> float:
        """The same figure as the user sees it."""
        if self.minimise == "cost":
            return score + float(self.sunk.sum())
        return abs(score) if self.optional else score

    @property
    def optional(self) -> bool:
        """Whether customers may be left unserved."""
        return self.problem.objective == "coverage"

    @cached_property
    def needed(self) -> NDArray[np.bool_]:
        """The customers whom no plan within the limit can leave out."""
        demands = self.problem.demands
        if not self.optional:
            return np.ones(len(demands), dtype=bool)
        servable = demands * (self.allowed.any(axis=1) | bool(self.problem.vehicles))
        return (servable > 0) & (servable.sum() - servable < -self.limit - 1e-12 * servable.sum())

    @cached_property
    def costs(self) -> Values:
        """What it adds for each customer (row) to come to each site (column); infinite where they may not."""
        problem = self.problem
        allowed = problem.within_radius & usable_sites(problem) & (problem.cover_costs <= self.ceiling)
        allowed &= problem.demands[:, None] <= [with_rounding(site.capacity) for site in problem.sites]
        if problem.objective == "center":
            allowed &= problem.access.measured_in(problem.trip_measure) <= np.float64(self.limit)
        matter = self.minimise == "cost" or problem.budget < inf
        return np.where(allowed, problem.cover_costs if matter else 0.0, inf)

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.costs)

    @cached_property
    def free(self) -> bool:
        """Whether it is all one which site a customer comes to."""
        return not self.costs[self.allowed].any()

    @cached_property
    def order(self) -> NDArray[np.intp]:
        """Each customer's sites, the cheapest first, and of equals the nearest."""
        return np.lexsort((self.problem.access.distance, self.costs))

    @cached_property
    def place(self) -> NDArray[np.intp]:
        """Where each site stands in each customer's order."""
        return np.argsort(self.order, axis=1)

    def best_open(self, opened: NDArray[np.bool_]) -> NDArray[np.intp]:
        """The first open site in each customer's order, or -1 where none is allowed."""
        usable = self.allowed & opened
        return np.where(usable.any(axis=1), np.where(usable, self.place, len(opened)).argmin(axis=1), -1)

    def offer(self, run: Run, plan: Plan) -> None:
        """The run alone would turn down a better plan whose gain is lost in the last digits of a sum."""
        if not run.offer(plan) and self.minimise == "cost":
            evaluation = evaluate(self.problem, plan)
            if evaluation.feasible and self.score(evaluation) < self.score(run.evaluation):
                run.plan, run.evaluation = plan, evaluation

    def score(self, evaluation: Evaluation | None) -> float:
        """The value being minimised, for a feasible plan; infinite for one beyond the limit."""
        if evaluation is None or evaluation.rank[0] > self.limit:
            return inf
        if self.minimise == "cost":
            sites = sum(site.cost - self.sunk[self.problem.site_index[site.id]] for site in evaluation.sites)
            return replace(evaluation.costs, sites=float(sites)).total
        return evaluation.rank[0] if self.minimise == "rank" else 0.0
