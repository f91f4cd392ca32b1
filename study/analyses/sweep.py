"""A study solved under each value of one or two settings."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import nan, sqrt
from typing import Any

import pandas as pd

from study.analyses.advice import advice
from study.analyses.analysis import Analysis
from study.scenario import HEADLINES, Scenario, figures_table, shared_notes
from study.settings import find_setting
from study.study import Study
from study.wording import listing, omissions, some, table_text


@dataclass(frozen=True, eq=False)
class Point:
    values: tuple[Any, ...]  # one for each varied name, as given
    scenario: Scenario
    out_of_reach: float | None = None  # the share of customers beyond the radius of every open site


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Analysis):
    """`points` holds the combinations that are finished, in the order asked for."""

    study: Study
    vary: Mapping[str, tuple[Any, ...]]
    points: tuple[Point, ...] = ()
    complete: bool = False
    notes: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.vary)

    @property
    def columns(self) -> list[str]:
        """The varied settings' columns in the table, where `objective` is taken by the result."""
        return ["varied_objective" if name == "objective" else name for name in self.names]

    @property
    def scenarios(self) -> list[Scenario]:
        return [point.scenario for point in self.points]

    def with_scenarios(self, scenarios: list[Scenario]) -> "Sweep":
        """The same points with their plans measured again."""
        if scenarios == self.scenarios:
            return self
        points = tuple(replace(p, scenario=each) for p, each in zip(self.points, scenarios, strict=True))
        return replace(self, points=points, notes=shared_notes(scenarios))

    def label(self, name: str) -> str:
        """A varied setting in a planner's words."""
        return "Weights" if name == "weights" else find_setting(name).label

    def routing_estimates(self) -> list[float]:
        """Arslan's estimate of each point's routing cost, or NaN where the radius is not varied.

        Routing cost goes with the square root of the share of customers out of reach. The curve is anchored
        at the plan that leaves most out of reach, which is the one with radius 0 if that was solved.
        """
        if "radius" not in self.names:
            return [nan] * len(self.points)
        at = self.names.index("radius")
        series = [point.values[:at] + point.values[at + 1 :] for point in self.points]
        anchors: dict[tuple[Any, ...], tuple[float, float]] = {}
        for key, point in zip(series, self.points, strict=True):
            if (
                point.scenario.figures
                and point.out_of_reach
                and point.out_of_reach > anchors.get(key, [0])[0]
            ):
                anchors[key] = point.out_of_reach, point.scenario.figures.routing_cost
        return [
            anchors[key][1] * sqrt(point.out_of_reach / anchors[key][0])
            if key in anchors and point.out_of_reach is not None
            else nan
            for key, point in zip(series, self.points, strict=True)
        ]

    def table(self) -> pd.DataFrame:
        """A row for each point: the varied settings, the status, the figures, and why there is no plan."""
        if not self.points:
            return pd.DataFrame(columns=[*self.columns, *HEADLINES])
        rows = [dict(zip(self.columns, p.values, strict=True)) | p.scenario.row() for p in self.points]
        table = figures_table(rows)
        if "radius" in self.names:
            table.insert(table.columns.get_loc("open_sites"), "routing_estimate", self.routing_estimates())
        return table

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"sweep": self.table()}

    def summary(self) -> str:
        scenarios = self.scenarios
        failures: defaultdict[str, list[str]] = defaultdict(list)
        for scenario in scenarios:
            failures[scenario.reason].append(f"({scenario.name})" if len(self.names) > 1 else scenario.name)
        reasons = [f"{some(names, 4)}: {reason}" for reason, names in failures.items() if reason]
        left_out = max((scenario.left_out for scenario in reversed(scenarios)), key=len, default=())
        ending = advice(self) if self.complete else "Stopped early: these are the points that had finished."
        return "\n".join(
            [
                table_text(self.table()[[*self.columns, *HEADLINES]]),
                *listing("No plan:", reasons),
                *omissions(self.study, left_out, self.notes),
                *([f"\n{ending}"] if ending else []),
            ]
        )
