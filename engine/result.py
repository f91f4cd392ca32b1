"""What a solver hands back."""

from dataclasses import dataclass
from typing import Literal

from engine.evaluate import Evaluation
from engine.plan import Plan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Obstacle:
    """Why a customer, or the whole problem, cannot be served, and what would cure it."""

    reason: str
    cure: str
    customer: str | None = None


@dataclass(frozen=True)
class Result:
    """`optimal` and `infeasible` are proved. A plan, where there is one, has passed the evaluator."""

    status: Status
    plan: Plan | None = None
    evaluation: Evaluation | None = None
    bound: float | None = None  # no plan has a better objective than this
    obstacles: tuple[Obstacle, ...] = ()
    seconds: float = 0.0
    iterations: int = 0
