"""What holds for every published heuristic."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from engine.errors import ProblemError
from engine.evaluate import evaluate
from engine.methods import heuristic
from engine.methods.heuristic import Course
from engine.problem import Site, Size, VehicleType
from engine.run import Effort
from engine.solve import solve
from tests.engine.brute_force import brute_force
from tests.engine.problems import plane_problem, random_problem

QUICK = Effort(iterations=30, threads=1)
SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2)]

pytestmark = [
    pytest.mark.parametrize("method", ["savings", "nested", "br-ils", "screening"]),
    pytest.mark.filterwarnings("error"),
]


def town(seed=0, **options):
    random = np.random.default_rng(seed)
    options = {"site": Site("", 60), "vehicles": (VehicleType(capacity=6),), **options}
    return plane_problem(random.uniform(0, 100, (6, 2)), random.uniform(0, 100, (30, 2)), **options)


def with_every_option_taken(seed):
    problem = random_problem(seed, full=True, objective="cost")
    return replace(problem, vehicles=(replace(problem.vehicles[0], count=None),))


def test_its_own_costs_are_the_evaluators_and_it_comes_near_brute_force(method, monkeypatch):
    drafts, record = [], Course.record
    monkeypatch.setattr(
        Course, "record", lambda self, draft, *rest: drafts.append(draft) or record(self, draft, *rest)
    )
    gaps, solvable = [], 0
    for seed in range(40):
        problem = with_every_option_taken(seed)
        best, result = brute_force(problem), solve(problem, QUICK, method=method)
        solvable += best is not None
        assert result.status in (("feasible", "unknown") if best else ("infeasible", "unknown")), seed
        if result.plan:
            gaps.append((result.evaluation.objective + 1) / (best[0] + 1) - 1)
        else:
            assert result.obstacles
    assert len(gaps) >= 0.7 * solvable > 10
    assert min(gaps) > -1e-9
    assert np.median(gaps) < 0.1
    for draft in (draft for draft in drafts if draft.rank[0] == 0):
        evaluation = evaluate(draft.model.problem, draft.plan())
        assert {violation.kind for violation in evaluation.violations} <= {"over budget"}
        assert draft.rank[1] == pytest.approx(evaluation.costs.total, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"objective": "center"}, "the objective 'center'"),
        ({"vehicles": (), "site": Site("", radius=500)}, "a problem with no vehicles"),
        ({"vehicles": (VehicleType("van"), VehicleType("bike"))}, "several vehicle types"),
        ({"objective": "sites", "vehicles": (VehicleType(count=9),)}, "'sites' or a limit on the number of"),
    ],
)
def test_it_refuses_by_name_what_it_does_not_take(method, options, named):
    with pytest.raises(ProblemError, match=f"The {method} method does not take .*{named}"):
        solve(town(**options), QUICK, method=method)


def test_it_refuses_too_many_customers(method, monkeypatch):
    monkeypatch.setattr(heuristic, "MOST_CUSTOMERS", 29)
    with pytest.raises(ProblemError, match="more than 29 customers"):
        solve(town(), QUICK, method=method)


def test_a_seed_gives_the_same_plan_with_any_number_of_threads(method):
    first, second = (solve(town(), replace(QUICK, threads=n), method=method) for n in (1, 2))
    assert first.plan == second.plan
    assert 0 < first.iterations == second.iterations <= QUICK.iterations


def test_it_keeps_to_an_iteration_limit(method):
    result = solve(town(site=Site("", 500)), Effort(iterations=2), method=method)
    assert (result.status, result.iterations) == ("feasible", 2)


def test_stop_keeps_the_plan_that_was_on_show(method):
    stop, shown = Event(), []

    def watch(update):
        if update.best:
            shown.append(update.best)
            stop.set()

    result = solve(town(), method=method, on_update=watch, stop=stop)
    assert result.evaluation.rank <= shown[0].evaluation.rank
    assert result.iterations == shown[0].iterations


def test_a_stop_before_the_start_claims_nothing(method):
    stop = Event()
    stop.set()
    assert solve(town(), method=method, stop=stop).status == "unknown"


def test_it_obeys_the_status_and_the_number_of_sites(method):
    sites = [Site("", 900, status="required"), Site("", 0, status="excluded"), *[Site("", 900)] * 4]
    opened = solve(town(site=sites, min_sites=3), QUICK, method=method).plan.sites
    assert len(opened) == 3
    assert opened.keys() & {"S1", "S2"} == {"S1"}
    assert len(solve(town(site=Site(""), max_sites=2), QUICK, method=method).plan.sites) == 2


def test_it_builds_the_cheapest_size_that_holds_the_load(method):
    site = Site("", 10, (Size(9, 5), Size(3, -5), Size(4, 1)))
    assert solve(plane_problem([(1, 1)], SQUARE, site=site), QUICK, method=method).plan.sites == {"S1": 2}


def test_customers_within_the_radius_come_by_themselves(method):
    plan = solve(plane_problem([(0, 0)], SQUARE, site=Site("", radius=2)), QUICK, method=method).plan
    assert set(plan.covered) == {"C1", "C2", "C4"}
    assert [route.stops for route in plan.routes] == [("C3",)]


def test_it_names_a_customer_whom_only_a_detour_reaches(method):
    problem = plane_problem([(1, 1)], SQUARE)
    problem.travel.distance[0, 3] = np.inf
    result = solve(problem, QUICK, method=method)
    assert (result.status, [obstacle.customer for obstacle in result.obstacles]) == ("unknown", ["C3"])


def test_no_customers_need_no_site(method):
    result = solve(town().keeping([]), QUICK, method=method)
    assert (result.evaluation.objective, result.plan.sites) == (0, {})


def test_selcuks_square_is_served_from_its_corner(method):
    problem = plane_problem([(1, 1), (0, 0)], SQUARE, site=Site("", cost=10))
    result = solve(problem, QUICK, method=method)
    assert (list(result.plan.sites), result.evaluation.costs.routing) == (["S2"], pytest.approx(8))
