"""Methods side by side, above all joint planning against choosing sites first."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import isclose, nan
from threading import Event

import pandas as pd

from engine.errors import ProblemError
from geo.errors import InputError, Stopped
from geo.progress import Progress, quietly
from study.analyses.analysis import Analysis
from study.outcome import Figures, Outcome
from study.prepared import Prepared
from study.scenario import HEADLINES, Scenario, figures_table, shared_notes
from study.settings import METHODS, SETTINGS
from study.solving import ready, solve_study
from study.study import Study
from study.wording import listing, number, omissions, table_text

DEFAULT_METHODS = ("search", "sequential")
_SAVINGS = ("saving", "saving_share")
_SUMMARY = ["method", *HEADLINES, "gap_share", "seconds"]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Analysis):
    study: Study
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)  # by method, in the order run
    refusals: Mapping[str, str] = field(default_factory=dict)  # why a method does not take this study
    seconds: Mapping[str, float] = field(default_factory=dict)
    complete: bool = False
    outcomes: Mapping[str, Outcome] = field(default_factory=dict)  # in full, which a project does not keep

    @property
    def notes(self) -> tuple[str, ...]:
        return shared_notes(list(self.scenarios.values()))

    @property
    def best(self) -> float | None:
        """The best objective that any method reached."""
        reached = [each.figures.objective for each in self.scenarios.values() if each.figures]
        return (max if self.study.settings.objective == "coverage" else min)(reached, default=None)

    def adding(self, method: str, outcome: Outcome) -> "Comparison":
        return replace(
            self,
            scenarios={**self.scenarios, method: Scenario.of(outcome, plan_title(method, outcome.status))},
            seconds={**self.seconds, method: outcome.result.seconds},
            outcomes={**self.outcomes, method: outcome},
        )

    @property
    def saving(self) -> float | None:
        """How much less the joint plan costs than the sequential one.

        None without both, or where they differ in another objective, which then counts before cost.
        """
        joint, sequential = map(self._figures, DEFAULT_METHODS)
        if joint is None or sequential is None:
            return None
        comparable = self.study.settings.objective == "cost" or isclose(joint.objective, sequential.objective)
        return sequential.total_cost - joint.total_cost if comparable else None

    @property
    def saving_share(self) -> float | None:
        """The saving as a share of the sequential plan's cost."""
        sequential = self._figures("sequential")
        return (
            None if self.saving is None or sequential is None else self.saving / (sequential.total_cost or 1)
        )

    def table(self) -> pd.DataFrame:
        """A row for each method. `gap_share` is how far its objective is from the best of them.

        The joint search's row also has its saving on the sequential plan.
        """
        best = nan if self.best is None else self.best
        rows = [
            {"method": method}
            | each.row()
            | {"gap_share": abs(each.figures.objective - best) / (best or 1) if each.figures else nan}
            | {"bound": each.bound, "seconds": self.seconds[method]}
            | {name: getattr(self, name) if method == "search" else None for name in _SAVINGS}
            for method, each in self.scenarios.items()
        ]
        rows += [{"method": name, "status": "refused", "reason": why} for name, why in self.refusals.items()]
        table = figures_table(rows)
        columns = dict.fromkeys([*table.columns, *_SUMMARY, *_SAVINGS, "reason"])
        return table.reindex(columns=list(columns)).astype(dict.fromkeys(_SAVINGS, float))

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"methods": self.table()}

    def verdict(self) -> str:
        """What joint planning saves, in one sentence; empty without both plans."""
        if self.saving is None or self.saving_share is None:
            return ""
        if self.study.settings.no_vehicles:
            return "With no vehicles there are no routes, so planning them with the sites saves nothing."
        if abs(self.saving_share) < 1e-9:
            return "Choosing sites first costs the same here as planning sites and routes together."
        amount = f"{number(abs(self.saving))} ({abs(self.saving_share):.1%})"
        if self.saving > 0:
            return f"Planning sites and routes together saves {amount} against choosing sites first."
        return f"The joint plan costs {amount} more than the one that chose sites first."

    def summary(self) -> str:
        table = self.table()
        reasons = [f"{row.method}: {row.reason}" for row in table.itertuples() if row.reason]
        lines = [table_text(table[_SUMMARY]), *listing("No plan:", reasons)]
        left_out = next((each.left_out for each in self.scenarios.values()), ())
        lines += omissions(self.study, left_out, self.notes)
        stopped = "" if self.complete else "Stopped early: these are the methods that had finished."
        return "\n".join([*lines, "", *filter(None, (self.verdict(), stopped))]).rstrip()

    def _figures(self, method: str) -> Figures | None:
        return self.scenarios[method].figures if method in self.scenarios else None


def plan_title(method: str, status: str) -> str:
    """What to call a method's result. Setting out to prove is no proof."""
    if method != "exact":
        return METHODS[method]
    return "Exact method, not proved" if status == "feasible" else "Exact method"


def compare_methods(
    study: Study | Prepared,
    methods: Sequence[str] = DEFAULT_METHODS,
    *,
    scheduler: str | None = None,
    progress: Progress = quietly,
    on_update: Callable[[Comparison], None] | None = None,
    stop: Event | None = None,
) -> Comparison:
    """Solve with each method in turn, each with the study's own limits and none helped by another.

    As text, `methods` holds names between commas, or `all`.
    """
    if isinstance(methods, str):
        methods = list(METHODS) if methods == "all" else methods.split(",")
    methods = list(dict.fromkeys(SETTINGS["method"].read(method) for method in methods))
    if not methods:
        raise InputError("Name the methods to compare, such as search and sequential.")
    stop = stop or Event()
    if isinstance(study, Study) and "nested" in methods:  # or a note would call its estimate unused
        study = study.changed(method="nested")
    prepared = ready(study, progress, stop)
    comparison = Comparison(prepared.study)
    for index, method in enumerate(methods):

        def report(stage: str, fraction: float | None, index: int = index, method: str = method) -> None:
            progress(f"{plan_title(method, '')}: {stage}", (index + (fraction or 0)) / len(methods))

        try:
            with_method = replace(prepared, study=prepared.study.changed(method=method))
            outcome = solve_study(with_method, scheduler=scheduler, progress=report, stop=stop)
        except Stopped:
            return comparison
        except ProblemError as error:
            comparison = replace(comparison, refusals={**comparison.refusals, method: str(error)})
        else:
            if stop.is_set():  # a method that was cut short would be compared unfairly
                return comparison
            comparison = comparison.adding(method, outcome)
        if on_update:
            on_update(comparison)
    return replace(comparison, complete=True)
