"""Extreme figures work, or are refused by name."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from engine.errors import ProblemError
from engine.evaluate import evaluate
from engine.plan import Plan, Route
from engine.problem import Distances, Site, Size, VehicleType, Weights
from engine.run import Effort
from engine.solve import METHODS, solve
from tests.engine.problems import plane_problem, town

EFFORT = Effort(iterations=6_000, threads=1)
PAIR = [(0, 0)], [(0, 1), (1, 0)]


def scaled_town(objective, money=1.0, length=1.0, load=1.0):
    van = VehicleType("van", 20 * load, 10 * money, money / length, max_length=160 * length)
    site = Site("", 80 * money, (Size(45 * load),), 12 * length)
    budget = 500 * money if objective == "coverage" else inf
    problem = town(30, 6, site=site, vehicles=(van,), objective=objective, budget=budget)
    access, travel = (table.distance * length for table in (problem.access, problem.travel))
    customers = tuple(replace(customer, demand=customer.demand * load) for customer in problem.customers)
    return replace(
        problem, customers=customers, access=Distances(access, access), travel=Distances(travel, travel)
    )


@pytest.mark.parametrize("objective", ["cost", "coverage"])
@pytest.mark.parametrize("factor", [1e-12, 1e12])
@pytest.mark.parametrize("unit", ["money", "length", "load"])
def test_the_unit_hardly_matters(unit, factor, objective):
    plain = scaled_town(objective)
    found = evaluate(plain, solve(scaled_town(objective, **{unit: factor}), EFFORT).plan)
    assert found.feasible
    assert found.objective == pytest.approx(solve(plain, EFFORT).evaluation.objective, rel=0.1)


def test_a_price_that_means_never_is_avoided():
    problem = scaled_town("cost")
    sites = (replace(problem.sites[0], cost=1e15), *problem.sites[1:])
    problem = replace(problem, sites=sites, vehicles=(*problem.vehicles, VehicleType(cost=1e15)))
    assert solve(problem, EFFORT).evaluation.objective < 2_000


def test_a_limit_may_be_any_size():
    van = VehicleType(capacity=1e300, max_length=1e300, max_duration=1e300, count=10**30)
    site = Site("", 1, (Size(1e300),), 1e300)
    problem = town(20, 3, site=site, vehicles=(van,), budget=1e300, max_sites=10**30)
    assert solve(problem, EFFORT).evaluation.objective == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("objective", ["cost", "sites", "center", "coverage"])
def test_zero_everything(objective):
    van, site = VehicleType("van", 0, 0, 0, 0, 0, 0), Site("", sizes=(Size(0),))
    problem = plane_problem([(0, 0)] * 2, [(0, 0)] * 12, demand=0, site=site, vehicles=(van,), budget=0)
    assert solve(replace(problem, objective=objective), EFFORT).evaluation.costs.total == 0


def with_leg(origin, destination, length):
    problem = plane_problem(*PAIR)
    problem.travel.distance[origin, destination] = length
    return problem


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (plane_problem(*PAIR, demand=[1, 1e30]), r"Customer C2: the demand is 1e\+30"),
        (plane_problem(*PAIR, demand=1e-30), "the demands in a smaller unit"),
        (plane_problem(*PAIR, site=Site("", 1e19, name="Mill")), r"Site Mill: the cost is 1e\+19"),
        (plane_problem(*PAIR, site=Site("", 1e15), weights=Weights(1e6)), r"weight of 1e\+06, is 1e\+21"),
        (plane_problem(*PAIR, site=Site("", fleet_costs=(1e99,))), "Site S1: the fleet cost"),
        (plane_problem(*PAIR, vehicles=(VehicleType("van", time_cost=1e20),)), "van: the cost of driving"),
        (plane_problem(*PAIR, site=Site("", radius=5), weights=Weights(access=1e20)), "coming to site S1"),
        (with_leg(1, 2, 1e17), "from customer C1 to customer C2 is 1e.17.*no way, leave its cell empty"),
    ],
)
def test_every_method_refuses_by_name(problem, message):
    for method in METHODS:
        with pytest.raises(ProblemError, match=message):
            solve(problem, method=method)


def test_the_way_from_a_place_to_itself_is_no_leg():
    assert solve(with_leg(1, 1, 1e30), EFFORT).evaluation.objective == pytest.approx(2 + np.sqrt(2))


@pytest.mark.parametrize(
    ("demand", "capacity", "fits"),
    [
        ([1e7, 1e7 + 1], 2e7, False),
        ([1e7, 1e7], 2e7, True),
        ([0.1, 0.2], 0.3, True),
        ([1e-9] * 2, 1e-9, False),
    ],
)
def test_the_evaluator_and_the_search_agree_on_what_fits(demand, capacity, fits):
    plan = Plan({"S1": 0}, {}, (Route("S1", "vehicle", ("C1", "C2")),))
    site, vans = Site("", sizes=(Size(capacity),)), (VehicleType(capacity=capacity, count=1),)
    for limit in ({"site": site}, {"vehicles": vans}):
        problem = plane_problem(*PAIR, demand=demand, **limit)
        assert evaluate(problem, plan).feasible == fits
        assert solve(problem, EFFORT).status == ("feasible" if fits else "infeasible")


def test_one_unit_over_a_large_budget_is_over():
    problem = plane_problem(*PAIR, site=Site("", 20_000_001, radius=5), budget=20_000_000)
    (violation,) = evaluate(problem, Plan({"S1": 0}, {"C1": "S1", "C2": "S1"})).violations
    assert str(violation) == "The plan: over budget (20000001, limit 20000000)"
    assert solve(problem, EFFORT).status == "infeasible"
