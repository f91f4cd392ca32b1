"""What branch-and-price proves of the published rows: `python -m benchmarks.exact`.

Each row runs on one thread and is stored as it finishes, so the command can be interrupted and run again.
Rows that the store holds as proved, or as tried with at least this time limit, are skipped.
"""

import json
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from pathlib import Path
from statistics import median
from time import time

import click
import numpy as np

from benchmarks.data import DATA
from benchmarks.published import location_or_routing, results, with_five_sizes
from engine.instances import read_instance
from engine.problem import Distances, Problem
from engine.run import Effort
from engine.solve import solve

GROUPS = {
    "akca": "Akca, published OPTIMAL",
    "prodhon-20": "Prodhon, 20 customers",
    "infeasible": "Other rows published INFEASIBLE",
    "sizes": "Tordecilla, five sizes",
    "akca-open": "Akca, published TIME_LIMIT",
    "prodhon-large": "Prodhon, 50 to 200 customers",
}
# Table A5. The first is 0.013 above its plan's cost.
TORDECILLA = {"coord20-5-1": 51165.49, "coord20-5-2": 43426.36}


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    problem: partial[Problem]
    objective: float  # published; infinite where there is no plan
    bound: float
    rounding: float = 1e-3


def cases() -> Iterable[Case]:
    for row in results("location_or_routing"):
        objective, bound = (float(row[name] or inf) for name in ("objective", "lower_bound"))
        yield Case(row["index"], _group(row), partial(location_or_routing, row), objective, bound)
    for name, optimum in TORDECILLA.items():
        yield Case(name, "sizes", partial(_with_sizes, name), optimum, optimum, rounding=0.02)


def _group(row: dict[str, str]) -> str:
    if row["instance"].startswith("prodhon/coord20-"):
        return "prodhon-20"
    if row["outcome"] == "INFEASIBLE":
        return "infeasible"
    if row["instance"].startswith("prodhon"):
        return "prodhon-large"
    return "akca" if row["outcome"] == "OPTIMAL" else "akca-open"


def _with_sizes(name: str) -> Problem:
    """Table A5 does not round distances up, as the Prodhon format does."""
    instance = read_instance(DATA / "instances/prodhon" / f"{name}.dat")
    distance = 100 * np.hypot(*(axis[:, None] - axis for axis in instance.points.T))
    return with_five_sizes(replace(instance.problem, travel=Distances(distance, distance)))


def attempt(case: Case, limit: float, store: Path, last_start: float) -> None:
    if time() > last_start:
        return
    result = solve(case.problem(), Effort(time_limit=limit, threads=1), method="exact")
    record = {
        "name": case.name,
        "limit": limit,
        "status": result.status,
        "objective": result.evaluation and result.evaluation.objective,
        "bound": result.bound,
        "seconds": round(result.seconds, 2),
    }
    with store.open("a", encoding="utf-8") as file:
        file.write(json.dumps(record) + "\n")
    click.echo(f"{record} published {case.objective}", err=True)


def stored(store: Path) -> dict[str, dict]:
    """The last attempt at each row."""
    lines = store.read_text(encoding="utf-8").splitlines() if store.exists() else []
    return {record["name"]: record for record in map(json.loads, lines)}


def is_proved(record: dict) -> bool:
    return record["status"] in ("optimal", "infeasible")


def contradicts(case: Case, record: dict) -> bool:
    """Whether our bound is above the published plan, or our plan below the published bound."""
    bound = inf if record["status"] == "infeasible" else record["bound"] or 0
    objective = inf if record["objective"] is None else record["objective"]
    return bound > case.objective + case.rounding or objective < case.bound - case.rounding


def summary(records: dict[str, dict]) -> Iterable[str]:
    yield "| Rows | Count | Tried | Proved | Median s | Slowest proof s | Contradictions |"
    yield "|---|---|---|---|---|---|---|"
    for group, title in GROUPS.items():
        members = [case for case in cases() if case.group == group]
        tried = [(case, records[case.name]) for case in members if case.name in records]
        seconds = [record["seconds"] for _, record in tried if is_proved(record)]
        times = f"{median(seconds):.1f} | {max(seconds):.1f}" if seconds else "- | -"
        wrong = ", ".join(case.name for case, record in tried if contradicts(case, record))
        yield f"| {title} | {len(members)} | {len(tried)} | {len(seconds)} | {times} | {wrong or 'none'} |"


@click.command(help=__doc__)
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option("--limit", default=60.0, help="Seconds for each row.", show_default=True)
@click.option("--store", default="exact.jsonl", type=click.Path(path_type=Path), show_default=True)
@click.option("--at-once", default=2, help="Rows to run side by side.", show_default=True)
@click.option("--pause-after", default=inf, help="Start no more rows after so many seconds.")
def main(groups: tuple[str, ...], limit: float, store: Path, at_once: int, pause_after: float) -> None:
    records = stored(store)
    waiting = [
        case
        for case in cases()
        if case.group in (groups or GROUPS)
        and not ((record := records.get(case.name)) and (is_proved(record) or record["limit"] >= limit))
    ]
    with ProcessPoolExecutor(at_once) as pool:
        list(pool.map(partial(attempt, limit=limit, store=store, last_start=time() + pause_after), waiting))
    click.echo("\n".join(summary(stored(store))))


if __name__ == "__main__":
    main()
