"""How two plans differ."""

from dataclasses import dataclass
from math import inf

import pandas as pd

from engine.plan import Plan
from study.analyses.analysis import Analysis
from study.arguments import expect
from study.names import names_in
from study.outcome import Outcome
from study.same_points import same_points
from study.scenario import FIGURES, Scenario, rechecked, shared_notes
from study.settings import SETTINGS
from study.study import Study
from study.wording import counted, listing, some, table_text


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


def _services(scenario: Scenario) -> dict[str, tuple[str, str]]:
    plan = scenario.plan or Plan()
    return (
        dict.fromkeys(scenario.study.layers()[0].ids, ("unserved", ""))
        | {customer: ("covered", site) for customer, site in plan.covered.items()}
        | {stop: ("visited", route.site) for route in plan.routes for stop in route.stops}
    )
