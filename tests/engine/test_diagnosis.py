import re
from dataclasses import replace
from math import inf
from threading import Event

import numpy as np
import pytest

from benchmarks.published import location_or_routing, results
from engine import reach
from engine.diagnosis import explain_failure, proofs, prove_impossible, unreachable
from engine.diagnosis.wording import at_least, enough
from engine.plan import Plan, Route
from engine.problem import Site, Size, VehicleType
from engine.run import Effort, Run
from engine.solve import solve
from engine.units import Units
from tests.engine.brute_force import brute_force
from tests.engine.problems import plane_problem, random_problem

TWO_VILLAGES = [(0, 0), (100, 0)], [(0, 3), (0, 4), (100, 3), (100, 4)]
SHORT_ROUTES = (VehicleType(max_length=20),)


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    for limit in ("_QUICK", "_THOROUGH"):
        monkeypatch.setattr(proofs, limit, inf)


def proof(problem, thorough=False):
    return prove_impossible(Run(problem, Effort()), thorough)


def words(obstacles):
    return " ".join(f"{obstacle.reason} {obstacle.cure}" for obstacle in obstacles)


@pytest.mark.parametrize("per_site_paths", [True, False])
def test_nothing_feasible_is_called_impossible_and_most_of_the_rest_is_proved(per_site_paths, monkeypatch):
    if not per_site_paths:
        monkeypatch.setattr(reach, "_MOST_STEPS", 0)
    proved = []
    for seed in range(150):
        problem = random_problem(seed, full=seed % 3 > 0, vehicles=seed % 5 > 0, customers=1 + seed % 6)
        if brute_force(problem):
            assert not proof(problem), seed
            assert not proof(problem, thorough=True), seed
        else:
            proved.append(bool(proof(problem, thorough=True)))
            assert explain_failure(problem, Plan())
    assert np.mean(proved) > 0.7


def figure(pattern, text):
    found = re.search(pattern.replace("#", r"([\d,]+(?:\.\d+)?)"), text, re.IGNORECASE)
    return found and float(found[1].replace(",", ""))


def can_be_served(problem, name):
    """By brute force, with everyone else optional and weightless, and no limit on sites or money."""
    customers = tuple(c if c.id == name else replace(c, demand=0) for c in problem.customers)
    alone = replace(
        problem, customers=customers, objective="coverage", max_sites=None, min_sites=0, budget=inf
    )
    return brute_force(alone)[0] < 0


def cured(problem, cure):
    """The problem after each alternative of a cure that gives a figure."""
    for option in cure.split(", or "):
        if radius := figure("the radius to #", option):
            yield replace(problem, sites=tuple(replace(site, radius=radius) for site in problem.sites))
        elif room := figure(r"(?:a capacity of|capacity of site \w+ to) #", option):
            if "site S" in option:
                yield replace(problem, sites=tuple(replace(s, sizes=(Size(room),)) for s in problem.sites))
        else:
            names = {"capacity": "vehicle capacity", "max_length": "longest route", "max_duration": "shift"}
            limits = {field: figure(rf"{name}(?: of \w+)? to #", option) for field, name in names.items()}
            if limits := {field: limit for field, limit in limits.items() if limit}:
                yield replace(problem, vehicles=tuple(replace(v, **limits) for v in problem.vehicles))


def test_named_customers_cannot_be_served_until_any_of_their_cures_is_applied():
    tried = 0
    for seed in range(300):
        problem = random_problem(seed, full=True, vehicles=seed % 5 > 0, customers=4)
        shorter = tuple(
            replace(v, max_length=v.max_length / 2, capacity=v.capacity / 2) for v in problem.vehicles
        )
        problem = replace(problem, vehicles=shorter)
        for obstacle in unreachable(problem):
            if problem.demands[problem.customer_index[obstacle.customer]]:
                assert not can_be_served(problem, obstacle.customer), seed
                for changed in cured(problem, obstacle.cure):
                    assert can_be_served(changed, obstacle.customer), (seed, obstacle)
                    tried += 1
    assert tried > 100


def test_the_amounts_said_to_be_needed_are_needed():
    checked = set()
    for seed in range(120):
        problem = random_problem(seed, full=True, vehicles=seed % 4 > 0, objective="cost", customers=5)
        problem = replace(problem, budget=60 if seed % 2 else inf, min_sites=0, max_sites=1 + seed % 2)
        if seed % 4 == 0:  # no vehicles, and one site with room to spare that reaches few
            small = tuple(replace(site, sizes=(Size(9),)) for site in problem.sites)
            sites = (replace(small[0], sizes=(Size(),), radius=10), *small[1:])
            problem = replace(problem, sites=sites, max_sites=None)
        text = words(proof(problem, thorough=True))
        if (cost := figure("costs? at least #", text)) and (
            best := brute_force(replace(problem, budget=inf))
        ):
            assert cost <= best[0] * (1 + 1e-5), seed
            checked.add("money")
        if sites := figure("at least # sites", text):
            assert not brute_force(replace(problem, max_sites=int(sites) - 1, budget=inf)), seed
            checked.add("sites")
        if short := figure("a demand of at least #", text):
            most = brute_force(replace(problem, objective="coverage", max_sites=None, budget=inf))
            assert -most[0] <= problem.demands.sum() - short + 1e-6, seed
            checked.add("room")
    assert checked == {"money", "sites", "room"}


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ({"site": Site("", radius=2), "vehicles": ()}, "Raise the radius to 9,"),
        ({"vehicles": (VehicleType(max_length=2),)}, "Raise the longest route to 18."),
        ({"demand": [3, 7, 5], "vehicles": (VehicleType(capacity=2),)}, "Raise the vehicle capacity to 7."),
    ],
)
def test_the_first_cure_does_for_everyone(options, cure):
    obstacles = unreachable(plane_problem([(0, 0)], [(0, 3), (0, 9), (0, 5)], **options))
    assert [obstacle.customer for obstacle in obstacles] == ["C2", "C3", "C1"]
    assert obstacles[0].cure.startswith(cure)


def test_two_islands_need_two_sites_however_large_the_problem(monkeypatch):
    monkeypatch.setattr(reach, "_MOST_STEPS", 0)
    problem = plane_problem(*TWO_VILLAGES, max_sites=1)
    problem.travel.distance[problem.travel.distance > 50] = inf
    assert "It takes at least 2 sites" in words(proof(problem))


@pytest.mark.parametrize("islands", [False, True])
def test_only_cures_that_can_lower_the_number_of_sites_are_offered(islands):
    problem = plane_problem(*TWO_VILLAGES, max_sites=1, vehicles=SHORT_ROUTES)
    if islands:
        for table in (problem.travel.distance, problem.access.distance):
            table[table > 50] = inf
    text = words(proof(problem))
    assert ("no road joins" in text, "longer routes" in text) == (islands, not islands)
    assert "capacities" not in text


def test_a_far_customer_gets_both_causes_and_both_cures():
    problem = plane_problem(
        [(0, 0)],
        [(0, 100), (0, 2600)],
        site=Site("", radius=600),
        vehicles=(VehicleType(max_length=5000),),
        units=Units(on_map=True),
    )
    (obstacle,) = unreachable(problem)
    assert obstacle.customer == "C2"
    assert obstacle.reason == (
        "It is 2.60 km from site S1, whose radius is 600 m. "
        "The round trip from site S1 is 5.20 km, and the longest route is 5.00 km."
    )
    assert obstacle.cure == "Raise the radius to 2.60 km, or raise the longest route to 5.20 km."


def test_a_customer_reached_only_by_way_of_another_is_not_unreachable():
    problem = plane_problem([(0, 0)], [(0, 3), (0, 4)], vehicles=SHORT_ROUTES)
    problem.travel.distance[0, 2] = 500
    assert not unreachable(problem)
    problem.travel.distance[1, 2] = inf
    assert [obstacle.customer for obstacle in unreachable(problem)] == ["C2"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"demand": 9, "vehicles": (VehicleType(capacity=5),)}, "the vehicle capacity to 9"),
        ({"demand": 9, "site": Site("", sizes=(Size(5),))}, "largest site's capacity of 5"),
        ({"site": Site("", status="excluded")}, "Every site is excluded"),
        (
            {"site": [Site("", radius=5), Site("", radius=5, status="excluded")], "vehicles": ()},
            "Allow site S2",
        ),
        ({"vehicles": (VehicleType(max_duration=7),)}, "takes 8, and the longest shift is 7"),
        ({"site": Site("", status="required"), "max_sites": 1}, "must include S1 and S2"),
        ({"min_sites": 3}, "only 2 may be used"),
        (
            {"site": Site("", 10, status="required"), "budget": 15, "objective": "coverage"},
            "5 above the budget",
        ),
        ({"site": Site("", 10), "budget": 12}, "Serving everyone costs at least 14"),
        ({"site": Site("", sizes=(Size(1.5),))}, "together hold 3, which is 1 too little"),
        ({"site": Site("", sizes=(Size(3),)), "max_sites": 1}, "Allow at least 2 sites"),
        ({"vehicles": (VehicleType(capacity=1, count=2),)}, "Add at least 2 vehicles"),
        ({"vehicles": SHORT_ROUTES, "max_sites": 1}, "It takes at least 2 sites"),
        ({"vehicles": SHORT_ROUTES, "site": Site("", 10.004), "budget": 20}, "at least 24, which is 4 above"),
    ],
)
def test_the_quick_proof_names_the_limit_and_the_amount(options, expected):
    assert expected in words(proof(plane_problem(*TWO_VILLAGES, **options)))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"site": [Site("", sizes=(Size(1),)), Site("")]}, "at least 1 without room"),
        (
            {"site": Site("", radius=5), "max_sites": 1, "vehicles": (VehicleType(capacity=1, count=1),)},
            "must carry at least 2",
        ),
    ],
)
def test_the_thorough_proof_sees_limits_that_conflict_only_together(options, expected):
    problem = plane_problem(*TWO_VILLAGES, **{"vehicles": SHORT_ROUTES, **options})
    assert not proof(problem)
    assert expected in words(proof(problem, thorough=True))


def test_only_the_limits_in_the_way_are_named_and_each_cure_works():
    van = VehicleType(capacity=11, count=4, max_duration=1e4)
    problem = plane_problem(
        [(0, 0), (9, 9)], [(k, 1) for k in range(6)], demand=6, vehicles=(van,), budget=1e4
    )
    result = solve(problem, Effort(iterations=3_000, threads=1))
    text = words(result.obstacles)
    assert result.status == "infeasible"
    assert not re.search("shift|budget|radius|more time", text)
    assert text.index("with 6 vehicles there is a plan") < text.index("Raise the vehicle capacity to 12.")
    for cure in ({"count": 6}, {"capacity": 12}):
        assert brute_force(replace(problem, vehicles=(replace(van, **cure),)))


def test_many_routes_over_one_limit_give_one_cure_that_does_for_all():
    problem = plane_problem(*TWO_VILLAGES, demand=[2, 2, 3, 3], vehicles=(VehicleType(capacity=3),))
    routes = (Route("S1", "vehicle", ("C1", "C2")), Route("S2", "vehicle", ("C3", "C4")))
    _, obstacle = explain_failure(problem, Plan({"S1": 0, "S2": 0}, {}, routes))
    assert obstacle.cure == "Raise the vehicle capacity to 6."


@pytest.mark.parametrize(
    ("options", "unwanted"),
    [
        ({"vehicles": (VehicleType(capacity=1, count=2),)}, "radius"),
        ({"vehicles": SHORT_ROUTES, "max_sites": 1}, "radius"),
        ({"vehicles": (), "site": Site("", radius=5), "max_sites": 1}, "routes"),
        ({"max_sites": 0}, "capacit"),
    ],
)
def test_no_advice_is_given_on_a_limit_that_was_never_set(options, unwanted):
    text = words(proof(plane_problem(*TWO_VILLAGES, **options)))
    assert text and unwanted not in text


def test_a_load_that_no_vehicle_carries_is_named_before_the_radius():
    options = {"site": Site("", radius=1), "demand": 9, "vehicles": (VehicleType(capacity=5),)}
    assert words(proof(plane_problem(*TWO_VILLAGES, **options))).startswith("Its demand of 9 is above")


def test_an_island_whose_only_site_is_excluded_is_told_so_by_name():
    problem = plane_problem(*TWO_VILLAGES, site=[Site(""), Site("", status="excluded", name="Harbour")])
    problem.travel.distance[problem.travel.distance > 50] = inf
    assert [obstacle.cure for obstacle in unreachable(problem)] == ["Allow site Harbour."] * 2


def test_a_stopped_run_blames_no_limit():
    stop = Event()
    stop.set()
    result = solve(plane_problem(*TWO_VILLAGES, vehicles=SHORT_ROUTES), stop=stop)
    assert words(result.obstacles) == "The run was stopped before it had a plan. Let it run for longer."


def test_coverage_may_leave_the_unreachable_out():
    problem = plane_problem(*TWO_VILLAGES, vehicles=())
    assert len(proof(problem)) == 4
    assert not proof(replace(problem, objective="coverage"), thorough=True)


def test_a_failed_search_is_not_called_impossible():
    problem = plane_problem(*TWO_VILLAGES, site=Site("", sizes=(Size(2),)))
    text = words(explain_failure(problem, Plan({"S1": 0}, {}, (Route("S1", "vehicle", ("C1", "C2", "C3")),))))
    assert "one may exist" in text
    assert "leaves out C4" in text
    assert "Raise the capacity of site S1 to 3." in text
    assert "more time" not in words(explain_failure(problem, None, proved=True))


@pytest.mark.parametrize(
    ("units", "measure", "value", "text"),
    [
        (Units(True), "distance", 500, "500 m"),
        (Units(True), "distance", 500.2, "501 m"),
        (Units(True), "distance", 1231, "1.24 km"),
        (Units(True, miles=True), "distance", 1610, "1.01 mi"),
        (Units(True), "duration", 61, "1.1 min"),
        (Units(), "distance", 12.345612, "12.3457"),
    ],
)
def test_a_cure_is_rounded_up_so_that_it_works(units, measure, value, text):
    assert enough(units, measure, value) == text


@pytest.mark.parametrize(
    ("value", "text"), [(0, "0"), (9, "9"), (0.3, "0.3"), (1.234561, "1.23457"), (1234567.2, "1,234,568")]
)
def test_an_amount_in_a_cure_is_rounded_up(value, text):
    assert at_least(value) == text


def test_proves_exactly_the_published_infeasible_rows(reference_data):
    for row in results("location_or_routing", reference_data):
        assert bool(proof(location_or_routing(row, reference_data))) == (row["outcome"] == "INFEASIBLE"), row
