"""The chart of each analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import isfinite, nan
from typing import Any

from gui.charts.chart import Chart, Plot, Series
from study.analyses.compare import Comparison, plan_title
from study.analyses.difference import Difference
from study.analyses.simulation import Simulation
from study.analyses.sweep import Sweep
from study.demand import is_weighted
from study.scenario import Scenario
from study.settings import OBJECTIVES
from study.study import Study

Analysis = Sweep | Comparison | Simulation | Difference
Plans = Sequence[Scenario | None]  # one for each slot

# Routing is at the foot of the stack, so that its estimate can be read against it.
COST_PARTS = {
    "routing_cost": ("Routing", 2),
    "vehicle_cost": ("Vehicles", 4),
    "site_cost": ("Sites", 0),
    "access_cost": ("Access", 3),
}


def chart_of(analysis: Analysis) -> Chart:
    if isinstance(analysis, Difference):
        sides = analysis.first, analysis.second
        plots = [Plot("Cost", _cost_bars(sides)), _coming_plot(analysis.study, {"": sides}, "bar")]
        return Chart("Two scenarios side by side", "", [side.name for side in sides], _filled(plots)[:1])
    if isinstance(analysis, Sweep):
        return _sweep_chart(analysis) if len(analysis.vary) == 1 else _two_way_chart(analysis)
    return _comparison_chart(analysis) if isinstance(analysis, Comparison) else _simulation_chart(analysis)


def _sweep_chart(sweep: Sweep) -> Chart:
    ((name, values),) = sweep.vary.items()
    scenarios = {point.values[0]: point.scenario for point in sweep.points}
    plans = [scenarios.get(value) for value in values]
    estimates = dict(zip(scenarios, sweep.routing_estimates(), strict=True))
    costs = _cost_bars(plans)
    if any(estimate > 0 for estimate in estimates.values()):
        costs.append(Series("Routing, √ estimate", [estimates.get(v, nan) for v in values], -1, "dashes"))
    counts = [Series("Sites", _each(plans, "sites"), 0), Series("Vehicles", _each(plans, "vehicles"), 4)]
    plots = [
        *_objective_plot(sweep.study, {"": plans}),
        Plot("Cost", costs),
        Plot("", counts[:1] if sweep.study.settings.no_vehicles else counts, "count"),
        _coming_plot(sweep.study, {"": plans}),
    ]
    failures = {values.index(value): each.reason for value, each in scenarios.items() if each.reason}
    label = sweep.label(name)
    return Chart(f"The best plan by {label.lower()}", label, _slots(values), _filled(plots), failures)


def _two_way_chart(sweep: Sweep) -> Chart:
    (across, values), (between, others) = sweep.vary.items()
    scenarios = {point.values: point.scenario for point in sweep.points}
    plans = {str(other): [scenarios.get((value, other)) for value in values] for other in others}
    main, *rest = _filled(
        [
            *_objective_plot(sweep.study, plans),
            Plot("Cost", _lines(plans, "total_cost")),
            Plot("Sites", _lines(plans, "sites"), "count"),
            _coming_plot(sweep.study, plans),
        ]
    )
    keyed = [replace(line, name=name) for line, name in zip(main.series, plans, strict=True)]
    plots = [Plot(f"{main.title} by {sweep.label(between).lower()}", keyed, main.form), *rest]
    failures = {
        values.index(value): f"With {sweep.label(between).lower()} {other}: {each.reason}"
        for (value, other), each in scenarios.items()
        if each.reason
    }
    title = f"The best plan by {sweep.label(across).lower()} and {sweep.label(between).lower()}"
    return Chart(title, sweep.label(across), _slots(values), plots, failures)


def _comparison_chart(comparison: Comparison) -> Chart:
    scenarios, refusals = list(comparison.scenarios.values()), comparison.refusals
    plans = [*scenarios, *[None] * len(refusals)]
    reasons = [*(scenario.reason for scenario in scenarios), *refusals.values()]
    titles = [*(scenario.name for scenario in scenarios), *(plan_title(method, "") for method in refusals)]
    names = [title.split(" (")[0] for title in titles]
    plots = _filled([*_objective_plot(comparison.study, {"": plans}, "bar"), Plot("Cost", _cost_bars(plans))])
    return Chart("Methods side by side", "", names, plots, {i: why for i, why in enumerate(reasons) if why})


def _simulation_chart(simulation: Simulation) -> Chart:
    table = {name: values.tolist() for name, values in simulation.table().select_dtypes(float).items()}
    cost = [
        Series("9 days in 10", table["cost_p95"], 0, "range", table["cost_p05"]),
        Series("95% confidence", table["ci_high"], -1, "interval", table["ci_low"]),
        Series("Expected", table["expected_cost"], 0, "dot"),
    ]
    plots = [Plot("Cost of a day", cost, from_zero=False)]
    if any(share > 0 for share in table["exceeded_share"]):
        plots.append(Plot("Days over a capacity", [Series("", table["exceeded_share"], 1, "bar")], "share"))
    title = f"Cost over {len(simulation.orders):,} simulated days"
    return Chart(title, "", simulation.set_names(), plots)


def _cost_bars(plans: Plans) -> list[Series]:
    bars = [Series(name, _each(plans, part), colour, "bar") for part, (name, colour) in COST_PARTS.items()]
    return [bar for bar in bars if any(value > 0 for value in bar.values)]


def _coming_plot(study: Study, plans: Mapping[str, Plans], mark: Any = "line") -> Plot:
    weighted = is_weighted(study.layers()[0])
    shares = _lines(plans, "covered_demand_share" if weighted else "covered_share")
    series = [
        replace(
            line, mark=mark, colour=line.colour if len(shares) > 1 else 3, customers=_each(each, "covered")
        )
        for line, each in zip(shares, plans.values(), strict=True)
    ]
    return Plot("Demand that comes" if weighted else "Come to a site", series, "share")


def _objective_plot(study: Study, plans: Mapping[str, Plans], mark: Any = "line") -> list[Plot]:
    """For the goals that the other plots do not already show."""
    objective = study.settings.objective
    title = OBJECTIVES[objective].split(" ", 1)[1].capitalize()
    if objective == "center" and study.on_map:
        title += " (m)" if study.settings.trip_measure == "distance" else " (s)"
    series = [replace(line, mark=mark) for line in _lines(plans, "objective")]
    return [Plot(title, series)] if objective in ("center", "coverage") else []


def _lines(plans: Mapping[str, Plans], part: str) -> list[Series]:
    return [Series("", _each(each, part), colour) for colour, each in enumerate(plans.values())]


def _filled(plots: list[Plot]) -> list[Plot]:
    """Without those that are zero throughout, such as the cost where nothing has one."""
    return [p for p in plots if any(value > 0 for line in p.series for value in line.values)] or plots[:1]


def _each(plans: Plans, part: str) -> list[float]:
    rows: list[Any] = [each.row() if each and each.figures else {} for each in plans]
    return [value if isfinite(value := row.get(part, nan)) else nan for row in rows]


def _slots(values: Sequence[Any]) -> list[str]:
    return [str(value) for value in values]
