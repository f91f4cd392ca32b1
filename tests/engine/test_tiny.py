"""Tiny problems get their optimum, however short the search."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from engine.problem import Site, VehicleType
from engine.run import Effort, Run
from engine.solve import solve
from engine.tiny import is_tiny, offer_optimum
from tests.engine.brute_force import brute_force
from tests.engine.problems import OBJECTIVES, plane_problem, random_problem


def with_uneven_demands(problem, seed):
    """Demands of a few units beside ones of tens of millions, in capacities that leave a few units spare."""
    random, giant = np.random.default_rng(seed), 1e7

    def grown(item, field):
        return replace(item, **{field: getattr(item, field) + giant * random.integers(3)})

    return replace(
        problem,
        customers=tuple(grown(customer, "demand") for customer in problem.customers),
        sites=tuple(
            replace(s, sizes=tuple(grown(size, "capacity") for size in s.sizes)) for s in problem.sites
        ),
        vehicles=tuple(grown(vehicle, "capacity") for vehicle in problem.vehicles),
    )


@pytest.mark.parametrize("uneven", [False, True])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_default_method_equals_brute_force(objective, uneven):
    for seed in range(25):
        problem = random_problem(seed + 1000 * OBJECTIVES.index(objective), full=True, objective=objective)
        problem = with_uneven_demands(problem, seed) if uneven else problem
        result, optimum = solve(problem, Effort(iterations=50, threads=1)), brute_force(problem)
        if optimum is None:
            assert result.status == "infeasible" and result.obstacles, seed
        else:
            assert result.evaluation.rank == pytest.approx(optimum, rel=1e-9), seed


def test_demand_that_differs_only_by_rounding_is_a_tie_for_the_cheaper_plan():
    van = VehicleType(capacity=0.3, count=1)
    problem = plane_problem(
        [(0, 0)], [(0, 50), (0, 51), (0, 1)], demand=[0.1, 0.2, 0.3], vehicles=(van,), objective="coverage"
    )
    assert solve(problem, Effort(iterations=500, threads=1)).evaluation.costs.total == 2


def test_those_who_come_for_free_go_to_the_nearest_site():
    site = Site("", radius=99, status="required")
    run = Run(plane_problem([(0, 0), (9, 0)], [(1, 0), (8, 0)], site=site), Effort())
    offer_optimum(run)
    assert run.plan.covered == {"C1": "S1", "C2": "S2"}


def test_a_stop_proves_nothing():
    stop = Event()
    stop.set()
    assert not offer_optimum(Run(plane_problem([(0, 0)], [(0, 1)], budget=0), Effort(), stop=stop))


def test_what_would_take_long_is_not_tiny():
    fleet = tuple(VehicleType(f"V{kind}", count=2) for kind in range(9))
    ten = plane_problem([(0, 0), (1, 1)], [(k, 2) for k in range(10)])
    assert is_tiny(ten)
    assert not is_tiny(replace(ten, vehicles=fleet))
    assert not is_tiny(plane_problem([(0, 0)], [(k, 2) for k in range(11)]))
