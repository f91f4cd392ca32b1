from dataclasses import replace
from math import inf
from threading import Event

import numpy as np
import pytest

from benchmarks.published import location_or_routing, results, with_five_sizes
from engine import proof_limits
from engine.errors import ProblemError
from engine.exact import pricing, proof, route_tree, sifting
from engine.exact.arc_tree import ArcTree
from engine.exact.arcs import Arcs
from engine.exact.route_tree import RouteTree
from engine.instances import read_instance
from engine.plan import Plan, Route
from engine.problem import Site, Size, VehicleType
from engine.run import Effort, Run
from engine.solve import solve
from tests.engine.brute_force import brute_force
from tests.engine.problems import OBJECTIVES, plane_problem, random_problem


def town(customers, sites=3, capacity=20, **options):
    random = np.random.default_rng(4)
    return plane_problem(
        random.uniform(0, 100, (sites, 2)),
        random.uniform(0, 100, (customers, 2)),
        site=Site("", 60, (Size(3.0 * customers),), radius=15),
        demand=random.integers(1, 9, customers),
        vehicles=(VehicleType(capacity=capacity, cost=10),),
        **options,
    )


def a_route_each(problem):
    """A poor plan, and not always a feasible one."""
    sites = [site.id for site in problem.sites if site.status != "excluded"]
    routes = (
        Route(sites[index % len(sites)], problem.vehicles[0].name, (customer.id,))
        for index, customer in enumerate(problem.customers if sites else ())
    )
    return Plan(dict.fromkeys(sites, 0), {}, tuple(routes))


def is_valid(problem, bound, best):
    """Whether the bound leaves room for a plan of this rank."""
    return bound is None or (-bound if problem.objective == "coverage" else bound) <= best[0] + 1e-6


def assert_proves_brute_force(problem, start, seed):
    best, bounds = brute_force(problem), set()
    run = Run(problem, Effort(), lambda _: bounds.add(run.bound))
    if start:
        run.offer(start)
    assert proof.prove(run), seed
    assert (run.evaluation and run.evaluation.rank) == (best and pytest.approx(best)), seed
    assert not best or all(is_valid(problem, bound, best) for bound in bounds), seed


@pytest.fixture
def only(monkeypatch):
    return lambda tree: monkeypatch.setattr(proof, "attempts", lambda run: [(tree, 1)])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_routes_equal_brute_force_from_a_poor_plan_or_none(objective, only):
    only(RouteTree)
    for seed in range(20):
        problem = random_problem(seed, full=True, objective=objective)
        assert_proves_brute_force(problem, a_route_each(problem) if seed % 2 else None, seed)


@pytest.mark.parametrize("listing", [True, False])
def test_branching_alone_equals_brute_force(listing, only, monkeypatch):
    only(RouteTree)
    monkeypatch.setattr(RouteTree, "_solve_whole", lambda *_, **__: False)
    monkeypatch.setattr(pricing, "_FEW_NEIGHBOURS", 1)
    monkeypatch.setattr(pricing, "_NEIGHBOURS", 2)
    if not listing:
        monkeypatch.setattr(route_tree, "_MOST_LISTED", 0)
    for seed in range(100, 120):
        assert_proves_brute_force(random_problem(seed, full=True, customers=6), None, seed)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_arcs_equal_brute_force_from_a_poor_plan_or_none(objective, only, monkeypatch):
    only(ArcTree)
    monkeypatch.setattr(sifting, "_FEW_ADDED_ROWS", 2)
    for seed in range(200, 212):
        problem = random_problem(seed, full=True, objective=objective, customers=5)
        assert_proves_brute_force(problem, a_route_each(problem) if seed % 2 else None, seed)


def test_arcs_that_are_left_out_at_first_are_found(only, monkeypatch):
    only(ArcTree)
    monkeypatch.setattr(Arcs, "likely_columns", lambda arcs: np.arange(arcs.visits.min()))
    for seed in range(300, 315):
        assert_proves_brute_force(random_problem(seed, customers=5), None, seed)


def test_the_two_trees_agree_beyond_the_reach_of_brute_force(only):
    problem, ranks = town(14, capacity=30), []
    for tree in (RouteTree, ArcTree):
        only(tree)
        run = Run(problem, Effort())
        run.offer(a_route_each(problem))
        assert proof.prove(run)
        ranks.append(run.evaluation.rank)
    assert ranks[0] == pytest.approx(ranks[1])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_stopping_at_any_moment_leaves_a_plan_and_a_valid_bound(objective):
    problem = town(7, objective=objective, budget=250 if objective == "coverage" else inf)
    start, best = Plan() if objective == "coverage" else a_route_each(problem), brute_force(problem)
    for moment in (0, 1, 2, 4, 8):
        stop, updates = Event(), iter(range(moment))
        run = Run(problem, Effort(), lambda _, s=stop, u=updates: next(u, None) is None and s.set(), stop)
        assert run.offer(start)
        if proof.prove(run):
            assert run.evaluation.rank == pytest.approx(best)
        assert is_valid(problem, run.bound, best)


def test_pricing_that_runs_out_of_room_gives_no_bound(only, monkeypatch):
    only(RouteTree)
    fresh = pricing.Pricing._fresh_labels
    monkeypatch.setattr(
        pricing.Pricing,
        "_fresh_labels",
        lambda self, graph, how: fresh(self, graph, replace(how, most_labels=0)),
    )
    problem = town(8, capacity=40)
    run = Run(problem, Effort())
    run.offer(a_route_each(problem))
    assert not proof.prove(run)
    assert is_valid(problem, run.bound, brute_force(problem))


def test_the_gap_closes_in_view():
    updates = []
    result = solve(town(18), Effort(iterations=200, threads=1), method="exact", on_update=updates.append)
    bounds = [update.best.bound for update in updates if update.best and update.best.bound is not None]
    assert (result.status, result.bound) == ("optimal", result.evaluation.objective)
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] <= result.bound


def test_many_sites_start_with_arcs_for_an_early_bound():
    trees = [proof.attempts(Run(town(30, sites), Effort(time_limit=60)))[0][0] for sites in (3, 20)]
    assert trees == [RouteTree, ArcTree]


def test_one_long_route_is_proved():
    problem = replace(town(35, capacity=inf), sites=tuple(Site(f"S{i}", 60) for i in (1, 2, 3)))
    result = solve(problem, Effort(iterations=20_000, threads=1), method="exact")
    assert (result.status, len(result.plan.routes)) == ("optimal", 1)


@pytest.mark.parametrize("tree", [RouteTree, ArcTree])
def test_sites_that_cost_nothing_are_not_opened_for_nothing(tree, only):
    only(tree)
    problem = town(8, sites=16)
    run = Run(replace(problem, sites=tuple(Site(site.id) for site in problem.sites)), Effort())
    assert proof.prove(run)
    assert set(run.plan.sites) == {route.site for route in run.plan.routes}


def test_loads_that_cannot_be_packed_are_proved_impossible():
    fleet = (VehicleType(capacity=9, count=2),)
    problem = plane_problem([(0, 0)], [(0, 1), (0, 2), (0, 3)], demand=6, vehicles=fleet)
    result = solve(problem, Effort(iterations=200, threads=1), method="exact")
    assert (result.status, result.bound) == ("infeasible", None)
    assert "the number of vehicles" in result.obstacles[0].reason
    assert "nearest attempt" in result.obstacles[1].reason


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_customers_need_no_sites(objective):
    result = solve(town(1, objective=objective).keeping([]), method="exact")
    assert (result.status, result.plan) == ("optimal", Plan())


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_CUSTOMERS", 5, "up to 5 customers with vehicles, not 6"),
        ("MAX_ARCS", 80, "up to 2 sites, not 3"),
    ],
)
def test_what_is_too_large_is_refused_by_name(limit, value, message, monkeypatch):
    monkeypatch.setattr(proof_limits, limit, value)
    with pytest.raises(ProblemError, match=message):
        solve(town(6), method="exact")


@pytest.mark.parametrize("index", ["1126", "11420", "8976"])
def test_proves_published_optima(reference_data, index):
    (row,) = (row for row in results("location_or_routing", reference_data) if row["index"] == index)
    result = solve(
        location_or_routing(row, reference_data), Effort(iterations=5_000, threads=1), method="exact"
    )
    assert result.status == "optimal"
    assert result.bound == pytest.approx(float(row["objective"]), abs=1e-3)


def test_proves_a_published_plan_with_sizes(reference_data):
    problem = with_five_sizes(read_instance(reference_data / "instances/akca/r30x5a-1").problem)
    result = solve(problem, Effort(iterations=5_000, threads=1), method="exact")
    assert result.status == "optimal"
    assert result.bound == pytest.approx(775.14, abs=0.01)
