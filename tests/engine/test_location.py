from dataclasses import replace
from math import inf
from threading import Event

import numpy as np
import pytest

from benchmarks.published import SAN_FRANCISCO, san_francisco
from engine import default, search
from engine.location import answer, solve_location
from engine.plan import Plan
from engine.problem import Site, Size, Weights
from engine.run import Effort, Run
from engine.solve import solve
from tests.engine.brute_force import brute_force
from tests.engine.problems import OBJECTIVES, plane_problem, random_problem


def solved(problem, start=None, **effort):
    return solve_location(Run(problem, Effort(**effort)), start)


def town(customers, sites, capacity=inf, **options):
    random = np.random.default_rng(1)
    return plane_problem(
        random.uniform(0, 100, (sites, 2)),
        random.uniform(0, 100, (customers, 2)),
        site=Site("", 100, (Size(capacity),), radius=inf),
        demand=random.integers(1, 9, customers),
        vehicles=(),
        **options,
    )


@pytest.mark.parametrize("short_lists", [False, True])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_equals_brute_force(objective, short_lists, monkeypatch):
    if short_lists:
        monkeypatch.setattr(answer, "_CUSTOMERS_AT_A_TIME", 1)
        monkeypatch.setattr(
            answer.Answer, "_first_depth", lambda self: np.zeros(len(self._problem.customers), int)
        )
    for seed in range(50):
        problem = random_problem(seed, full=True, vehicles=False, objective=objective, sites=2 + seed % 5)
        result, best = solved(problem), brute_force(problem)
        assert result.status == ("optimal" if best else "infeasible"), seed
        if best:
            assert result.evaluation.rank == pytest.approx(best), seed
            assert result.bound == result.evaluation.objective


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_stopped_run_keeps_its_start_and_a_valid_bound(objective):
    problem = town(40, 6, objective=objective, max_sites=2, weights=Weights(1, 1, 1))
    served = problem.customers[: 5 if objective == "coverage" else None]
    start = Plan({"S1": 0, "S2": 0}, {customer.id: "S1" for customer in served})
    stop = Event()
    stop.set()
    result, best = (
        solve_location(Run(problem, Effort(), stop=stop), start),
        solved(problem).evaluation.objective,
    )
    assert (result.status, result.plan) == ("feasible", start)
    assert result.bound >= best if objective == "coverage" else result.bound <= best


@pytest.mark.parametrize("method", ["search", "exact"])
def test_the_search_takes_over_where_the_programs_are_too_large(method, monkeypatch):
    monkeypatch.setattr(default, "SMALL", 0)
    monkeypatch.setattr(answer, "_MOST_PAIRS", 0)
    monkeypatch.setattr(answer.Answer, "_fill", lambda *_: None)
    monkeypatch.setattr(search, "find_plans", lambda *_, **__: None)  # a head start that finds nothing
    problem = town(30, 8, capacity=30, weights=Weights(1, 1, 1))
    result = solve(problem, Effort(iterations=5_000, threads=1), method=method)
    assert result.status == "feasible"
    assert 0 < result.bound < result.evaluation.objective


def test_every_bound_on_the_way_is_valid():
    problem, updates = town(60, 10, capacity=70, weights=Weights(1, 1, 1)), []
    result = solve_location(Run(problem, Effort(), updates.append))
    bounds = [update.best.bound for update in updates if update.best]
    assert result.status == "optimal"
    assert bounds == sorted(bounds)
    assert bounds[-1] <= result.evaluation.objective


def test_with_free_access_people_go_to_the_nearest_open_site():
    problem = plane_problem(
        [(0, 0), (10, 0)], [(1, 0), (9, 0)], site=Site("", 5, (Size(1),), radius=20), vehicles=()
    )
    crossed = Plan({"S1": 0, "S2": 0}, {"C1": "S2", "C2": "S1"})
    assert solved(problem, crossed).plan.covered == {"C1": "S1", "C2": "S2"}


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_customers_need_no_sites(objective):
    result = solved(town(1, 3, objective=objective).keeping([]))
    assert (result.status, result.plan) == ("optimal", Plan())


@pytest.mark.parametrize("unit", [1e-6, 1e7])
def test_the_size_of_the_currency_changes_nothing(unit):
    problem = town(30, 8, capacity=60, weights=Weights(1, 1, 1))
    result = solved(replace(problem, weights=Weights(unit, 1, unit)))
    assert result.status == "optimal"
    assert result.evaluation.objective == pytest.approx(unit * solved(problem).evaluation.objective)


@pytest.mark.parametrize("model", SAN_FRANCISCO)
def test_proves_the_published_answers_for_san_francisco(reference_data, model):
    options, published = SAN_FRANCISCO[model]
    result = solved(san_francisco(reference_data, **options))
    assert result.status == "optimal"
    assert result.evaluation.objective == pytest.approx(published, abs=0.01)
