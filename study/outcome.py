"""A study with its result: what the window draws and the exports write."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from engine.evaluate import Evaluation
from engine.plan import Plan
from engine.problem import Problem
from engine.result import Obstacle, Result, Status

if TYPE_CHECKING:
    from study.prepared import Prepared
    from study.study import Study

VERDICTS: Mapping[Status, str] = {
    "optimal": "Proven optimal",
    "feasible": "Best found",
    "infeasible": "No plan is possible",
    "unknown": "No plan was found",
}


@dataclass(frozen=True)
class Figures:
    """A plan in a few numbers. Costs are weighted, and `covered_share` is a share of all customers."""

    objective: float
    total_cost: float
    site_cost: float
    vehicle_cost: float
    routing_cost: float
    access_cost: float
    sites: int
    vehicles: int
    covered: int
    visited: int
    unserved: int
    covered_share: float
    distance: float
    duration: float

    @classmethod
    def of(cls, evaluation: Evaluation, customers: int) -> Figures:
        costs, routes = evaluation.costs, evaluation.routes
        covered, visited = len(evaluation.covered), sum(len(route.stops) for route in routes)
        return cls(
            objective=evaluation.objective,
            total_cost=float(costs.total),
            site_cost=float(costs.sites),
            vehicle_cost=float(costs.vehicles),
            routing_cost=float(costs.routing),
            access_cost=float(costs.access),
            sites=len(evaluation.sites),
            vehicles=len(routes),
            covered=covered,
            visited=visited,
            unserved=customers - covered - visited,
            covered_share=covered / customers,
            distance=float(sum(route.distance for route in routes)),
            duration=float(sum(route.duration for route in routes)),
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    """Only a plan changed by hand can break a limit. Its status is then `unknown`."""

    prepared: Prepared
    result: Result

    @property
    def study(self) -> Study:
        return self.prepared.study

    @property
    def problem(self) -> Problem:
        return self.prepared.problem

    @property
    def status(self) -> Status:
        return self.result.status

    @property
    def plan(self) -> Plan | None:
        return self.result.plan

    @property
    def evaluation(self) -> Evaluation | None:
        return self.result.evaluation

    @property
    def verdict(self) -> str:
        """The status in a planner's words."""
        return "Breaks a limit" if self.broken_limits else VERDICTS[self.status]

    @cached_property
    def figures(self) -> Figures | None:
        return Figures.of(self.evaluation, len(self.prepared.customers)) if self.evaluation else None

    @cached_property
    def broken_limits(self) -> tuple[str, ...]:
        from study.wording import violation_text

        violations = self.evaluation.violations if self.evaluation else ()
        return tuple(violation_text(violation, self.problem) for violation in violations)

    @cached_property
    def obstacles(self) -> tuple[Obstacle, ...]:
        """Why there is no plan, and what would cure it."""
        return tuple(map(self.prepared.explained, self.result.obstacles))

    @cached_property
    def unserved(self) -> tuple[Obstacle, ...]:
        """Each customer who is left out, stands in the way of a plan, or is not served by it."""
        passed_over = (
            Obstacle("It is not served within the limits.", "Raise the budget or allow more sites.", customer)
            for customer in (self.evaluation.unserved if self.evaluation else ())
        )
        blocking = (obstacle for obstacle in self.obstacles if obstacle.customer is not None)
        return (*self.prepared.left_out, *blocking, *map(self.prepared.explained, passed_over))

    def to_json(self) -> dict[str, Any]:
        """The plan in its public JSON form, as plain dictionaries and lists."""
        from study.plan_json import plan_json

        return plan_json(self)

    def summary(self) -> str:
        """A few lines for a person to read."""
        from study.wording import summary

        return summary(self)

    def __repr__(self) -> str:
        objective = f", objective {self.figures.objective:.10g}" if self.figures else ""
        return f"<Outcome: {self.status}{objective}>"
