"""A plan kept with the study that made it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import inf

import pandas as pd

from engine.errors import ProblemError
from engine.plan import Plan
from engine.result import Obstacle, Status
from geo.errors import InputError
from geo.progress import Progress, quietly
from study.demand import DEMAND_COLUMNS, Demand
from study.outcome import VERDICTS, Figures, Origin, Outcome, verdict_of
from study.prepared import Prepared
from study.restoring import restore
from study.study import Study
from study.wording import counted, listing, obstacle_lines, some, table_text

FIGURES = tuple(field.name for field in fields(Figures)) + DEMAND_COLUMNS
HEADLINES = (
    "status",
    "objective",
    "total_cost",
    "sites",
    "vehicles",
    "covered_share",
    "covered_demand_share",
)


@dataclass(frozen=True, eq=False)
class Scenario:
    """Light enough to keep by the hundred: it holds no matrices."""

    name: str
    study: Study
    status: Status
    plan: Plan | None = None
    figures: Figures | None = None
    bound: float | None = None
    obstacles: tuple[Obstacle, ...] = ()
    left_out: tuple[Obstacle, ...] = ()
    origin: Origin = "solver"
    notes: tuple[str, ...] | None = None  # None where an earlier version measured the plan
    earlier: Figures | None = None

    @classmethod
    def of(cls, outcome: Outcome, name: str = "", notes: tuple[str, ...] | None = None) -> "Scenario":
        """`notes` spares working out the outcome's own."""
        found = outcome.status, outcome.plan, outcome.figures, outcome.result.bound, outcome.obstacles
        history = outcome.origin, outcome.notes if notes is None else notes, outcome.earlier
        return cls(name, outcome.study, *found, outcome.prepared.left_out, *history)

    def restore(self, progress: Progress = quietly, reuse: Prepared | None = None) -> Outcome:
        """The full result, without solving. Where its figures come out otherwise now, a note says so."""
        return restore(self, progress, reuse)

    @cached_property
    def demand(self) -> Demand | None:
        return Demand.of(self.plan, self.study.layers()[0]) if self.plan else None

    @property
    def verdict(self) -> str:
        return verdict_of(self.status, self.plan is not None, self.origin, self.earlier is not None)

    def __repr__(self) -> str:
        objective = f", objective {self.figures.objective:.10g}" if self.figures else ""
        return f"<Scenario {self.name!r}: {self.status}{objective}>"

    def row(self) -> dict[str, object]:
        """The status, the figures, and the reason where there is no plan, for a table."""
        figures = dict.fromkeys(FIGURES) | (vars(self.figures) if self.figures else {})
        figures |= self.demand.row() if self.demand else {}
        if not self.study.timed:
            figures["duration"] = None
        sites = " ".join(self.plan.sites) if self.plan else ""
        return {"status": self.status, **figures, "open_sites": sites, "reason": self.reason}

    @cached_property
    def reason(self) -> str:
        """Why there is no plan, in one line."""
        if self.plan or not self.obstacles:
            return "" if self.plan else f"{VERDICTS[self.status]}."
        first, others = self.obstacles[0], len(self.obstacles) - 1
        more = (
            f" There {'is' if others == 1 else 'are'} {counted(others, 'other obstacle')}." if others else ""
        )
        return obstacle_lines([first], self.study)[0] + more


def rechecked(scenarios: Iterable[Scenario], progress: Progress = quietly) -> list[Scenario]:
    """Measure again what an earlier version measured, so that no old figure or proof passes as true."""
    checked, reuse = [], None
    for scenario in scenarios:
        if scenario.notes is None:
            try:
                outcome = scenario.restore(progress, reuse)
                scenario, reuse = Scenario.of(outcome, scenario.name), outcome.prepared
            except (InputError, ProblemError) as error:
                scenario = _unmeasured(scenario, str(error))
        checked.append(scenario)
    return checked


def _unmeasured(scenario: Scenario, why: str) -> Scenario:
    if scenario.plan is None:
        return replace(scenario, notes=())
    return Scenario(scenario.name, scenario.study, "unknown", obstacles=(Obstacle(why, ""),), notes=(why,))


def shared_notes(scenarios: Sequence[Scenario]) -> tuple[str, ...]:
    """Each note once. One that does not hold for all the scenarios names those that it is about."""
    owners: dict[str, list[str]] = {}
    for scenario in scenarios:
        for note in scenario.notes or ():
            owners.setdefault(note, []).append(scenario.name)
    return tuple(
        note if len(names) == len(scenarios) or not all(names) else f"{some(names, 3)}: {note}"
        for note, names in owners.items()
    )


def figures_table(rows: list[dict[str, object]]) -> pd.DataFrame:
    """Counts stay whole numbers beside the gaps of rows that have no plan."""
    kinds = {field.name: "Int64" if field.type == "int" else float for field in fields(Figures)}
    kinds |= dict.fromkeys(DEMAND_COLUMNS, float)
    table = pd.DataFrame(rows)
    last = [name for name in DEMAND_COLUMNS if name in table]  # scripts may count the columns before these
    table = table[[*table.columns.drop(last), *last]]
    return table.astype({name: kind for name, kind in kinds.items() if name in table})


def scenarios_text(scenarios: Sequence[Scenario]) -> str:
    """A line for each scenario."""
    if not scenarios:
        return "There are no scenarios."
    table = figures_table([{"name": scenario.name} | scenario.row() for scenario in scenarios])
    notes = listing("Notes:", shared_notes(scenarios), most=inf)
    return "\n".join([table_text(table[["name", *HEADLINES]]), *notes])
