"""A plan's main figures in words, for the result panel and the report."""

from engine.units import Units
from gui.columns import number
from study.analyses.sweep import Sweep
from study.outcome import Outcome
from study.study import Study

KNEE = 0.8  # the share of a sweep's saving that counts as most of it


def headline(outcome: Outcome, units: Units) -> tuple[str, str]:
    """The name and the value of what was aimed for."""
    assert outcome.figures is not None
    names = {
        "cost": "Total cost",
        "sites": "Sites needed",
        "center": "Worst trip",
        "coverage": "Demand served",
    }
    return names[outcome.problem.objective], objective_text(outcome, outcome.figures.objective, units)


def objective_text(outcome: Outcome, value: float, units: Units) -> str:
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


def facts(outcome: Outcome, units: Units) -> list[tuple[str, str]]:
    figures = outcome.figures
    assert figures is not None
    lines = [
        (outcome.problem.objective != "cost", "Total cost", number(figures.total_cost)),
        (True, "Open sites", f"{figures.sites:,} of {len(outcome.problem.sites):,}"),
        (figures.covered, "Come to a site", f"{figures.covered:,} ({figures.covered_share:.0%})"),
        (figures.visited, "Visited", f"{figures.visited:,}"),
        (figures.unserved, "Not served", f"{figures.unserved:,}"),
        (figures.vehicles, "Vehicles", f"{figures.vehicles:,}"),
        (figures.vehicles, "Distance driven", units.length(figures.distance)),
    ]
    return [(name, value) for shown, name, value in lines if shown]


def one_line(outcome: Outcome, units: Units) -> str:
    if outcome.figures is None:
        return outcome.verdict
    known = [headline(outcome, units), *facts(outcome, units)]
    return "  ·  ".join([*(f"{name} {value}" for name, value in known), outcome.verdict])


def trade_off(sweep: Sweep) -> str:
    """What a sweep of one setting says about cost: its range, and where most of the saving is had."""
    planned = [(point.values[0], point.scenario.figures) for point in sweep.points]
    costs = {value: figures.total_cost for value, figures in planned if figures}
    if len(sweep.vary) > 1 or len(costs) < 2 or sweep.study.settings.objective != "cost":
        return ""
    if len({figures.unserved for _, figures in planned if figures}) > 1:
        return "These plans leave out different customers, so their costs cannot be compared as they stand."
    (first, start), *_, (last, end) = costs.items()
    if number(min(costs.values())) == number(max(costs.values())):
        return f"The cost is {number(start)} at every value."
    verb = "falls" if end < start else "rises" if end > start else "goes"
    text = f"Cost {verb} from {number(start)} at {first} to {number(end)} at {last}."
    knee = next(
        value for value, cost in costs.items() if end >= start or start - cost >= KNEE * (start - end)
    )
    if end < start and knee != last:
        text += f" {knee} already gives {(start - costs[knee]) / (start - end):.0%} of that saving."
    return text


def describes(sweep: Sweep, study: Study) -> bool:
    """Whether the sweep was made for this study, whatever values that now has for what was varied."""
    first = {name: values[0] for name, values in sweep.vary.items()}
    return sweep.study.changed(**first).same_question(study.changed(**first))
