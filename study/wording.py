"""Results in a planner's words."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf, isclose

import pandas as pd

from engine.evaluate import Violation
from engine.problem import Problem
from engine.result import Obstacle
from geo.layers import Layer
from study.names import names_in
from study.outcome import Outcome
from study.settings import SETTINGS
from study.study import Study

_MOST_LINES = 10
_FLAG = re.compile(r" \(--[a-z][a-z-]+( ([^()]|\([^()]*\))*)?\)")
CORRECTED = "A rule has been corrected since this plan was saved"


def number(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00") if value != inf else "unknown"


def percent(share: float) -> str:
    """Whole, except where rounding would turn a few into none, or most into all."""
    texts = [f"{share:.{decimals}%}" for decimals in range(4)]
    return next((text for text in texts if 0 < float(text[:-1]) < 100), texts[0])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Sequence[str], most: int = 8, joint: str = ", ") -> str:
    """The first few names, and how many follow."""
    return joint.join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def without_flags(text: str) -> str:
    """A message for those who have no command line. Messages keep their flags in brackets for this."""
    return _FLAG.sub("", text)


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


def radius_text(outcome: Outcome, miles: bool = False) -> str:
    """How far customers come, and how, as it reads after "a radius of"."""
    study, units = outcome.study, replace(outcome.problem.units, miles=miles)
    radii = sorted({(s.radius_measure, s.radius) for s in outcome.problem.sites if s.status != "excluded"})
    if not any(radius for _, radius in radii):
        return "0 (nobody comes to a site)"
    how = f" {SETTINGS['access'].show(study.settings.access).lower()}" if study.on_map else ""
    if study.on_map and outcome.prepared.sites.table["radius"].isna().all() and radii[0][1] < inf:
        return re.sub(r"(?<=\d)(?=[a-df-z])", " ", study.settings.radius) + how
    ends = dict.fromkeys(
        "any distance" if radius == inf else (units.time if measure == "duration" else units.length)(radius)
        for measure, radius in (radii[0], radii[-1])
    )
    return " to ".join(ends) + how + (", by site" if len(ends) > 1 else "")


def change_text(outcome: Outcome) -> str:
    """What differs in a plan that an earlier version measured, with the old figures beside the new."""
    problem, units, changes = outcome.problem, outcome.problem.units, []
    figures = {
        "total_cost": ("the total cost", number),
        "distance": ("the distance driven", units.length),
        "duration": ("the time on the road", units.time),
        "objective": ("the worst trip", lambda value: trip_text(problem, value, problem.trip_measure)),
    }
    wanted = {"duration": outcome.prepared.tables.timed, "objective": problem.objective == "center"}
    for name, (title, show) in figures.items():
        old, new = getattr(outcome.earlier, name), getattr(outcome.figures, name)
        if wanted.get(name, True) and not isclose(old, new, rel_tol=1e-6):
            now = show(new) if new < inf else "unknown"
            changes.append(
                f"{title} was {show(old)} and is now {'slightly different' if now == show(old) else now}"
            )
    changes += [f"it now breaks a limit ({some(outcome.broken_limits, 1)})"] if outcome.broken_limits else []
    return f"{CORRECTED}: {'; '.join(changes) or 'its costs differ'}. Solve again to bring it up to date."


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


def obstacle_lines(obstacles: Iterable[Obstacle], study: Study, most_named: int = 8) -> list[str]:
    """One line for each reason, naming the customers who share it."""
    groups: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    names = names_in(study.customers)
    for obstacle in obstacles:
        customer = obstacle.customer
        groups[obstacle.reason, obstacle.cure] += [] if customer is None else [names.get(customer, customer)]
    return [
        f"{_about(customers, reason, most_named).rstrip('.')}. {cure}".strip()
        for (reason, cure), customers in groups.items()
    ]


def _about(customers: Sequence[str], reason: str, most_named: int) -> str:
    reason = re.sub(r"^It(?= )", "Each", reason) if customers[1:] else reason
    return f"{some(customers, most_named)}: {reason}" if customers else reason


def listing(title: str, lines: Sequence[str], most: float = _MOST_LINES) -> Iterator[str]:
    if lines:
        yield f"\n{title}"
        yield from (f"  {line}" for index, line in enumerate(lines) if index < most)
    if len(lines) > most:
        yield f"  ... and {len(lines) - most:,} more; a plan's .json lists them all."


def omissions(study: Study, left_out: Sequence[Obstacle], notes: Sequence[str] = ()) -> list[str]:
    """The customers and rows that a result does not include, and what else was noticed."""
    skipped = [
        f"{layer.kind.capitalize()}, {line}" for layer in study.layers() for line in skipped_lines(layer)
    ]
    return [
        *listing(f"Left out, {counted(len(left_out), 'customer')}:", obstacle_lines(left_out, study)),
        *listing(f"Skipped, {counted(len(skipped), 'row')}:", skipped),
        *listing("Notes:", notes, most=inf),
    ]


def skipped_lines(layer: Layer) -> list[str]:
    return [f"row {row.row}{f' ({row.id})' if row.id else ''}: {row.reason}" for row in layer.skipped]
