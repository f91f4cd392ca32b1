"""The chart of each analysis."""

from collections.abc import Sequence
from dataclasses import replace
from math import nan
from typing import Any

from gui.charts.chart import Chart, Plot, Series
from gui.columns import first_part
from study.analyses.compare import Comparison
from study.analyses.simulation import Simulation
from study.analyses.sweep import Sweep
from study.outcome import Figures
from study.scenario import Difference
from study.settings import METHODS, OBJECTIVES
from study.study import Study

Analysis = Sweep | Comparison | Simulation | Difference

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
        plot = Plot("Cost", _cost_bars([side.figures for side in sides]))
        return Chart("Two scenarios side by side", "", [side.name for side in sides], [plot])
    if isinstance(analysis, Sweep):
        return _sweep_chart(analysis) if len(analysis.vary) == 1 else _two_way_chart(analysis)
    return _comparison_chart(analysis) if isinstance(analysis, Comparison) else _simulation_chart(analysis)


def set_names(simulation: Simulation) -> list[str]:
    """How each set of sites differs from the first, which is the plan's."""
    table = simulation.study.layers()[1].table
    short = table["name"].map(first_part)
    names = dict(
        zip(table["id"], short.mask(short.duplicated(keep=False) | (short == ""), table["id"]), strict=True)
    )
    own, *others = (each.sites for each in simulation.sets)

    def change(sites: Sequence[str]) -> str:
        added = ", ".join(names[site] for site in sites if site not in own)
        dropped = ", ".join(names[site] for site in own if site not in sites)
        if added:
            return f"{added} for {dropped}" if dropped else f"With {added}"
        return f"Without {dropped}" if dropped else "Other sizes"

    return ["This plan", *map(change, others)]


def _sweep_chart(sweep: Sweep) -> Chart:
    ((name, values),) = sweep.vary.items()
    scenarios = {point.values[0]: point.scenario for point in sweep.points}
    figures = [scenarios[value].figures if value in scenarios else None for value in values]
    estimates = dict(zip(scenarios, sweep.routing_estimates(), strict=True))
    costs = _cost_bars(figures)
    if any(estimate > 0 for estimate in estimates.values()):
        costs.append(Series("Routing, √ estimate", [estimates.get(v, nan) for v in values], -1, "dashes"))
    counts = [Series("Sites", _each(figures, "sites"), 0), Series("Vehicles", _each(figures, "vehicles"), 4)]
    plots = [
        *_objective_plot(sweep.study, {"": figures}),
        Plot("Cost", costs),
        Plot("", counts[:1] if sweep.study.settings.no_vehicles else counts, "count"),
        Plot("Come to a site", [Series("", _each(figures, "covered_share"), 3)], "share"),
    ]
    failures = {values.index(value): each.reason for value, each in scenarios.items() if each.reason}
    label = sweep.label(name)
    return Chart(f"The best plan by {label.lower()}", label, _slots(values), _filled(plots), failures)


def _two_way_chart(sweep: Sweep) -> Chart:
    (across, values), (between, others) = sweep.vary.items()
    scenarios = {point.values: point.scenario for point in sweep.points}
    figures = {
        str(other): [getattr(scenarios.get((value, other)), "figures", None) for value in values]
        for other in others
    }
    main, *rest = _filled(
        [
            *_objective_plot(sweep.study, figures),
            Plot("Cost", _lines(figures, "total_cost")),
            Plot("Sites", _lines(figures, "sites"), "count"),
            Plot("Come to a site", _lines(figures, "covered_share"), "share"),
        ]
    )
    keyed = [replace(line, name=name) for line, name in zip(main.series, figures, strict=True)]
    plots = [Plot(f"{main.title} by {sweep.label(between).lower()}", keyed, main.form), *rest]
    failures = {
        values.index(value): f"With {sweep.label(between).lower()} {other}: {each.reason}"
        for (value, other), each in scenarios.items()
        if each.reason
    }
    title = f"The best plan by {sweep.label(across).lower()} and {sweep.label(between).lower()}"
    return Chart(title, sweep.label(across), _slots(values), plots, failures)


def _comparison_chart(comparison: Comparison) -> Chart:
    outcomes = list(comparison.outcomes.values())
    figures = [outcome.figures for outcome in outcomes] + [None] * len(comparison.refusals)
    reasons = ["" if outcome.plan else outcome.verdict for outcome in outcomes]
    reasons += comparison.refusals.values()
    names = [METHODS[method].split(" (")[0] for method in (*comparison.outcomes, *comparison.refusals)]
    goals = _objective_plot(outcomes[0].study, {"": figures}) if outcomes else []
    plots = _filled([*goals, Plot("Cost", _cost_bars(figures))])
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
    return Chart(title, "", set_names(simulation), plots)


def _cost_bars(figures: Sequence[Figures | None]) -> list[Series]:
    bars = [Series(name, _each(figures, part), colour, "bar") for part, (name, colour) in COST_PARTS.items()]
    return [bar for bar in bars if any(value > 0 for value in bar.values)]


def _objective_plot(study: Study, figures: dict[str, list[Any]]) -> list[Plot]:
    """For the goals that the other plots do not already show."""
    objective = study.settings.objective
    title = OBJECTIVES[objective].split(" ", 1)[1].capitalize()
    if objective == "center" and study.on_map:
        title += " (m)" if study.settings.trip_measure == "distance" else " (s)"
    return [Plot(title, _lines(figures, "objective"))] if objective in ("center", "coverage") else []


def _lines(figures: dict[str, list[Any]], part: str) -> list[Series]:
    return [Series("", _each(each, part), colour) for colour, each in enumerate(figures.values())]


def _filled(plots: list[Plot]) -> list[Plot]:
    """Without those that are zero throughout, such as the cost where nothing has one."""
    return [p for p in plots if any(value > 0 for line in p.series for value in line.values)] or plots[:1]


def _each(figures: Sequence[Figures | None], part: str) -> list[float]:
    return [getattr(each, part, nan) for each in figures]


def _slots(values: Sequence[Any]) -> list[str]:
    return [str(value) for value in values]
