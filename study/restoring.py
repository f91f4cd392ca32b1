"""A kept plan, checked and costed again. A later version may measure the same study differently."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, replace
from math import isclose
from typing import TYPE_CHECKING

from engine.errors import ProblemError
from engine.evaluate import Evaluation, evaluate
from engine.result import Obstacle, Result
from geo.errors import InputError
from geo.progress import Progress
from study.outcome import Outcome
from study.prepared import Prepared, prepare_everyone
from study.unserved import could_come
from study.wording import CORRECTED, counted, number

if TYPE_CHECKING:
    from study.scenario import Scenario


def restore(kept: Scenario, progress: Progress, reuse: Prepared | None) -> Outcome:
    everyone = _prepared(kept, progress, reuse)
    prepared = everyone.without(with_own_reasons(everyone, kept.left_out), reuse)
    if kept.plan is None or kept.figures is None:
        return Outcome(prepared, _without_plan(kept, prepared))
    evaluation = evaluate(prepared.problem, kept.plan)
    if freed := _freed(kept, everyone, prepared, evaluation) if kept.notes is None else 0:
        note = f"{CORRECTED}: {counted(freed, 'more customer')} can now be served. Solve again."
        prepared = replace(prepared, notes=(note, *prepared.notes))
    unproved = Result("feasible" if evaluation.feasible else "unknown", kept.plan, evaluation)
    outcome = Outcome(prepared, unproved, kept.origin, kept.earlier)
    assert outcome.figures is not None
    pairs = zip(astuple(outcome.figures), astuple(kept.figures), strict=True)
    same_figures = all(isclose(new, old, rel_tol=1e-6) for new, old in pairs)
    if not same_figures or (kept.status != "unknown" and not evaluation.feasible):
        return replace(outcome, earlier=kept.earlier or kept.figures)
    if freed or not evaluation.feasible:
        return outcome
    return replace(outcome, result=replace(unproved, status=kept.status, bound=kept.bound))


def with_own_reasons(everyone: Prepared, left_out: Sequence[Obstacle]) -> tuple[Obstacle, ...]:
    """A sweep leaves the same customers out of all its points, but each point has its own reasons."""
    own = {obstacle.customer: obstacle for obstacle in everyone.unreachable()} if left_out else {}
    reason = "It was left out because nothing could serve it elsewhere in a sweep, or under an earlier rule."
    cure = "Solve again to include it."
    return tuple(own.get(item.customer) or Obstacle(reason, cure, item.customer) for item in left_out)


def _prepared(kept: Scenario, progress: Progress, reuse: Prepared | None) -> Prepared:
    try:
        return prepare_everyone(kept.study, progress, reuse)
    except (InputError, ProblemError) as error:
        if kept.figures is None:
            raise
        plan = f"The plan “{kept.name}”" if kept.name else "The plan"
        raise InputError(
            f"{plan} was saved with a total cost of {number(kept.figures.total_cost)}, but it cannot be "
            f"measured again, because a rule has been corrected. {error}"
        ) from error


def _without_plan(kept: Scenario, prepared: Prepared) -> Result:
    """An earlier version's proof that customers are out of all reach is made again."""
    if kept.notes is not None or kept.status != "infeasible" or not any(o.customer for o in kept.obstacles):
        return Result(kept.status, obstacles=kept.obstacles)
    if blocking := prepared.unreachable():
        return Result("infeasible", obstacles=blocking)
    if others := tuple(obstacle for obstacle in kept.obstacles if obstacle.customer is None):
        return Result("infeasible", obstacles=others)
    reason = "A rule has been corrected, and the customers who stood in the way of a plan can now be served."
    return Result("unknown", obstacles=(Obstacle(reason, "Solve again."),))


def _freed(kept: Scenario, everyone: Prepared, prepared: Prepared, evaluation: Evaluation) -> int:
    """How many of the customers that an earlier version could not serve are now within reach."""
    problem = everyone.problem
    freed = len(could_come(prepared.problem, evaluation)) if kept.status == "optimal" else 0
    if not kept.left_out:
        return freed
    if problem.vehicles:  # a sweep also leaves out those whom only a longer radius would serve
        problem = replace(problem, sites=tuple(replace(site, radius=0) for site in problem.sites))
    still = {obstacle.customer for obstacle in replace(everyone, problem=problem).unreachable()}
    return freed + len({obstacle.customer for obstacle in kept.left_out} - still)
