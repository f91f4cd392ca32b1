"""What a sweep of one setting says. It rests on the best point, so a wider range gives the same advice
unless it finds a better one."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, isclose
from typing import TYPE_CHECKING, Any

from geo.layers.quantities import parse_quantity
from study.layer_units import trip_measure
from study.settings import find_setting
from study.units import study_units
from study.wording import number

if TYPE_CHECKING:
    from study.analyses.sweep import Sweep

NEAR = 0.01  # a plan within this share of the best is as good, for a planner
_LIMITS = ("reach", "length", "time", "limit", "count")
_GOALS = {
    "cost": ("The cost", "lowest"),
    "sites": ("The number of sites", "lowest"),
    "center": ("The worst trip", "shortest"),
    "coverage": ("The demand served", "highest"),
}


def advice(sweep: Sweep, miles: bool = False) -> str:
    planned = {point.values[0]: figures for point in sweep.points if (figures := point.scenario.figures)}
    name, objective = sweep.names[0], sweep.study.settings.objective
    if len(sweep.vary) > 1 or len(planned) < 2 or name.replace("-", "_") in ("objective", "trip_measure"):
        return ""
    if objective != "coverage" and len({figures.unserved for figures in planned.values()}) > 1:
        return "These plans leave out different customers, so they cannot be compared as they stand."
    subject, superlative = _GOALS[objective]
    scale = _scale(name, sweep.vary[name])
    scores = {value: planned[value].objective for value in scale or planned if value in planned}
    best = (max if objective == "coverage" else min)(scores.values())
    shown = _shown(sweep, best, miles)
    ties = [value for value, score in scores.items() if isclose(score, best, rel_tol=1e-6)]
    if len(ties) == len(scores):
        return f"{subject} is {shown} at every value that has a plan."
    onward = " and beyond" if len(ties) > 1 and ties == scale[-len(ties) :] else ""
    text = f"{subject} is {superlative} at {ties[0]}{onward}: {shown}."
    near = [value for value, score in scores.items() if abs(score - best) <= NEAR * best]
    if scale and near[0] != ties[0]:
        text += f" {near[0]} already comes within {NEAR:.0%} of that."
    if len(ties) == 1 and (further := _further(sweep, scale, ties[0])):
        text += f" That is the end of the range: a {further} value may do better."
    return text


def _scale(name: str, values: Sequence[Any]) -> list[Any]:
    """The values of a limit from small to large. Empty for prices and choices, or lengths among times."""
    if name == "weights" or find_setting(name).kind not in _LIMITS:
        return []
    unlimited = (None, "none")
    amounts = {value: parse_quantity("inf" if value in unlimited else str(value)) for value in values}
    if len({amount.measure for amount in amounts.values() if 0 < amount.value < inf}) > 1:
        return []
    return sorted(values, key=lambda value: amounts[value].value)


def _further(sweep: Sweep, scale: list[Any], best: Any) -> str:
    """Which way the range could grow past its best value, if that lies at an end and can be bettered."""
    if not scale or best in (None, "none") or not 0 < parse_quantity(str(best)).value < inf:
        return ""
    figures = next(point.scenario.figures for point in sweep.points if point.values[0] == best)
    assert figures is not None
    objective = sweep.study.settings.objective
    if not figures.unserved if objective == "coverage" else figures.objective <= (objective == "sites"):
        return ""
    return "larger" if best == scale[-1] else "smaller" if best == scale[0] else ""


def _shown(sweep: Sweep, score: float, miles: bool) -> str:
    study = sweep.study
    if study.settings.objective != "center":
        return number(score)
    units = study_units(study, miles)
    return units.time(score) if trip_measure(study) == "duration" else units.length(score)
