from dataclasses import replace
from math import inf

import numpy as np
import pytest

from engine.evaluate import Costs, evaluate
from engine.plan import Plan, Route
from engine.problem import Customer, Distances, Problem, Site, Size, VehicleType, Weights

# Rows and columns: A, B, then x, y, z. Durations are twice the distances.
ROADS = np.array(
    [[0, 9, 1, 2, 3], [9, 0, 4, 5, 6], [7, 8, 0, 10, 11], [12, 13, 14, 0, 15], [16, 17, 18, inf, 0]],
    dtype=float,
)
WALKS = np.array([[2, 30], [20, 40], [inf, 50]], dtype=float)
A = Site("A", 100, (Size(5, -10), Size(20, 30)), radius=2, fleet_costs=(7, 17))
B = Site("B", 1000)
VAN = VehicleType("van", capacity=7, cost=50, distance_cost=2, time_cost=0.5)
PROBLEM = Problem(
    (Customer("x", 2), Customer("y", 3, service_time=4), Customer("z", 4, service_time=6)),
    (A, B),
    Distances(WALKS, 3 * WALKS),
    Distances(ROADS, 2 * ROADS),
    (VAN,),
    weights=Weights(2, 3, 5),
)
PLAN = Plan({"A": 1}, {"x": "A"}, (Route("A", "van", ("y", "z")),))


def test_costs_and_figures_of_a_plan_worked_by_hand():
    evaluation = evaluate(PROBLEM, PLAN)
    (route,), (site,) = evaluation.routes, evaluation.sites
    assert evaluation.feasible
    assert (route.distance, route.duration, route.load, route.arrivals) == (33, 76, 7, (4, 38))
    assert (site.capacity, site.load, site.vehicles) == (20, 9, 1)
    assert evaluation.costs == Costs(sites=2 * 137, vehicles=3 * 50, routing=3 * (66 + 38), access=5 * 2)
    assert evaluation.rank == (746, 746)


@pytest.mark.parametrize(
    ("options", "rank"),
    [
        ({"objective": "sites"}, (1, 746)),
        ({"objective": "center"}, (31, 746)),
        ({"objective": "center", "trip_measure": "duration"}, (72, 746)),
        ({"objective": "coverage"}, (-9, 746)),
        ({"access_by_demand": True, "access_cost": 3}, (796, 796)),
    ],
)
def test_each_objective_ranks_by_its_own_figure_then_by_cost(options, rank):
    assert evaluate(replace(PROBLEM, **options), PLAN).rank == rank


@pytest.mark.parametrize(
    ("options", "changes", "kind"),
    [
        ({}, {"covered": {}}, "not served"),
        ({}, {"routes": (*PLAN.routes, Route("A", "van", ("x",)))}, "served more than once"),
        ({}, {"sites": {"A": 0}}, "over capacity"),
        ({}, {"sites": {"A": 2}}, "unknown size"),
        ({}, {"sites": {"B": 0}}, "used but closed"),
        ({}, {"covered": {"x": "Z"}}, "unknown"),
        ({}, {"routes": (Route("A", "van", ("z", "y")),)}, "no way between two stops"),
        ({}, {"routes": (*PLAN.routes, Route("A", "van", ()))}, "no stops"),
        ({}, {"covered": {"x": "A", "z": "A"}, "routes": (Route("A", "van", ("y",)),)}, "no way to the site"),
        ({"sites": (replace(A, radius=1.99), B)}, {}, "outside the radius"),
        ({"sites": (replace(A, radius_measure="duration"), B)}, {}, "outside the radius"),
        ({"sites": (replace(A, status="excluded"), B)}, {}, "excluded but open"),
        ({"sites": (A, replace(B, status="required"))}, {}, "required but closed"),
        ({"vehicles": (replace(VAN, capacity=6),)}, {}, "over capacity"),
        ({"vehicles": (replace(VAN, max_length=32),)}, {}, "too long"),
        ({"vehicles": (replace(VAN, max_duration=75),)}, {}, "takes too long"),
        ({"vehicles": (replace(VAN, count=0),)}, {}, "too many used"),
        ({"min_sites": 2}, {}, "too few sites"),
        ({"max_sites": 0}, {}, "too many sites"),
        ({"budget": 745}, {}, "over budget"),
    ],
)
def test_each_broken_limit_is_named(options, changes, kind):
    evaluation = evaluate(replace(PROBLEM, **options), replace(PLAN, **changes))
    assert [violation.kind for violation in evaluation.violations] == [kind]


def test_a_limit_includes_its_own_value():
    van = replace(VAN, max_length=33, max_duration=76, count=1)
    assert evaluate(replace(PROBLEM, vehicles=(van,), budget=746, min_sites=1, max_sites=1), PLAN).feasible


def test_radius_zero_covers_nobody_even_at_the_door():
    at_the_door = replace(PROBLEM, sites=(replace(A, radius=0), B), access=Distances(*np.zeros((2, 3, 2))))
    assert not evaluate(at_the_door, PLAN).feasible
    assert not at_the_door.within_radius.any()


def test_coverage_may_leave_customers_out():
    evaluation = evaluate(replace(PROBLEM, objective="coverage"), replace(PLAN, routes=()))
    assert (evaluation.feasible, evaluation.objective, evaluation.unserved) == (True, 2, ("y", "z"))
