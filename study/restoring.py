"""A kept plan, checked and costed again. A later version may measure the same study differently."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, replace
from math import isclose
from typing import TYPE_CHECKING

from engine.errors import ProblemError
from engine.evaluate import evaluate
from engine.result import Obstacle, Result
from geo.errors import InputError
from geo.progress import Progress
from study.outcome import Outcome
from study.prepared import Prepared, prepare_everyone
from study.wording import counted, number

if TYPE_CHECKING:
    from study.scenario import Scenario


def restore(kept: Scenario, progress: Progress, reuse: Prepared | None) -> Outcome:
    everyone = _prepared(kept, progress, reuse)
    prepared = everyone.without(with_own_reasons(everyone, kept.left_out), reuse)
    if freed := _freed(kept, everyone):
        note = (
            f"{counted(freed, 'customer')} that nothing could serve when this was saved can now be served, "
            "because a rule has been corrected. Solve again."
        )
        prepared = replace(prepared, notes=(note, *prepared.notes))
    if kept.plan is None or kept.figures is None:
        return Outcome(
            prepared, Result("unknown") if freed else Result(kept.status, obstacles=kept.obstacles)
        )
    evaluation = evaluate(prepared.problem, kept.plan)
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
    reason = "It was left out of every plan in a sweep, as some of the values tried could not serve it."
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


def _freed(kept: Scenario, everyone: Prepared) -> int:
    """How many of the customers that were proved to be out of all reach no longer are."""
    blocking = kept.obstacles if kept.status == "infeasible" else ()
    if kept.notes is not None or not (blocking or kept.left_out):
        return 0
    problem = everyone.problem
    if problem.vehicles:  # a sweep also leaves out those whom only a longer radius would serve
        problem = replace(problem, sites=tuple(replace(site, radius=0) for site in problem.sites))
    still = {obstacle.customer for obstacle in replace(everyone, problem=problem).unreachable()}
    return len({obstacle.customer for obstacle in (*blocking, *kept.left_out)} - still - {None})
