from dataclasses import replace
from math import inf, sqrt
from threading import Event

import numpy as np
import pytest

from engine.methods import locating
from engine.mip import Program
from engine.problem import Site, Size, VehicleType
from engine.run import Effort
from engine.solve import solve
from tests.engine.problems import plane_problem, random_problem

QUICK = Effort(iterations=2_000, threads=1)


def test_selcuks_square_is_served_from_its_centre_though_a_corner_is_better():
    corners = [(0, 0), (2, 0), (2, 2), (0, 2)]
    problem = plane_problem([(1, 1), (0, 0)], corners, site=Site("", cost=10))
    first, joint = solve(problem, QUICK, method="sequential"), solve(problem, QUICK)
    assert list(first.plan.sites) == ["S1"]
    assert first.evaluation.costs.routing == pytest.approx(6 + 2 * sqrt(2))
    assert list(joint.plan.sites) == ["S2"]
    assert joint.evaluation.costs.routing == pytest.approx(8)
    assert (first.status, first.bound) == ("feasible", None)


def test_a_start_plan_does_not_lend_it_the_joint_sites():
    problem = plane_problem([(1, 1), (0, 0)], [(0, 0), (2, 0), (2, 2), (0, 2)], site=Site("", cost=10))
    result = solve(problem, QUICK, method="sequential", start=solve(problem, QUICK).plan)
    assert list(result.plan.sites) == ["S1"]


@pytest.mark.parametrize(("capacity", "sites"), [(inf, 1), (1, 2)])
def test_customers_who_share_a_vehicle_share_its_trip(capacity, sites):
    customers = [(x, y) for x in (0, 10) for y in np.linspace(0, 1, 10)]
    vehicles = (VehicleType(capacity=capacity),)
    problem = plane_problem([(0, 0), (10, 0)], customers, site=Site("", cost=50), vehicles=vehicles)
    assert len(solve(problem, QUICK, method="sequential").plan.sites) == sites


def test_sites_are_chosen_within_capacity_and_reach():
    sites = [Site("", 1, (Size(1),)), Site("", 5), Site("", 9)]
    vehicles = (VehicleType(max_length=10),)
    problem = plane_problem(
        [(0, 0), (2, 0), (50, 0)], [(0, 1), (0, 2), (50, 1)], site=sites, vehicles=vehicles
    )
    assert set(solve(problem, QUICK, method="sequential").plan.sites) == {"S2", "S3"}


def test_it_says_so_when_its_sites_cannot_be_routed():
    problem = plane_problem([(1, 1), (0, 0)], [(0, 0), (2, 0), (2, 2), (0, 2)], site=Site("", cost=10))
    result = solve(replace(problem, budget=18.5), QUICK, method="sequential")
    assert result.status == "unknown"
    assert "sites chosen first (S1)" in result.obstacles[0].reason


def test_with_no_vehicles_it_is_the_exact_location_model():
    problem = plane_problem([(0, 0), (9, 0)], [(1, 0), (2, 0)], site=Site("", 1, radius=5), vehicles=())
    result = solve(problem, QUICK, method="sequential")
    assert (result.status, list(result.plan.sites)) == ("optimal", ["S1"])


@pytest.mark.filterwarnings("error")
def test_it_takes_every_objective_and_option():
    problems = [random_problem(seed, full=True) for seed in range(40)]
    solvable = [problem for problem in problems if solve(problem, QUICK).plan]
    results = [solve(problem, QUICK, method="sequential") for problem in solvable]
    assert {result.status for result in results} <= {"feasible", "unknown"}
    assert sum(result.plan is not None for result in results) >= 0.75 * len(solvable) > 10


def scattered(customers, sites, **options):
    random = np.random.default_rng(2)
    places = (random.uniform(0, 100, (count, 2)) for count in (sites, customers))
    return plane_problem(*places, site=Site("", cost=40), **options)


def test_with_no_clock_many_candidates_are_shortlisted_repeatably(monkeypatch):
    problem = scattered(60, 100, vehicles=(VehicleType(capacity=5),))
    among_all = solve(problem, QUICK, method="sequential")
    monkeypatch.setattr(locating, "FEW_PAIRS", 1_200)
    monkeypatch.setattr(locating, "SMALL", 1_200)
    columns, load = [], Program.load
    monkeypatch.setattr(
        Program, "load", lambda p, **options: columns.append(len(p.costs)) or load(p, **options)
    )
    first, second = (solve(problem, QUICK, method="sequential") for _ in range(2))
    assert first.plan == second.plan
    assert first.evaluation.objective < 1.05 * among_all.evaluation.objective
    assert max(columns) < 1_400


def test_a_stop_while_choosing_sites_keeps_a_plan_within_the_fleet():
    problem, stop = scattered(60, 20, vehicles=(VehicleType(capacity=20, count=8),), max_sites=2), Event()
    result = solve(problem, Effort(600), method="sequential", on_update=lambda _: stop.set(), stop=stop)
    assert result.status == "feasible"
