"""Small studies for tests: one from a table of distances, and one on a map."""

import numpy as np

from geo.layers import layer_from_points
from study.loading.arrays import study_from_arrays
from study.study import StraightLine, Study

QUICK = {"iterations": 1_000, "threads": 1}


def plane_study(sites, customers, **options):
    """Straight lines between (x, y) points, in the plane's own unit."""
    points = np.array([*sites, *customers], dtype=float)
    distance = np.hypot(*(axis[:, None] - axis for axis in points.T))
    return study_from_arrays(distance, len(sites), **QUICK | options)


def random_study(seed=0, customers=20, sites=4, **options):
    random = np.random.default_rng(seed)
    figures = {"demand": random.integers(1, 6, customers), "cost": 40, "vehicle_capacity": 20}
    places = (random.uniform(0, 100, (count, 2)) for count in (sites, customers))
    return plane_study(*places, **figures | options)


def line_study(**options):
    """Sites at 0 and 100, with two customers near each."""
    places = [(0, 0), (100, 0)], [(3, 0), (10, 0), (90, 0), (96, 0)]
    return plane_study(*places, **{"cost": 10, "demand": [1, 2, 3, 4]} | options)


def map_study(**settings):
    """On the equator, where 0.001° is 111 m."""
    customers = layer_from_points("customers", [0.001, 0.004, 0.019], [0, 0, 0], demand=[1, 2, 3])
    sites = layer_from_points("sites", [0, 0.02], [0, 0], cost=[1, 2], capacity=[10, 20])
    return Study(customers, sites, StraightLine()).changed(**QUICK | settings)
