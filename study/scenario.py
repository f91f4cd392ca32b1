"""A plan kept with the study that made it, and how two of them differ."""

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
from study.analyses.analysis import Analysis
from study.arguments import expect
from study.demand import DEMAND_COLUMNS, Demand
from study.names import names_in
from study.outcome import VERDICTS, Figures, Origin, Outcome, verdict_of
from study.prepared import Prepared
from study.restoring import restore
from study.same_points import same_points
from study.settings import SETTINGS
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


@dataclass(frozen=True, eq=False, repr=False)
class Difference(Analysis):
    """What changes from the first scenario to the second."""

    first: Scenario
    second: Scenario

    @property
    def study(self) -> Study:
        return self.second.study

    @property
    def notes(self) -> tuple[str, ...]:
        return shared_notes(self._sides)

    def table(self) -> pd.DataFrame:
        """Each figure in both, and its change."""
        rows = [side.row() for side in self._sides]
        first, second = (pd.Series([row[name] for name in FIGURES], dtype=float) for row in rows)
        table = pd.DataFrame({"figure": FIGURES, "first": first, "second": second})
        return table.assign(change=table["second"] - table["first"])

    def settings(self) -> pd.DataFrame:
        """The settings that differ."""
        both = [side.study.settings for side in self._sides]
        rows = [
            (SETTINGS[name].label, *(SETTINGS[name].show(getattr(settings, name)) for settings in both))
            for name in both[0].differences(both[1])
        ]
        return pd.DataFrame(rows, columns=["setting", "first", "second"])

    def sites(self) -> pd.DataFrame:
        """The sites that are `opened`, `closed` or `resized`."""
        return self.named_sites().drop(columns="name")

    def named_sites(self) -> pd.DataFrame:
        first, second = (side.plan.sites if side.plan else {} for side in self._sides)
        before, after = (names_in(side.study.sites) for side in self._sides)
        kept = same_points(self.first.study.sites, self.study.sites) & first.keys() & second.keys()
        rows = [(site, "closed", before[site]) for site in first if site not in kept]
        rows += [
            (site, "resized", after[site]) for site in first if site in kept and first[site] != second[site]
        ]
        rows += [(site, "opened", after[site]) for site in second if site not in kept]
        return pd.DataFrame(rows, columns=["site", "change", "name"])

    def customers(self) -> pd.DataFrame:
        """The customers who are served in another way or from another site."""
        first, second = (_services(side) for side in self._sides)
        absent = ("absent", "")
        sites = {"", *same_points(self.first.study.sites, self.study.sites)}
        rows = [
            (customer, *first.get(customer, absent), *second.get(customer, absent))
            for customer in first | second
            if first.get(customer) != second.get(customer) or first[customer][1] not in sites
        ]
        columns = ["customer", "first_service", "first_site", "second_service", "second_site"]
        return pd.DataFrame(rows, columns=columns)

    def tables(self) -> dict[str, pd.DataFrame]:
        parts = {"settings": self.settings(), "sites": self.sites(), "customers": self.customers()}
        return {"figures": self.table(), **parts}

    def summary(self) -> str:
        table = self.table().set_axis(
            ["", self.first.name or "first", self.second.name or "second", "change"], axis=1
        )
        settings = [f"{label}: {old} to {new}" for label, old, new in self.settings().itertuples(index=False)]
        sites = [
            f"{change}: {some(list(rows['name']))}" for change, rows in self.named_sites().groupby("change")
        ]
        moved = f"\nServed differently: {counted(len(self.customers()), 'customer')}."
        notes = listing("Notes:", self.notes, most=inf)
        return "\n".join(
            [table_text(table), *listing("Settings:", settings), *listing("Sites:", sites), moved, *notes]
        )

    @property
    def _sides(self) -> tuple[Scenario, Scenario]:
        return self.first, self.second


def compare_scenarios(first: Scenario | Outcome, second: Scenario | Outcome) -> Difference:
    """Two plans side by side: their figures, and the settings, sites and customers that change."""
    for side in (first, second):
        expect(side, Scenario | Outcome, "two outcomes or scenarios")
    sides = (Scenario.of(side) if isinstance(side, Outcome) else side for side in (first, second))
    return Difference(*rechecked(sides))


def scenarios_text(scenarios: Sequence[Scenario]) -> str:
    """A line for each scenario."""
    if not scenarios:
        return "There are no scenarios."
    table = figures_table([{"name": scenario.name} | scenario.row() for scenario in scenarios])
    notes = listing("Notes:", shared_notes(scenarios), most=inf)
    return "\n".join([table_text(table[["name", *HEADLINES]]), *notes])


def _services(scenario: Scenario) -> dict[str, tuple[str, str]]:
    plan = scenario.plan or Plan()
    return (
        dict.fromkeys(scenario.study.layers()[0].ids, ("unserved", ""))
        | {customer: ("covered", site) for customer, site in plan.covered.items()}
        | {stop: ("visited", route.site) for route in plan.routes for stop in route.stops}
    )
