from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest

from engine.errors import ProblemError
from engine.problem import Customer, Distances, Site, Size, VehicleType, Weights, check_size
from tests.engine.problems import plane_problem

PROBLEM = plane_problem([(0, 0)], [(0, 3), (4, 0), (0, 12)], site=Site("", radius=4), demand=[1, 2, 3])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Customer("x", -1), "Customer x: the demand must be 0 or more"),
        (lambda: Customer("x", nan), "demand"),
        (lambda: Customer("x", service_time=inf), "service time must be a finite"),
        (lambda: Customer("x", probability=1.5), "probability from 0 to 1"),
        (lambda: Site("A", radius=-1), "Site A: the radius"),
        (lambda: Site("A", status="maybe"), "candidate, required, excluded"),
        (lambda: Site("A", sizes=()), "at least one size"),
        (lambda: Site("A", 5, (Size(1, -6),)), "cost with its size"),
        (lambda: Site("A", fleet_costs=(5, 3)), "none may fall"),
        (lambda: VehicleType(count=-1), "count"),
        (lambda: Weights(routing=-1), "routing weight"),
        (lambda: replace(PROBLEM, objective="profit"), "cost, sites, center, coverage"),
        (lambda: replace(PROBLEM, customers=(Customer("x"),) * 3), "'x' appears 3 times"),
        (lambda: replace(PROBLEM, sites=()), "no sites"),
        (lambda: replace(PROBLEM, min_sites=2, max_sites=1), "above the greatest"),
        (lambda: replace(PROBLEM, travel=None), "4 rows and 4 columns"),
        (lambda: replace(PROBLEM, access=Distances(*np.full((2, 3, 1), nan))), "negative or missing"),
        (lambda: check_size(1_000_000, 10), "plan each district"),
    ],
)
def test_bad_input_is_refused_by_name(build, message):
    with pytest.raises(ProblemError, match=message):
        build()


@pytest.mark.parametrize(
    ("table", "costs"), [((), [0, 0, 0, 0]), ((5,), [0, 5, 10, 15]), ((5, 7), [0, 5, 7, 9])]
)
def test_the_last_step_of_a_fleet_table_repeats(table, costs):
    assert [Site("A", fleet_costs=table).fleet_cost(vehicles) for vehicles in range(4)] == costs


def test_cover_costs_are_weighted_and_infinite_out_of_reach():
    problem = replace(PROBLEM, weights=Weights(access=10), access_by_demand=True)
    assert problem.cover_costs.ravel().tolist() == [30, 80, inf]


def test_keeping_some_customers_keeps_their_distances():
    kept = PROBLEM.keeping([2, 0])
    assert [customer.id for customer in kept.customers] == ["C3", "C1"]
    assert kept.travel.distance.tolist() == [[0, 12, 3], [12, 0, 9], [3, 9, 0]]
    assert kept.access.distance.tolist() == [[12], [3]]
