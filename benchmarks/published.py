"""The problems behind the published result tables."""

import csv
from collections.abc import Mapping
from dataclasses import replace
from math import inf
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from benchmarks.data import DATA
from engine.instances import read_instance
from engine.problem import Customer, Distances, Problem, Site, Size, Weights

# The options for `san_francisco`, and the answer that PySAL's spopt gives.
SAN_FRANCISCO: dict[str, tuple[dict[str, Any], float]] = {
    "Fewest sites within 5,000 m": ({"objective": "sites", "radius": 5000}, 8),
    "Fewest sites within 8,000 m": ({"objective": "sites", "radius": 8000}, 3),
    "The same with two required": (
        {"objective": "sites", "radius": 8000, "required": ("Store_3", "Store_7")},
        4,
    ),
    "Most people within 5,000 m of 4 sites": (
        {"objective": "coverage", "radius": 5000, "max_sites": 4},
        875_247,
    ),
    "Least person-metres to 4 sites": (
        {"max_sites": 4, "weights": Weights(0, 0, 1), "access_by_demand": True},
        2_848_268_129.71,
    ),
    "Shortest worst trip to 4 sites": ({"objective": "center", "max_sites": 4}, 7403.06),
}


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


def san_francisco(
    data: Path = DATA, radius: float = inf, required: tuple[str, ...] = (), **options: Any
) -> Problem:
    """205 census tracts and 16 stores, with road distances and no vehicles."""
    path = data / "layers/san_francisco/SF_network_distance_candidateStore_16_censusTract_205_new.csv"
    rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    people = {row["DestinationName"]: float(row["demand"]) for row in rows}
    stores = sorted({row["name"] for row in rows})
    metres = {(row["DestinationName"], row["name"]): float(row["distance"]) for row in rows}
    distance = np.array([[metres[tract, store] for store in stores] for tract in people])
    return Problem(
        tuple(Customer(*tract) for tract in people.items()),
        tuple(Site(s, radius=radius, status="required" if s in required else "candidate") for s in stores),
        Distances(distance, distance),
        **options,
    )
