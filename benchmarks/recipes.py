"""Seeded problems after the recipes of papers whose own instances were never published."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from engine.problem import Customer, Distances, Problem, Site, VehicleType

Points = NDArray[np.float64]

# Whether customers are clustered, the vehicle's capacity, and the longest route with its drops.
NAGY_SALHI_SETS = {
    "spread, tight": (False, 100, 90),
    "clustered, tight": (True, 100, 90),
    "clustered, tighter": (True, 70, 75),
    "spread, loose": (False, 600, inf),
    "spread, tighter": (False, 70, 75),
}


def nagy_salhi(name: str, site_cost: float, customers: int = 400) -> Problem:
    """Like theirs: a candidate at every customer, two sets of five clustered, and one with loose limits."""
    clustered, capacity, limit = NAGY_SALHI_SETS[name]
    random = np.random.default_rng(list(NAGY_SALHI_SETS).index(name))
    points = random.uniform(0, 100, (customers, 2))
    if clustered:
        points = points[random.integers(30, size=customers)] + random.normal(0, 4, points.shape)
    vehicle = VehicleType(capacity=capacity, max_duration=limit)
    return _on_a_plane(points, points, random.integers(1, 31, customers), site_cost, vehicle, drop=5)


def capshaw(customers: int, capacity: float, seed: int) -> Problem:
    """Ten candidates for one depot in a square of 100, with demands of 50 give or take 15."""
    random = np.random.default_rng([customers, seed])
    sites, points = random.uniform(0, 100, (10, 2)), random.uniform(0, 100, (customers, 2))
    demands = random.normal(50, 15, customers).clip(min=1)
    return _on_a_plane(sites, points, demands, 0, VehicleType(capacity=capacity), max_sites=1)


def _on_a_plane(
    sites: Points,
    customers: Points,
    demands: NDArray,
    site_cost: float,
    vehicle: VehicleType,
    drop: float = 0,
    max_sites: int | None = None,
) -> Problem:
    distance = np.hypot(*(axis[:, None] - axis for axis in np.vstack([sites, customers]).T))
    access = distance[len(sites) :, : len(sites)]
    return Problem(
        customers=tuple(Customer(f"C{i}", float(demand), drop) for i, demand in enumerate(demands, 1)),
        sites=tuple(Site(f"S{i}", site_cost) for i in range(1, len(sites) + 1)),
        access=Distances(access, access),
        travel=Distances(distance, distance),
        vehicles=(vehicle,),
        max_sites=max_sites,
    )
