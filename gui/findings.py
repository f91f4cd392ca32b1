"""A plan's main figures in words, for the result panel and the report."""

from math import inf, isfinite
from typing import Any, NamedTuple

from engine.units import Units
from gui.columns import Column, Form, number
from study.analyses.sweep import Sweep
from study.demand import is_weighted
from study.layer_units import trip_measure
from study.outcome import Outcome
from study.study import Study
from study.wording import counted, percent, radius_text

GOALS = {"cost": "Total cost", "sites": "Sites needed", "center": "Worst trip", "coverage": "Demand served"}
_SERVICES = {"covered": "Come to a site", "visited": "Visited", "unserved": "Not served"}


class Fact(NamedTuple):
    name: str
    value: str
    detail: str = ""


def headline(outcome: Outcome, units: Units) -> Fact:
    """What was aimed for."""
    assert outcome.figures is not None and outcome.demand is not None
    objective, value = outcome.problem.objective, objective_text(outcome, outcome.figures.objective, units)
    if objective != "coverage":
        return Fact(GOALS[objective], value)
    share = percent(1 - outcome.share("unserved"))
    return Fact(GOALS[objective], value, f"{share} of {number(outcome.demand.total)}")


def objective_text(outcome: Outcome, value: float, units: Units) -> str:
    if not isfinite(value):
        return "unknown"
    if outcome.problem.objective != "center":
        return number(value)
    return units.time(value) if outcome.problem.trip_measure == "duration" else units.length(value)


def proof(outcome: Outcome, units: Units) -> str:
    """How much better a plan could be at most, where that is known and is more than nothing."""
    bound, figures = outcome.result.bound, outcome.figures
    if bound is None or figures is None or outcome.status != "feasible" or not figures.objective:
        return ""
    gap = abs(figures.objective - bound) / figures.objective
    return f"No plan beats {objective_text(outcome, bound, units)} (gap {gap:.{1 if gap >= 0.01 else 2}%})"


def facts(outcome: Outcome, units: Units) -> list[Fact]:
    figures = outcome.figures
    assert figures is not None
    driven = units.length(figures.distance) if isfinite(figures.distance) else "unknown"
    lines: list[tuple[Any, ...]] = [
        (
            outcome.problem.objective != "cost" and 0 < figures.total_cost < inf,
            "Total cost",
            number(figures.total_cost),
        ),
        (True, "Open sites", f"{figures.sites:,} of {len(outcome.problem.sites):,}"),
        *((getattr(figures, service), *_service(outcome, service)) for service in _SERVICES),
        (figures.vehicles, "Vehicles", f"{figures.vehicles:,}"),
        (figures.vehicles, "Driving" if _in_time(units) else "Distance driven", driven),
    ]
    return [Fact(*fact) for shown, *fact in lines if shown]


def _in_time(units: Units) -> bool:
    """Whether a table of times alone stands in for the distances."""
    return bool(units.length_unit) and units.length_unit == units.time_unit


def _service(outcome: Outcome, service: str) -> Fact:
    """The share counts demand, and the customers stand beside it."""
    count, share = getattr(outcome.figures, service), percent(outcome.share(service))
    if not is_weighted(outcome.prepared.customers):
        return Fact(_SERVICES[service], f"{count:,} ({share})")
    amount = number(getattr(outcome.demand, service))
    return Fact(_SERVICES[service], f"{amount} ({share})", f"demand of {counted(count, 'customer')}")


def caption(outcome: Outcome, units: Units) -> list[str]:
    """What a map of the plan says under its title. Its legend has the customers."""
    radius = f"Radius {radius_text(outcome, units.miles)}"
    if outcome.figures is None:
        return [radius, outcome.verdict]
    known = [
        headline(outcome, units),
        *(f for f in facts(outcome, units) if f.name not in _SERVICES.values()),
    ]
    texts = [f"{name} {value}" + (f" ({detail})" if detail else "") for name, value, detail in known]
    return [radius, *texts, outcome.verdict]


def goal_columns(study: Study) -> list[Column]:
    """For a table of plans: what was aimed for, where no other column has it."""
    objective = study.settings.objective
    form: Form = (
        "number" if objective != "center" else "time" if trip_measure(study) == "duration" else "length"
    )
    return [Column("objective", GOALS[objective], form)] if objective in ("center", "coverage") else []


def describes(sweep: Sweep, study: Study) -> bool:
    """Whether the sweep was made for this study, whatever values that now has for what was varied."""
    first = {name: values[0] for name, values in sweep.vary.items()}
    return sweep.study.changed(**first).same_question(study.changed(**first))
