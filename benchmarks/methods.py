"""The published heuristics beside their papers' figures, and all methods beside each other.

    python -m benchmarks.methods [nested] [br-ils] [screening] [side-by-side]

Every run has one thread and seed 0. All but the exact method end by their own rule or an iteration limit, so
their costs do not depend on the machine's speed. Times are CPU seconds.
"""

import argparse
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import nan
from statistics import correlation, fmean

import numpy as np

from benchmarks import recipes
from benchmarks.data import DATA
from benchmarks.published import results, with_five_sizes
from engine.instances import read_instance
from engine.methods.heuristic import Course
from engine.methods.screening import shaped_routes
from engine.problem import Problem
from engine.run import Effort, Run, all_cores
from engine.solve import solve

Row = Sequence[str]
Map = Callable[[Callable, Iterable], Iterator]

SEARCH_ITERATIONS = 100_000
EXACT_SECONDS = 10
CAPACITIES = (200, 300, 500, 1000)
CAPSHAW = {  # Table 4.2, by number of customers and capacity
    25: (0.9951, 0.9888, 0.9735, 0.8467),
    50: (0.9956, 0.9934, 0.9879, 0.9160),
    100: (0.9976, 0.9977, 0.9964, 0.9726),
}
ESTIMATES = ("nested-1", "nested-2", "nested-3", "nested-4", "nested")
METHODS = ("search", "exact", "sequential", "savings", *ESTIMATES, "br-ils", "screening")
SIDE_BY_SIDE = (
    "akca/r40x5a-1",
    "barreto/coordChrist100.dat",
    "prodhon/coord50-5-1.dat",
    "prodhon/coord100-10-1.dat",
    "tuzun/coordP111212.dat",
)


@dataclass(frozen=True)
class Measured:
    cost: float
    sites: float
    seconds: float
    bound: float | None = None


def measure(problem: Problem, method: str, iterations: int | None = None) -> Measured:
    started = time.process_time()
    effort = Effort(EXACT_SECONDS if method == "exact" else None, iterations, threads=1)
    result = solve(problem, effort, method=method)
    seconds = time.process_time() - started
    if result.evaluation is None:
        return Measured(nan, nan, seconds)
    return Measured(result.evaluation.objective, len(result.evaluation.sites), seconds, result.bound)


def nested(each: Map, options: argparse.Namespace) -> Iterator[Row]:
    """The paper's sequential method is where `nested` starts: its first iteration."""
    yield "Customers, limits", "Sites: start", "nested", "sequential", "Saving on start", "on sequential", "s"
    sets, formats, figures = recipes.NAGY_SALHI_SETS, (".3g", ".3g", ".3g", ".1%", ".1%", ".1f"), []
    for name, row in zip(sets, each(partial(_nested_case, options), sets), strict=True):
        figures.append(row)
        yield name, *map(format, row, formats)
    yield "Mean", *map(format, np.mean(figures, axis=0), formats)


def _nested_case(options: argparse.Namespace, name: str) -> tuple[float, ...]:
    problem, method = recipes.nagy_salhi(name, options.site_cost), ESTIMATES[options.estimate - 1]
    start, end = measure(problem, method, 1), measure(problem, method)
    sequential = measure(problem, "sequential", SEARCH_ITERATIONS)
    savings = (1 - end.cost / other.cost for other in (start, sequential))
    return start.sites, end.sites, sequential.sites, *savings, end.seconds


def br_ils(each: Map, options: argparse.Namespace) -> Iterator[Row]:
    yield "Instances", "Count", "Mean above published", "Worst", "Met or beaten", "s"
    rows = results("sizing")
    runs = list(each(partial(_sized_case, options.br_ils_iterations), [row["instance"] for row in rows]))
    gaps = np.array([run.cost / float(row["published"]) - 1 for run, row in zip(runs, rows, strict=True)])
    for prefix in ("akca", "prodhon", ""):
        chosen = np.array([row["instance"].startswith(prefix) for row in rows])
        seconds = np.array([run.seconds for run in runs])[chosen].mean()
        met = (gaps[chosen] < 3e-5).sum()  # the published totals are rounded
        figures = chosen.sum(), gaps[chosen].mean(), gaps[chosen].max(), met, seconds
        yield prefix.title() or "All", *map(format, figures, ("d", ".2%", ".2%", "d", ".1f"))


def _sized_case(iterations: int | None, name: str) -> Measured:
    return measure(with_five_sizes(_instance(name)), "br-ils", iterations)


def screening(each: Map, options: argparse.Namespace) -> Iterator[Row]:
    """Five problems to a cell, as in Capshaw. His figure is in brackets."""
    yield "Customers", *(f"Capacity {capacity}" for capacity in CAPACITIES), "Best site among the four"
    for customers, published in CAPSHAW.items():
        cells = [list(each(_radial_and_routed, product([customers], [q], range(5)))) for q in CAPACITIES]
        ours = [fmean(correlation(*costs) for costs in cell) for cell in cells]
        found = [np.argmin(routed) in np.argsort(radial)[:4] for cell in cells for radial, routed in cell]
        pairs = (f"{own:.4f} ({his:.4f})" for own, his in zip(ours, published, strict=True))
        yield str(customers), *pairs, f"{sum(found)} of {len(found)}"


def _radial_and_routed(case: tuple[int, float, int]) -> tuple[list[float], list[float]]:
    course = Course(Run(recipes.capshaw(*case), Effort()))
    routed = [shaped_routes(course, site).rank[1] for site in np.eye(len(course.model.usable), dtype=bool)]
    return course.model.prices.sum(axis=0).tolist(), routed


def side_by_side(each: Map, options: argparse.Namespace) -> Iterator[Row]:
    """Cost above the best known, and the mean time."""
    best = {row["instance"]: float(row["best_known"]) for row in results("location_routing")}
    yield "Method", *(name.split("/")[1].removesuffix(".dat") for name in SIDE_BY_SIDE), "Mean", "s"
    runs = each(_method_case, product(METHODS, SIDE_BY_SIDE))
    for method in METHODS:
        row = {name: next(runs) for name in SIDE_BY_SIDE}
        gaps = [run.cost / best[name] - 1 for name, run in row.items()]
        seconds = fmean(run.seconds for run in row.values())
        yield f"`{method}`", *(f"{gap:z.1%}" for gap in (*gaps, fmean(gaps))), f"{seconds:.1f}"
        if method == "exact":
            gaps = [(run.bound or 0) / best[name] - 1 for name, run in row.items()]
            yield "its lower bound", *(f"{gap:z.1%}" for gap in (*gaps, fmean(gaps))), ""


def _method_case(case: tuple[str, str]) -> Measured:
    method, name = case
    return measure(_instance(name), method, SEARCH_ITERATIONS)


def _instance(name: str) -> Problem:
    return read_instance(DATA / "instances" / name).problem


TABLES = {"nested": nested, "br-ils": br_ils, "screening": screening, "side-by-side": side_by_side}


def _warm_up() -> None:
    for method in ("sequential", "nested", "exact"):
        measure(recipes.capshaw(10, 200, 0), method, 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"{', '.join(TABLES)} (all)")
    parser.add_argument("--estimate", type=int, choices=range(1, 6), default=5, help="nested's (5)")
    parser.add_argument("--site-cost", type=float, default=100, help="for the nested table (100)")
    parser.add_argument("--br-ils-iterations", type=int, help="for the br-ils table (the paper's 7,100)")
    parser.add_argument("--processes", type=int, default=all_cores())
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"there is no table {', '.join(unknown)}")
    with ProcessPoolExecutor(options.processes, initializer=_warm_up) as pool:
        for name in options.tables or TABLES:
            print(f"\n{name}\n")
            for number, row in enumerate(TABLES[name](pool.map, options)):
                print(f"| {' | '.join(row)} |", flush=True)
                if number == 0:
                    print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
