"""Results in a planner's words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from engine.evaluate import Evaluation, Violation
from engine.problem import Problem
from engine.result import Obstacle
from geo.layers import Layer
from study.outcome import Outcome
from study.study import Study

_MOST_LINES = 10


def number(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many follow."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def table_text(table: pd.DataFrame) -> str:
    """A table in aligned columns: text to the left, numbers to the right, and shares as percentages."""
    columns = []
    for name, values in table.items():
        numeric = pd.api.types.is_numeric_dtype(values)
        show = "{:.1%}".format if str(name).endswith("_share") else number if numeric else str
        cells = [str(name), *("" if pd.isna(value) else show(value) for value in values)]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def trip_text(problem: Problem, value: float, measure: str) -> str:
    return problem.units.time(value) if measure == "duration" else problem.units.length(value)


def objective_text(problem: Problem, value: float) -> str:
    if problem.objective == "center":
        return f"worst trip {trip_text(problem, value, problem.trip_measure)}"
    if problem.objective == "sites":
        return f"{number(value)} site{'' if value == 1 else 's'}"
    return f"{'demand served' if problem.objective == 'coverage' else 'total cost'} {number(value)}"


def violation_text(violation: Violation, problem: Problem) -> str:
    if violation.amount is None or violation.limit is None:
        return f"{violation.subject}: {violation.kind}"
    measure = {"too long": "distance", "takes too long": "duration"}.get(violation.kind)
    if violation.kind == "outside the radius":
        measure = next(
            (site.radius_measure for site in problem.sites if site.radius == violation.limit), "distance"
        )
    amount, limit = (
        trip_text(problem, value, measure) if measure else number(value)
        for value in (violation.amount, violation.limit)
    )
    return f"{violation.subject}: {violation.kind} ({amount}, where the limit is {limit})"


def obstacle_lines(obstacles: Iterable[Obstacle]) -> list[str]:
    """One line for each reason, naming the customers who share it."""
    groups: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for obstacle in obstacles:
        groups[obstacle.reason, obstacle.cure] += [] if obstacle.customer is None else [obstacle.customer]
    return [
        f"{some(customers) + ': ' if customers else ''}{reason.rstrip('.')}. {cure}".strip()
        for (reason, cure), customers in groups.items()
    ]


def listing(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"\n{title}"
        yield from (f"  {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"  ... and {len(lines) - _MOST_LINES:,} more; a plan's .json lists them all."


def omissions(study: Study, left_out: Sequence[Obstacle], notes: Sequence[str] = ()) -> list[str]:
    """The customers and rows that a result does not include, and what else was noticed."""
    skipped = [
        f"{layer.kind.capitalize()}, {line}" for layer in study.layers() for line in skipped_lines(layer)
    ]
    return [
        *listing(f"Left out, {counted(len(left_out), 'customer')}:", obstacle_lines(left_out)),
        *listing(f"Skipped, {counted(len(skipped), 'row')}:", skipped),
        *listing("Notes:", notes),
    ]


def skipped_lines(layer: Layer) -> list[str]:
    return [f"row {row.row}{f' ({row.id})' if row.id else ''}: {row.reason}" for row in layer.skipped]


def summary(outcome: Outcome) -> str:
    prepared, evaluation = outcome.prepared, outcome.evaluation
    lines = [
        *(_plan_lines(outcome, evaluation) if evaluation else [f"{outcome.verdict}."]),
        *listing("Why:", obstacle_lines(outcome.obstacles)),
        *listing("Broken limits:", outcome.broken_limits),
        *omissions(outcome.study, prepared.left_out, prepared.notes),
    ]
    return "\n".join(lines)


def _plan_lines(outcome: Outcome, evaluation: Evaluation) -> Iterator[str]:
    problem, figures, bound = outcome.problem, outcome.figures, outcome.result.bound
    assert figures is not None
    proof = f" (bound {number(bound)})" if bound is not None and outcome.status == "feasible" else ""
    yield f"{outcome.verdict}: {objective_text(problem, figures.objective)}{proof}.\n"
    parts = ", ".join(f"{name} {number(cost)}" for name, cost in vars(evaluation.costs).items() if cost)
    yield f"Cost       {number(figures.total_cost)}" + (f" ({parts})" if parts else "")
    yield (
        f"Customers  {figures.covered:,} covered ({figures.covered_share:.0%}), {figures.visited:,} visited"
        + (f", {figures.unserved:,} not served" if figures.unserved else "")
    )
    if figures.vehicles:
        time = f", {problem.units.time(figures.duration)}" if outcome.prepared.tables.timed else ""
        yield f"Routes     {figures.vehicles:,}, in all {problem.units.length(figures.distance)}{time}"
    yield f"Sites      {figures.sites:,} of {len(problem.sites):,}"
    table = outcome.prepared.sites.table
    names = dict(zip(table["id"], table["name"], strict=True))
    for site in evaluation.sites:
        name = f" ({names[site.id]})" if names[site.id] not in ("", site.id) else ""
        capacity = f" of {number(site.capacity)}" if site.capacity != float("inf") else ""
        vehicles = f", {counted(site.vehicles, 'vehicle')}" if site.vehicles else ""
        yield f"  {site.id}{name}: load {number(site.load)}{capacity}{vehicles}"
