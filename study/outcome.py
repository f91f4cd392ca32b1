"""A study with its result: what the window draws and the exports write."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from engine.evaluate import Evaluation
from engine.plan import Plan
from engine.problem import Problem
from engine.result import Obstacle, Result, Status
from study.demand import Demand, is_weighted
from study.road_causes import is_cut_off
from study.unserved import passed_over

if TYPE_CHECKING:
    from study.prepared import Prepared
    from study.study import Study

VERDICTS: Mapping[Status, str] = {
    "optimal": "Proven optimal",
    "feasible": "Best found",
    "infeasible": "No plan is possible",
    "unknown": "No plan was found",
}
Origin = Literal["solver", "hand", "given"]


def verdict_of(status: Status, planned: bool, origin: Origin, remeasured: bool) -> str:
    """The status in a planner's words. A plan is the best found only as a solver left it."""
    if planned and status == "unknown":
        return "Breaks a limit"
    if origin != "solver":
        return "Changed by hand" if origin == "hand" else "Your own plan"
    return "Measured anew" if remeasured else VERDICTS[status]


@dataclass(frozen=True)
class Figures:
    """A plan in a few numbers. Costs are weighted, and `covered_share` counts customers, not demand."""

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
    """The planner's own plan, or one measured anew, may break a limit. Its status is then `unknown`."""

    prepared: Prepared
    result: Result
    origin: Origin = "solver"
    earlier: Figures | None = None  # as an earlier version had measured the plan, where that differs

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
        return verdict_of(self.status, self.plan is not None, self.origin, self.earlier is not None)

    @cached_property
    def figures(self) -> Figures | None:
        return Figures.of(self.evaluation, len(self.prepared.customers)) if self.evaluation else None

    @cached_property
    def demand(self) -> Demand | None:
        return Demand.of(self.plan, self.prepared.customers) if self.plan else None

    def share(self, service: str) -> float:
        """The share of demand that is `covered`, `visited` or `unserved`."""
        customers = self.prepared.customers
        if self.demand and is_weighted(customers):
            return self.demand.share(service)
        return getattr(self.figures, service) / len(customers)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """All that was noticed, the warnings first."""
        from study.lone_sites import lone_site_notes

        return tuple(dict.fromkeys((*self.warnings, *lone_site_notes(self), *self.prepared.notes)))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The notes without which the figures would mislead."""
        from study.notes import NO_STOP_TIME
        from study.wording import CORRECTED, change_text

        starts = (CORRECTED, NO_STOP_TIME) if self.plan and self.plan.routes else CORRECTED
        changes = [change_text(self)] if self.earlier else []
        return (*changes, *(note for note in self.prepared.notes if note.startswith(starts)))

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
        others = passed_over(self.problem, self.evaluation) if self.evaluation else ()
        blocking = (obstacle for obstacle in self.obstacles if obstacle.customer is not None)
        return (*self.prepared.left_out, *blocking, *map(self.prepared.explained, others))

    @cached_property
    def beyond_limits(self) -> frozenset[str]:
        """Where the aim is to serve the most, those whom that leaves out: a result, and no fault.

        A customer whom no road joins to any site is not among them.
        """
        if self.plan is None or self.problem.objective != "coverage":
            return frozenset()
        unserved = (item.customer or "" for item in self.unserved)
        return frozenset(one for one in unserved if not is_cut_off(one, self.prepared.tables))

    def to_json(self) -> dict[str, Any]:
        """The plan in its public JSON form, as plain dictionaries and lists."""
        from study.plan_json import plan_json

        return plan_json(self)

    def summary(self) -> str:
        """A few lines for a person to read."""
        from study.summary import summary

        return summary(self)

    def __repr__(self) -> str:
        objective = f", objective {self.figures.objective:.10g}" if self.figures else ""
        return f"<Outcome: {self.status}{objective}>"
