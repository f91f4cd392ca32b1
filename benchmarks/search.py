"""The default search on the published instances: python -m benchmarks.search [TABLE ...]"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from statistics import fmean
from threading import Event

import click

from benchmarks.data import DATA
from benchmarks.published import location_or_routing, results, with_five_sizes
from engine.instances import read_instance
from engine.problem import Problem
from engine.run import Effort, Update
from engine.solve import solve

TABLE_11 = {0: 753.03, 10: 732.99, 20: 618.16, 30: 476.82, 40: 291.18, 50: 200.00}


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    published: float  # infinite where there is no plan
    tolerance: float
    group: str = "all"
    lower_bound: float = 0.0


@dataclass(frozen=True)
class Score:
    case: Case
    found: float
    seconds: float

    @property
    def met(self) -> bool:
        if self.case.published == inf:
            return self.found == inf
        return self.found <= self.case.published + self.case.tolerance

    @property
    def gap(self) -> float:
        """In per cent; 0 where the published figure is 0 or infinite and is met."""
        if 0 < self.case.published < inf:
            return 100 * (self.found / self.case.published - 1)
        return 0 if self.met else inf


def location_routing(*families: str) -> Iterator[Case]:
    for row in results("location_routing"):
        if row["instance"].startswith(families):
            yield Case(row["instance"], _instance(row), float(row["best_known"]), tolerance=0.01)


def arslan() -> Iterator[Case]:
    for row in results("location_or_routing"):
        feasible = row["outcome"] != "INFEASIBLE"
        published, bound = (float(row[key]) if feasible else inf for key in ("objective", "lower_bound"))
        name = f"{row['index']} {row['instance']}"
        yield Case(name, location_or_routing(row), published, 0.001, row["outcome"], bound)


def table_11() -> Iterator[Case]:
    row = {"instance": "akca/r40x5a-2", "capacitated": "False", "max_sites": "", "max_route_length": "150"}
    row |= {"w_sites": "1", "w_routing": "1", "w_access": "0"}
    for radius, published in TABLE_11.items():
        yield Case(f"radius {radius}", location_or_routing(row | {"radius": str(radius)}), published, 0.01)


def sizing() -> Iterator[Case]:
    for row in results("sizing"):
        tolerance = 1 if row["instance"].startswith("prodhon") else 0.01
        yield Case(row["instance"], with_five_sizes(_instance(row)), float(row["published"]), tolerance)


def _instance(row: dict[str, str]) -> Problem:
    return read_instance(DATA / "instances" / row["instance"]).problem


TABLES: dict[str, tuple[float, Callable[[], Iterator[Case]]]] = {
    "akca": (2, lambda: location_routing("akca")),
    "table-11": (2, table_11),
    "prodhon": (10, lambda: location_routing("prodhon")),
    "barreto-tuzun": (10, lambda: location_routing("barreto", "tuzun")),
    "schneider": (30, lambda: location_routing("schneider")),
    "location-or-routing": (2, arslan),
    "sizing": (10, sizing),
}


def score(case: Case, effort: Effort, stop_when_met: bool) -> Score:
    stop = Event()

    def watch(update: Update) -> None:
        best = update.best.evaluation if update.best else None
        if stop_when_met and best and Score(case, best.objective, 0).met:
            stop.set()

    result = solve(case.problem, effort, on_update=watch, stop=stop)
    return Score(case, result.evaluation.objective if result.evaluation else inf, result.seconds)


def summary(scores: list[Score]) -> str:
    gaps = [score.gap for score in scores]
    beaten = sum(score.found < score.case.published - score.case.tolerance for score in scores)
    unsound = sum(score.found < score.case.lower_bound - score.case.tolerance for score in scores)
    return (
        f"{sum(score.met for score in scores)} of {len(scores)} met, {beaten} of them beaten; "
        f"gap mean {fmean(gaps):.3f}%, worst {max(gaps):.3f}%; {unsound} below a lower bound"
    )


@click.command()
@click.argument("tables", nargs=-1, type=click.Choice(list(TABLES)))
@click.option("--seed", default=0)
@click.option("--threads", default=2)
@click.option("--stop-when-met", is_flag=True, help="Quicker, but then a published figure is seldom beaten.")
def main(tables: tuple[str, ...], seed: int, threads: int, stop_when_met: bool) -> None:
    """Solve every instance once with the same settings, and compare with the published figures."""
    for table in tables or TABLES:
        seconds, cases = TABLES[table]
        groups: dict[str, list[Score]] = {}
        for case in cases():
            scored = score(case, Effort(seconds, seed=seed, threads=threads), stop_when_met)
            groups.setdefault(case.group, []).append(scored)
            figures = (
                f"{scored.found:14.3f} {case.published:14.3f} {scored.gap:8.3f}% {scored.seconds:5.1f} s"
            )
            click.echo(f"  {case.name:36} {figures}{'' if scored.met else '  missed'}")
        for group, scores in groups.items():
            click.echo(f"{table} ({group}) at {seconds} s: {summary(scores)}")


if __name__ == "__main__":
    main()
