"""The problems behind the published result tables."""

import csv
from collections.abc import Mapping
from dataclasses import replace
from math import inf
from pathlib import Path
from statistics import fmean

from benchmarks.data import DATA
from engine.instances import read_instance
from engine.problem import Problem, Size, Weights


def results(table: str, data: Path = DATA) -> list[dict[str, str]]:
    return list(csv.DictReader((data / "results" / f"{table}.csv").read_text(encoding="utf-8").splitlines()))


def location_or_routing(row: Mapping[str, str], data: Path = DATA) -> Problem:
    """The problem of one row of Arslan's results."""
    problem = read_instance(data / "instances" / row["instance"], scale_to=100).problem
    capacitated = row["capacitated"] == "True"
    return replace(
        problem,
        sites=tuple(
            replace(site, radius=float(row["radius"]), sizes=site.sizes if capacitated else (Size(inf),))
            for site in problem.sites
        ),
        vehicles=(replace(problem.vehicles[0], cost=0, max_length=float(row["max_route_length"])),),
        weights=Weights(*(float(row[name]) for name in ("w_sites", "w_routing", "w_access"))),
        max_sites=int(row["max_sites"]) if row["max_sites"] else None,
    )


def with_five_sizes(problem: Problem) -> Problem:
    """Tordecilla's sizes: half to one and a half times each site's capacity."""
    mean_cost = fmean(site.cost for site in problem.sites)
    shares = (0.5, 0.75, 1, 1.25, 1.5)
    return replace(
        problem,
        sites=tuple(
            replace(
                site,
                sizes=tuple(Size(share * site.capacity, (share - 1) / 2 * mean_cost) for share in shares),
            )
            for site in problem.sites
        ),
    )
