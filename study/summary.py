"""A result in a few lines of text."""

from collections.abc import Iterator
from math import inf

from engine.evaluate import Evaluation
from study.demand import SERVICES, is_weighted
from study.names import names_in
from study.outcome import Outcome
from study.wording import (
    counted,
    listing,
    number,
    objective_text,
    obstacle_lines,
    omissions,
    percent,
    radius_text,
)

_WORDS = dict(zip(SERVICES, ("covered", "visited", "not served"), strict=True))


def summary(outcome: Outcome) -> str:
    lines = [
        *(_plan_lines(outcome, outcome.evaluation) if outcome.evaluation else [f"{outcome.verdict}."]),
        *listing("Why:", obstacle_lines(outcome.obstacles, outcome.study)),
        *listing("Broken limits:", outcome.broken_limits),
        *omissions(outcome.study, outcome.prepared.left_out, outcome.notes),
    ]
    return "\n".join(lines)


def _plan_lines(outcome: Outcome, evaluation: Evaluation) -> Iterator[str]:
    problem, figures, bound = outcome.problem, outcome.figures, outcome.result.bound
    assert figures is not None
    proof = f" (bound {number(bound)})" if bound is not None and outcome.status == "feasible" else ""
    yield f"{outcome.verdict}: {objective_text(problem, figures.objective)}{proof}.\n"
    parts = ", ".join(f"{name} {number(cost)}" for name, cost in vars(evaluation.costs).items() if cost)
    yield f"Cost       {number(figures.total_cost)}" + (f" ({parts})" if parts else "")
    yield f"Radius     {radius_text(outcome)}"
    yield from _service_lines(outcome)
    if figures.vehicles and figures.distance < inf:
        time = f", {problem.units.time(figures.duration)}" if outcome.prepared.tables.timed else ""
        yield f"Routes     {figures.vehicles:,}, in all {problem.units.length(figures.distance)}{time}"
    yield f"Sites      {figures.sites:,} of {len(problem.sites):,}"
    names = names_in(outcome.prepared.sites)
    for site in evaluation.sites:
        name, tag = names[site.id], f" ({site.id})"  # options such as --require take the id
        capacity = f" of {number(site.capacity)}" if site.capacity != inf else ""
        vehicles = f", {counted(site.vehicles, 'vehicle')}" if site.vehicles else ""
        title = name if name == site.id else name.removesuffix(tag) + tag
        yield f"  {title}: load {number(site.load)}{capacity}{vehicles}"


def _service_lines(outcome: Outcome) -> Iterator[str]:
    """Shares count demand, and the customers stand beside them."""
    counts = {service: count for service in SERVICES if (count := getattr(outcome.figures, service))}

    def shares(amounts: object) -> str:
        return ", ".join(
            f"{number(getattr(amounts, service))} {_WORDS[service]} ({percent(outcome.share(service))})"
            for service in counts
        )

    if is_weighted(outcome.prepared.customers):
        yield f"Demand     {shares(outcome.demand)}"
        yield "Customers  " + ", ".join(f"{count:,} {_WORDS[service]}" for service, count in counts.items())
    else:
        yield f"Customers  {shares(outcome.figures)}"
