"""What callers rely on in the search, beyond finding the optimum of a small problem."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from benchmarks.published import location_or_routing
from engine.evaluate import evaluate
from engine.plan import Plan, Route
from engine.problem import Site, Size, VehicleType
from engine.run import Effort
from engine.search.balance import balanced, crowded_areas
from engine.search.chain import Chain
from engine.search.crew import usual_steps
from engine.search.crossover import crossed
from engine.search.draft import Draft, to_plan
from engine.search.guide import Guide
from engine.search.partition import RoutePool
from engine.search.race import from_scratch
from engine.search.reach import has_room_in_reach
from engine.search.records import nobody_served
from engine.search.space import build_space
from engine.solve import solve
from tests.engine.problems import plane_problem, random_problem, town


def annealed(space, sizes, seed, steps=3_000):
    chain = from_scratch(Guide(space), np.array(sizes, np.int16), seed)
    chain.anneal(steps, 0.3, 0.02, lambda: False)
    return chain


@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_and_an_iteration_limit_give_the_same_plan(threads):
    plans = [solve(town(), Effort(iterations=60_000, seed=seed, threads=threads)).plan for seed in (1, 1, 2)]
    assert plans[0] == plans[1] != plans[2]


def test_it_stops_by_itself():
    result = solve(town(12, 4), Effort(threads=1))
    assert result.status == "feasible"
    assert 0 < result.iterations < 1.1 * usual_steps(12)


def test_a_stop_keeps_the_best_plan_so_far():
    stop, shown = Event(), []

    def watch(update):
        if update.best:
            shown.append(update.best.evaluation.objective)
            stop.set()

    result = solve(town(), Effort(time_limit=600), on_update=watch, stop=stop)
    assert result.evaluation.objective <= shown[0]
    assert result.iterations < usual_steps(120)


def test_a_stop_before_the_start_proves_nothing():
    stop = Event()
    stop.set()
    assert solve(town(), stop=stop).status == "unknown"


def test_shown_plans_only_get_better():
    updates = []
    solve(town(), Effort(iterations=100_000, threads=1), on_update=updates.append)
    costs = [update.best.evaluation.objective for update in updates if update.best]
    assert len(set(costs)) > 1
    assert costs == sorted(costs, reverse=True)


def test_a_warm_start_is_never_made_worse():
    good = solve(town(), Effort(iterations=100_000, threads=1))
    again = solve(town(), Effort(iterations=100, seed=5, threads=1), start=good.plan)
    assert again.evaluation.objective <= good.evaluation.objective


def test_an_outdated_start_is_repaired():
    start = Plan({"S1": 3, "gone": 0}, {"C1": "gone"}, (Route("S1", "lorry", ("C2", "nobody", "C2", "C3")),))
    assert solve(town(30, 5), Effort(iterations=5_000, threads=1), start=start).status == "feasible"


def test_it_finds_the_one_set_of_sites_that_reaches_everyone():
    villages = [(100 * k, 0) for k in range(10)]
    decoys = [(x + dx, 30) for x, _ in villages for dx in range(-20, 21, 10)]
    customers = [(x + dx, -2) for x, _ in villages for dx in (-3, 0, 3)]
    sites = [Site("", cost=1)] * len(decoys) + [Site("", cost=50)] * len(villages)
    problem = plane_problem(
        decoys + villages, customers, site=sites, vehicles=(VehicleType(max_length=20),), max_sites=10
    )
    plan = solve(problem, Effort(iterations=20_000, threads=1)).plan
    assert set(plan.sites) == {f"S{len(decoys) + k}" for k in range(1, 11)}


def test_long_routes_are_dissolved_to_save_vehicles():
    problem = town(280, 1, site=Site("", status="required"), demand=1)
    problem = replace(problem, vehicles=(VehicleType(capacity=41, cost=500),))
    assert len(solve(problem, Effort(iterations=60_000, threads=1)).plan.routes) == 7


def test_the_estimate_sees_capacity_where_sites_cover_the_same_customers():
    random = np.random.default_rng(0)
    centre = [Site("", sizes=(Size(20),), radius=30)] * 5
    problem = plane_problem(
        [*random.uniform(0, 10, (5, 2)), (60, 0)],
        random.uniform(0, 10, (300, 2)),
        site=[*centre, Site("")],
        vehicles=(VehicleType(capacity=20, cost=40),),
    )
    space = build_space(problem)
    real = annealed(space, [0] * 6, 0, 20_000).best().cost
    assert Guide(space).value(np.zeros(6, np.int16))[0] == pytest.approx(real, rel=0.2)


@pytest.mark.parametrize("seed", range(30))
def test_running_totals_agree_with_the_evaluator(seed):
    problem = random_problem(seed, full=True, objective="cost", customers=25, sites=4)
    sites = tuple(replace(site, status="candidate") for site in problem.sites)
    space = build_space(replace(problem, sites=sites, min_sites=0, max_sites=None, budget=np.inf))
    chain = annealed(space, [0] * 4, seed)
    for draft in (chain.best(), chain.current()):
        evaluation = evaluate(space.problem, to_plan(space, draft))
        if draft.feasible:
            assert evaluation.feasible
            assert draft.cost == pytest.approx(evaluation.costs.total, rel=1e-5)
        else:
            assert not evaluation.feasible


def test_crossing_serves_everyone_exactly_once():
    space = build_space(town(sites=6))
    parents = [annealed(space, sizes, seed).best() for seed, sizes in enumerate([[0] * 6, [0] * 5 + [-1]])]
    crosses = [crossed(space, *parents, 40, np.random.default_rng(seed)) for seed in range(20)]
    assert any(crosses)
    for cross in filter(None, crosses):
        plan = to_plan(space, Chain(space, cross.draft, 0, cross.kept).current())
        served = [*plan.covered, *(stop for route in plan.routes for stop in route.stops)]
        assert sorted(served) == sorted(customer.id for customer in space.problem.customers)


def test_set_partitioning_beats_every_draft_that_it_draws_on():
    space = build_space(town(80, 4, vehicles=(VehicleType(capacity=12),)))
    drafts = sorted((annealed(space, [0] * 4, seed, 300).best() for seed in range(12)), key=lambda d: d.rank)
    mixed = Chain(space, RoutePool(space).recombine(drafts[0], drafts, 500, 60, Event()), 0).best()
    assert mixed.beats(drafts[0])
    assert evaluate(space.problem, to_plan(space, mixed)).feasible


def test_even_the_first_plan_half_fills_its_vehicles():
    space = build_space(town(600, 1, site=Site(""), demand=1, vehicles=(VehicleType(capacity=50),)))
    first = Chain(space, Draft(np.zeros(1, np.int16), nobody_served(600), np.inf), 0).best()
    assert first.visits["first"].sum() <= 2 * 600 / 50


@pytest.mark.parametrize(("radius", "cost"), [(0, 753.03), (20, 618.16), (40, 291.18)])
def test_arslans_table_11(reference_data, radius, cost):
    row = {"instance": "akca/r40x5a-2", "capacitated": "False", "max_sites": "", "max_route_length": "150"}
    row |= {"w_sites": "1", "w_routing": "1", "w_access": "0", "radius": radius}
    result = solve(location_or_routing(row, reference_data), Effort(threads=1))
    assert result.evaluation.objective == pytest.approx(cost, abs=0.01)


def test_the_estimate_does_not_credit_more_sites_with_shorter_walks_that_are_free():
    guide = Guide(build_space(town(sites=6, site=Site("", cost=80, radius=np.inf))))
    for opened in (1, 3, 6):
        sizes = np.array([0] * opened + [-1] * (6 - opened), np.int16)
        assert guide.value(sizes)[0] == pytest.approx(80 * opened, abs=0.01)


def street_with_its_room_at_one_end():
    """Each customer reaches two neighbouring sites, and all must pass on if the first site is to cope."""
    sites = [(10 * k, 0) for k in range(8)]
    customers = [(0, 1)] * 4 + [(10 * k + 1, 0) for k in range(7) for _ in range(4)]
    site = Site("", cost=1, sizes=(Size(4),), radius=9.5)
    return Guide(build_space(plane_problem(sites, customers, site=site, vehicles=())))


def test_demand_is_passed_along_a_whole_street_of_full_sites():
    guide, sizes = street_with_its_room_at_one_end(), np.zeros(8, np.int16)
    nearest = guide.homes(sizes, np.zeros(8))
    assert np.bincount(nearest).tolist() == [8, 4, 4, 4, 4, 4, 4]
    assert np.bincount(balanced(guide, sizes, nearest)).tolist() == [4] * 8


def test_the_area_that_lacks_room_is_named_though_everyone_is_in_reach():
    guide, sizes = street_with_its_room_at_one_end(), np.zeros(8, np.int16)
    assert has_room_in_reach(guide, sizes)
    sizes[2] = -1
    assert guide.reaches_everyone(sizes)
    assert [len(area) for area in crowded_areas(guide, sizes, guide.space.capacities(sizes))] == [12]
