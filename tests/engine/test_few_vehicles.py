"""Where vehicles are few, more sites open so that more customers come."""

from collections import Counter
from dataclasses import replace

import pytest

from engine.evaluate import evaluate
from engine.problem import Site, VehicleType
from engine.run import Effort
from engine.solve import solve
from tests.engine.problems import town

VAN = VehicleType("van", capacity=60, cost=10, distance_cost=0.1)
FLEETS = {
    "shifts": (replace(VAN, max_duration=110),),
    "lengths": (replace(VAN, max_length=110),),
    "loads": (replace(VAN, capacity=25),),
    "bikes": (replace(VAN, max_length=150), VehicleType("bike", 6, 3, 0.1, max_length=34)),
    "hired": (replace(VAN, capacity=25), replace(VAN, name="hired", capacity=25, cost=300)),
}


@pytest.mark.parametrize(
    ("fleet", "objective"), [*((name, "cost") for name in FLEETS), ("shifts", "coverage")]
)
def test_a_limit_on_vans_does_about_as_well_as_making_them_dear(fleet, objective):
    van, *others = FLEETS[fleet]
    dear = town(120, 20, site=Site("", cost=80, radius=13), vehicles=(replace(van, cost=250), *others))
    known = solve(dear, Effort(iterations=50_000, threads=1)).plan
    count = Counter(route.vehicle for route in known.routes)["van"]
    few = replace(dear, vehicles=(replace(van, count=count), *others), objective=objective)
    found = solve(few, Effort(threads=1)).evaluation
    assert not found.unserved
    assert found.costs.total < 1.1 * evaluate(few, known).costs.total
