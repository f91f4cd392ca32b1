"""Each heuristic against its own paper."""

from dataclasses import replace
from math import floor, inf, sqrt

import numpy as np
import pytest

from benchmarks import recipes
from benchmarks.published import with_five_sizes
from engine.instances import read_instance
from engine.methods import savings
from engine.methods.bias import biased
from engine.methods.construction import route_sites
from engine.methods.draft import Draft
from engine.methods.estimates import Coefficients, catchments, fitted, formula
from engine.methods.local_search import improve
from engine.methods.model import NOWHERE, Model
from engine.methods.route_moves import make_best_move
from engine.methods.routes import pack, unpack
from engine.problem import Site, Size, VehicleType
from engine.run import Effort
from engine.solve import solve
from tests.engine.problems import plane_problem


def cost(problem, method, iterations=None, seed=0):
    return solve(problem, Effort(iterations=iterations, seed=seed), method=method).evaluation.objective


def drafted(problem, *routes):
    """Each route is the index of a site, then those of its customers."""
    sites, homes, tour = len(problem.sites), np.full(len(problem.customers), NOWHERE), []
    for site, *stops in routes:
        homes[stops] = site
        tour += [site, *(sites + stop for stop in stops)]
    return Draft(Model(problem), np.ones(sites, bool), homes, np.array(tour))


def after_one_move(draft, closing=NOWHERE):
    routes = unpack(draft, draft.model.capacities)
    make_best_move(draft.model.network, routes, draft.opened, closing)
    return [(route.site, *route.stops) for route in pack(draft, routes).plan().routes]


def test_selcuk_combines_routes_of_different_sites_to_spare_a_vehicle():
    def combined(vehicle_cost):
        vehicles = (VehicleType(cost=vehicle_cost),)
        problem = plane_problem([(0, 0), (10, 0)], [(2, 0), (9, 0)], vehicles=vehicles)
        return after_one_move(drafted(problem, (0, 0), (1, 1)))

    assert combined(9) == [("S1", "C1"), ("S2", "C2")]  # 4 + 2 to drive, against 16 in one route
    assert combined(11) == [("S2", "C2", "C1")]


def test_selcuk_shifts_a_route_so_that_it_ends_at_the_stop_nearest_the_new_site():
    problem = plane_problem([(0, 0), (10, 9)], [(8, 0), (10, 5), (12, 0)])
    assert after_one_move(drafted(problem, (0, 0, 1, 2)), closing=0) == [("S2", "C3", "C1", "C2")]


@pytest.mark.parametrize(
    ("fleet_costs", "vehicles"),
    [([20 * k**2 for k in range(4)], [2, 2]), ([50 * sqrt(k) for k in range(4)], [4])],
    ids=["convex", "concave"],
)
def test_selcuks_fleet_costs_spread_or_gather_the_vehicles(fleet_costs, vehicles):
    problem = plane_problem(
        [(0, 0), (1, 0)],
        [(-5, 1), (-5, 2), (-5, 3), (5, 0)],
        site=Site("", 60, fleet_costs=tuple(fleet_costs)),
        vehicles=(VehicleType(capacity=1),),
    )
    assert [site.vehicles for site in solve(problem, method="savings").evaluation.sites] == vehicles


def test_pricing_only_the_promising_closings_loses_little(monkeypatch):
    problem = recipes.nagy_salhi("spread, tight", 100, customers=50)
    monkeypatch.setattr(savings, "REPRICED", 50)
    every = cost(problem, "savings")
    monkeypatch.setattr(savings, "REPRICED", 10)
    assert cost(problem, "savings") < 1.05 * every


def sums_of(problem, sites=(0,)):
    model, sites = Model(problem), np.array([sites])
    slots = model.prices[:, sites[0]].argmin(axis=1)[None]
    return model, catchments(model, np.arange(len(problem.customers)), sites, slots)


@pytest.mark.parametrize(("capacity", "limit"), [(60, 1e9), (1e9, 220), (130, 260), (1e9, 1e9)])
def test_the_route_length_estimate_is_equation_13_as_corrected(capacity, limit):
    problem = recipes.nagy_salhi("spread, tight", 0, customers=40)
    model, sums = sums_of(replace(problem, vehicles=(VehicleType(capacity=capacity, max_duration=limit),)))
    n, a, b, drop = 40, 1.8, 1.8, 5
    radial, demand = problem.access.distance[:, 0].sum(), problem.demands.sum()
    by_load = 2 * n * demand / (2 * n * capacity - demand)
    by_length = (2 * b * n * sqrt(n) * radial + 2 * n**2 * (n - 1) * drop) / (
        (n - 1) * (2 * limit * n - 2 * a * radial - drop * n) + b * sqrt(n) * radial
    )
    routes = floor(1 + max(by_load, by_length))
    length = routes * a * radial / n + (n - routes) * b * radial / (sqrt(n) * (n - 1))
    assert [part.item() for part in formula(model, sums, Coefficients())] == pytest.approx([length, routes])


def test_one_customer_is_estimated_as_there_and_back():
    model, sums = sums_of(plane_problem([(0, 0), (90, 0)], [(3, 4)]), (0, 1))
    assert formula(model, sums, Coefficients())[0].tolist() == [[10, 0]]


def test_fitting_recovers_costs_made_with_other_coefficients():
    model, sums = sums_of(recipes.nagy_salhi("spread, loose", 0, customers=80), range(6))
    real = formula(model, sums, Coefficients(a=1.4, b=2.3))[0]
    assert formula(model, sums, Coefficients())[0] != pytest.approx(real, rel=0.05)
    assert formula(model, sums, fitted(model, sums, real))[0] == pytest.approx(real, rel=0.02)


@pytest.mark.parametrize("method", ["nested-1", "nested-2", "nested-3", "nested-4", "nested"])
def test_every_estimate_improves_on_the_radial_sites_when_routes_are_long(method):
    problem = recipes.nagy_salhi("spread, loose", 100, customers=60)
    assert cost(problem, method, iterations=12) < 0.97 * cost(problem, method, iterations=1)


def test_biased_choice_is_geometric():
    reorder, ranked = biased(np.random.default_rng(0), 0.4), np.arange(30)
    orders = np.array([reorder(ranked) for _ in range(3_000)])
    assert (np.sort(orders) == ranked).all()
    assert np.bincount(orders[:, 0])[:3] / 3_000 == pytest.approx([0.4, 0.24, 0.144], abs=0.03)


def test_br_ils_builds_one_large_site_or_two_small_ones_as_their_costs_say():
    def built(large):
        site = Site("", 10, (Size(2), Size(4, large)))
        problem = plane_problem([(0, 0), (3, 0)], [(0, 1), (0, 2), (3, 1), (3, 2)], site=site)
        return list(solve(problem, Effort(iterations=60), method="br-ils").plan.sites.values())

    assert (built(large=1), built(large=20)) == ([1], [0, 0])


def test_br_ils_follows_its_seed():
    problem = recipes.capshaw(50, 300, seed=0)
    assert len({cost(problem, "br-ils", iterations=5, seed=seed) for seed in (1, 2, -3)}) == 3


def test_br_ils_comes_within_a_percent_of_tordecillas_total(reference_data):
    problem = with_five_sizes(read_instance(reference_data / "instances/akca/r30x5a-1").problem)
    assert cost(problem, "br-ils", iterations=800) <= 1.01 * 775.14


def test_the_local_search_uncrosses_routes_and_swaps_between_sites():
    customers = [(0, 2), (2, 0), (2, 2), (50, 1), (50, 2), (1, 2)]
    problem = plane_problem([(0, 0), (50, 0)], customers, vehicles=(VehicleType(capacity=4),))
    draft = drafted(problem, (0, 0, 1, 3, 2), (1, 5, 4))
    assert improve(draft, draft.model.capacities, lambda: False).rank == (0, pytest.approx(8 + 4))


def test_screening_keeps_the_best_route_shaper():
    problem = recipes.capshaw(50, 500, seed=1)
    problem = replace(problem, sites=(replace(problem.sites[0], status="required"), *problem.sites[1:]))
    model, homes = Model(problem), np.zeros(50, int)
    costs = [
        Draft(model, model.required, homes, route_sites(model, homes, [0], shape / 5)).rank[1]
        for shape in range(1, 11)
    ]
    assert cost(problem, "screening") == pytest.approx(min(costs))
    assert min(costs) < costs[4]  # plain savings


def test_screening_routes_only_the_four_sites_of_least_radial_distance():
    """The fifth lies on the customers' ring, and so has the shortest route."""
    ring = [(10 * np.cos(angle), 10 * np.sin(angle)) for angle in np.arange(12) * np.pi / 6]
    problem = plane_problem([(0, 0), (1, 0), (2, 0), (3, 0), (10, 0)], ring, max_sites=1)
    result = solve(problem, method="screening")
    assert (list(result.plan.sites), result.iterations) == (["S4"], 4)


@pytest.mark.parametrize("method", ["nested", "screening"])
def test_room_that_lies_out_of_reach_is_not_counted_on(method):
    sites = [Site("", 1, (Size(1),)), Site("", 5, (Size(inf),)), Site("", 1, (Size(9),))]
    vehicles = (VehicleType(max_length=10),)
    problem = plane_problem(
        [(0, 0), (2, 0), (50, 0)], [(0, 1), (0, 2), (50, 1)], site=sites, vehicles=vehicles
    )
    assert set(solve(problem, method=method).plan.sites) == {"S2", "S3"}
