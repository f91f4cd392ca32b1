"""What simulated days say about a plan's sites and their rivals."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, nan, sqrt
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.result import Obstacle
from study.analyses.analysis import Analysis
from study.names import names_in
from study.study import Study
from study.wording import counted, number, omissions, some, table_text

CONFIDENCE = 0.95
ALL_ALIKE = "Everyone orders every day, so all days are alike. Give a chance of ordering."
FOR_AVERAGE_DEMAND = "No plan serves everyone on one day, so the sites were chosen for average demand."
_SUMMARY = {
    "open_sites": "sites",
    "expected_cost": "expected",
    "margin": "±",
    "spread": "spread",
    "mean_vehicles": "vehicles",
    "most_vehicles": "most",
    "exceeded_share": "exceeded_share",
    "expected_rank": "rank",
    "everyone_rank": "everyone",
    "radial_rank": "radial",
}


class Day(NamedTuple):
    """One day under one set of sites. A day that cannot be served even over capacity costs NaN."""

    cost: float
    vehicles: int
    exceeded: bool  # it took more than a site's capacity, or more vehicles than there are


@dataclass(frozen=True, eq=False)
class SiteSet:
    sites: tuple[str, ...]
    radial_cost: float  # were each visit a trip out and back
    everyone_cost: float  # of the day on which everyone orders; infinite where that day cannot be served
    days: tuple[Day, ...] = ()

    @property
    def costs(self) -> np.ndarray:
        return np.array([day.cost for day in self.days], dtype=float)


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Analysis):
    """The first set is the plan's. Every set has seen the same days, in the same order."""

    study: Study
    sets: tuple[SiteSet, ...]
    orders: tuple[int, ...] = ()  # how many customers ordered on each day
    notes: tuple[str, ...] = ()
    left_out: tuple[Obstacle, ...] = ()
    complete: bool = False

    def table(self) -> pd.DataFrame:
        """A row for each set of sites. Margins are half of a 95% confidence interval."""
        table = pd.DataFrame([self._row(site_set) for site_set in self.sets])
        # A mean over the days that could be served flatters a set that fails on others.
        expected = table["expected_cost"].where(table["failed_share"] <= table["failed_share"].min(), inf)
        costs = {"expected": expected, "everyone": table["everyone_cost"], "radial": table["radial_cost"]}
        for name, cost in costs.items():
            table[f"{name}_rank"] = cost.round(9).rank(method="min").astype("Int64")
        return table.replace(inf, nan)

    def days_table(self) -> pd.DataFrame:
        rows = [
            (index, orders, " ".join(site_set.sites), *day)
            for site_set in self.sets
            for index, (orders, day) in enumerate(zip(self.orders, site_set.days, strict=True), start=1)
        ]
        return pd.DataFrame(rows, columns=["day", "orders", "open_sites", *Day._fields])

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"site_sets": self.table(), "days": self.days_table()}

    def verdict(self) -> str:
        """The plan's expected cost, and whether another set of sites beats it beyond doubt."""
        if len(self.orders) < 2:
            return "Too few days have been simulated to say anything."
        table = self.table()
        plan = table.iloc[0]
        if not (table["expected_cost"].any() or table["exceeded_share"].any() or plan.failed_share):
            return "Nothing has a cost and no capacity is ever exceeded, so it does not matter who orders."
        text = (
            f"Expected cost {number(plan.expected_cost)} ± {number(plan.margin)} a day "
            f"({CONFIDENCE:.0%} confidence, {counted(len(self.orders), 'day')}); "
            f"a capacity is exceeded on {plan.exceeded_share:.0%} of days."
        )
        if plan.failed_share:
            text += f" {plan.failed_share:.0%} of days could not be served at all, and are not in the mean."
        as_safe = (table["exceeded_share"] <= plan.exceeded_share) & (
            table["failed_share"] <= plan.failed_share
        )
        better = table[as_safe & (table["difference"] + table["difference_margin"] < -1e-9)]
        if better.empty:
            return text + (" No other set of sites is clearly cheaper and as safe." if len(table) > 1 else "")
        best = better.loc[better["difference"].idxmin()]
        saving = f"{number(-best.difference)} ± {number(best.difference_margin)}"
        return f"{text} Opening {some(self.site_names()[best.name])} would save {saving} a day."

    def site_names(self) -> list[list[str]]:
        """For each set."""
        names = names_in(self.study.sites)
        return [[names[site] for site in site_set.sites] for site_set in self.sets]

    def set_names(self) -> list[str]:
        """How each set of sites differs from the first, which is the plan's."""
        names = names_in(self.study.sites, short=True)
        own, *others = (each.sites for each in self.sets)

        def change(sites: Sequence[str]) -> str:
            added = ", ".join(names[site] for site in sites if site not in own)
            dropped = ", ".join(names[site] for site in own if site not in sites)
            if added:
                return f"{added} for {dropped}" if dropped else f"With {added}"
            return f"Without {dropped}" if dropped else "Other sizes"

        return ["This plan", *map(change, others)]

    def summary(self) -> str:
        table = self.table().assign(open_sites=self.set_names())[list(_SUMMARY)].rename(columns=_SUMMARY)
        key = f"This plan opens {some(self.site_names()[0])}.\n"
        key += "Ranks are by expected, everyone-orders and radial cost."
        stopped = [] if self.complete else ["Stopped early: these are the days that had finished."]
        return "\n".join(
            [
                self.verdict(),
                "",
                table_text(table),
                "",
                key,
                *stopped,
                *omissions(self.study, self.left_out, self.notes),
            ]
        )

    def _row(self, site_set: SiteSet) -> dict[str, object]:
        costs = pd.Series(site_set.costs)
        served = [day for day in site_set.days if not np.isnan(day.cost)]
        vehicles = pd.Series([day.vehicles for day in served], dtype=float)
        differences = costs - self.sets[0].costs
        return {
            "open_sites": " ".join(site_set.sites),
            "is_plan": site_set is self.sets[0],
            "days": len(costs),
            "expected_cost": costs.mean(),
            "margin": margin(costs),
            "ci_low": costs.mean() - margin(costs),
            "ci_high": costs.mean() + margin(costs),
            "spread": costs.std(),
            "cost_p05": costs.quantile(0.05),
            "cost_p95": costs.quantile(0.95),
            "difference": differences.mean(),
            "difference_margin": margin(differences),
            "mean_vehicles": vehicles.mean(),
            "vehicles_p95": vehicles.quantile(0.95, interpolation="higher"),
            "most_vehicles": vehicles.max(),
            "exceeded_share": _share([day.exceeded for day in site_set.days]),
            "failed_share": _share(costs.isna().tolist()),
            "everyone_cost": site_set.everyone_cost,
            "radial_cost": site_set.radial_cost,
        }


def margin(values: pd.Series) -> float:
    """Half the width of Student's confidence interval for the mean."""
    from scipy.special import stdtrit

    count = int(values.count())
    return float(stdtrit(count - 1, (1 + CONFIDENCE) / 2) * values.std() / sqrt(count)) if count > 1 else nan


def _share(flags: Sequence[bool]) -> float:
    return sum(flags) / len(flags) if flags else nan
