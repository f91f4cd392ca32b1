"""Proofs hold, and nothing crashes, whatever the size of the numbers."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import pytest

from engine.evaluate import evaluate
from engine.exact import proof
from engine.exact.arc_tree import ArcTree
from engine.exact.route_tree import RouteTree
from engine.location import solve_location
from engine.problem import Site, Size, VehicleType
from engine.run import Effort, Run
from engine.solve import solve
from tests.engine.badly_scaled import badly_scaled_problem
from tests.engine.brute_force import brute_force
from tests.engine.problems import plane_problem, random_problem


def proved(problem):
    """With no help from the search."""
    run = Run(problem, Effort())
    return run.result(proof.prove(run)) if problem.vehicles else solve_location(run)


def assert_equals_brute_force(problem, seed=None):
    result, best = proved(problem), brute_force(problem)
    assert result.status == ("optimal" if best else "infeasible"), seed
    assert not best or result.evaluation.rank == pytest.approx(best, rel=3e-9, abs=0), seed


@pytest.fixture(params=["no vehicles", "routes", "arcs first"])
def vehicles(request, monkeypatch):
    trees = [(ArcTree, 1)] * (request.param == "arcs first") + [(RouteTree, 1)]
    monkeypatch.setattr(proof, "attempts", lambda run: trees)
    return () if request.param == "no vehicles" else (VehicleType(),)


def test_badly_scaled_problems_equal_brute_force(vehicles):
    for seed in range(40 if vehicles else 300):
        assert_equals_brute_force(badly_scaled_problem(seed, vehicles=bool(vehicles)), seed)


@pytest.mark.parametrize("budget", [6.4e10, float("inf")])
def test_a_price_that_means_never(vehicles, budget):
    sites = [Site("", cost, radius=0 if vehicles else 20) for cost in (1.8e10, 1e15)]
    problem = plane_problem([(5, 0), (9, 0)], [(0, 0)], site=sites, vehicles=vehicles, budget=budget)
    result = proved(problem)
    assert (result.status, result.bound) == ("optimal", 1.8e10 + 10 * len(vehicles))


def test_a_dear_site_that_is_required_does_not_blur_the_rest(vehicles):
    for seed in range(8):
        problem = random_problem(seed, vehicles=bool(vehicles), customers=5, sites=3)
        free, dear = (
            replace(
                problem, sites=(replace(problem.sites[0], cost=cost, status="required"), *problem.sites[1:])
            )
            for cost in (0, 1e15)
        )
        if plan := proved(dear).plan:
            assert evaluate(free, plan).rank == pytest.approx(brute_force(free)), seed


@pytest.mark.parametrize("objective", ["cost", "coverage"])
def test_one_unit_in_millions_does_not_fit(vehicles, objective):
    sites = [Site("", cost, (Size(2e7),), radius=0 if vehicles else 20) for cost in (1, 5)]
    options = {"site": sites, "demand": [1e7, 1e7 + 1], "vehicles": vehicles, "objective": objective}
    problem = plane_problem([(0, 0), (0, 0)], [(1, 0), (1, 0)], **options)
    assert len(proved(problem).plan.sites) == 2
    assert_equals_brute_force(problem)
    assert_equals_brute_force(replace(problem, max_sites=1))


@pytest.mark.parametrize("method", ["sequential", "savings", "nested", "br-ils", "screening"])
def test_the_published_methods_do_not_squeeze_in_one_unit_in_a_billion(method):
    options = {"demand": [1e9, 1e9 + 1], "vehicles": (VehicleType(capacity=2e9),)}
    site = Site("", 1, (Size(2e9), Size(3e9, 1)))
    problem = plane_problem([(0, 0)], [(1, 0), (1, 0)], site=site, **options)
    plan = solve(problem, Effort(iterations=200, threads=1), method=method).plan
    assert (plan.sites, len(plan.routes)) == ({"S1": 1}, 2)


def test_the_users_own_highs_models_and_ours_do_not_stop_each_other(vehicles):
    def own_model():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 2)
        highs.addVariable(0, 1)
        return highs.run()

    site = Site("", 3, (Size(2),), radius=0 if vehicles else 20)
    problem = plane_problem([(0, 0), (9, 0)], [(1, 0), (2, 0), (8, 0)], site=site, vehicles=vehicles)
    with ThreadPoolExecutor(1) as theirs_first, ThreadPoolExecutor(1) as ours_first:
        theirs_first.submit(own_model)
        for thread in (theirs_first, ours_first):
            assert thread.submit(proved, problem).result().status == "optimal"
            assert thread.submit(own_model).result() == highspy.HighsStatus.kOk
