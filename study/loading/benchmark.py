"""A published benchmark instance as a study, so that it can be drawn, swept and saved like any other."""

from dataclasses import replace
from math import isfinite
from pathlib import Path

import numpy as np

from engine.instances import read_instance
from geo.errors import InputError
from geo.layers import Matrix, layer_from_points
from study.study import Benchmark, Study

# The plane is taken as this projection, so GIS files hold the instance's own x and y.
PLANE = "EPSG:3857"
METRES_PER_DEGREE = 6_378_137 * np.pi / 180


def read_benchmark(path: Path | str, scale_to: float | None = None) -> Study:
    if scale_to is not None and not (scale_to > 0 and isfinite(scale_to)):
        raise InputError(f"An instance is scaled to a distance above 0, such as 100, not {scale_to:g}.")
    instance = read_instance(Path(path), scale_to)
    problem, points, first = instance.problem, instance.points, len(instance.problem.sites)
    assert problem.travel is not None
    x, y = points.T / METRES_PER_DEGREE
    lon, lat = x, np.degrees(np.arctan(np.sinh(np.radians(y))))
    site_ids, customer_ids = list(problem.site_index), list(problem.customer_index)
    costs, capacities = zip(*((site.cost, site.capacity) for site in problem.sites), strict=True)
    sites = layer_from_points(
        "sites", lon[:first], lat[:first], ids=site_ids, cost=costs, capacity=capacities
    )
    customers = layer_from_points(
        "customers", lon[first:], lat[first:], ids=customer_ids, demand=problem.demands
    )
    ids, distance = (*site_ids, *customer_ids), np.asarray(problem.travel.distance, dtype=float)
    scale = float(np.hypot(*(points - points[0]).T).max() / (distance[0].max() or 1))
    travel = Benchmark(
        Matrix(ids, ids, distance), problem.vehicles[0].capacity, problem.vehicles[0].cost, scale
    )
    customers, sites = (replace(layer, crs=PLANE) for layer in (customers, sites))
    return Study(customers, sites, travel, title=Path(path).stem, sources=(str(Path(path).resolve()),))
