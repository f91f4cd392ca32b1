"""However a run is limited or stopped, it has a plan."""

from dataclasses import replace
from threading import Event

import pytest

from engine.greedy import offer_greedy_plan
from engine.problem import Site, Size, VehicleType
from engine.run import Effort, Run
from engine.search import find_plans
from engine.search.entry import FIRST_PREVIEW
from engine.solve import solve
from tests.engine.problems import OBJECTIVES, town


@pytest.mark.parametrize("method", ["search", "exact"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_first_plan_does_not_wait_for_a_long_limit(objective, method):
    stop, stages = Event(), []

    def watch(update):
        if update.best:
            stages.append(update.stage)
            stop.set()

    effort = Effort(iterations=10**9, threads=1)
    result = solve(town(150, 30, objective=objective), effort, method=method, on_update=watch, stop=stop)
    assert stages[0] == "Making a quick plan"
    assert result.plan and result.iterations < FIRST_PREVIEW


@pytest.mark.parametrize("vehicles", [(), (VehicleType(capacity=30, max_length=250),)])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_run_with_no_time_at_all_has_a_plan(objective, vehicles):
    site = Site("", cost=80, sizes=(Size(100), Size(200, 20)), radius=8 if vehicles else 90)
    problem = town(200, 12, site=site, vehicles=vehicles, objective=objective, max_sites=5)
    assert solve(problem, Effort(time_limit=1e-9)).plan


@pytest.mark.parametrize("method", ["search", "exact"])
def test_a_stop_at_the_first_word_of_progress_keeps_a_plan(method):
    stop = Event()
    assert solve(town(), method=method, on_update=lambda update: stop.set(), stop=stop).plan


def test_among_very_many_sites_a_plan_is_shown_before_the_search_begins():
    stop, shown = Event(), []

    def watch(update):
        shown.append(update.best)
        stop.set()

    solve(town(800, 700), on_update=watch, stop=stop)
    assert shown[0].plan


def test_routes_that_end_overloaded_are_split():
    run = Run(
        town(1500, 3, site=Site(""), vehicles=(VehicleType(capacity=9),)), Effort(iterations=10, threads=1)
    )
    find_plans(run)
    assert run.plan


def test_a_site_is_added_where_whole_customers_cannot_fill_the_others():
    site = Site("", cost=500, sizes=(Size(100),))
    run = Run(town(100, 12, site=site, demand=7), Effort(iterations=500, threads=1))
    find_plans(run)
    assert len(run.plan.sites) == 8


def test_the_greedy_plan_keeps_to_a_mixed_fleet_and_to_the_rules_on_sites():
    fleet = (VehicleType("lorry", capacity=90, count=2), VehicleType("van", capacity=20, max_duration=300))
    problem = town(vehicles=fleet, min_sites=6)
    sites = (replace(problem.sites[0], status="required"), replace(problem.sites[1], status="excluded"))
    offer_greedy_plan(run := Run(replace(problem, sites=sites + problem.sites[2:]), Effort()))
    assert [route.vehicle for route in run.plan.routes].count("lorry") == 2


def test_the_greedy_plan_serves_some_within_a_budget():
    offer_greedy_plan(run := Run(town(objective="coverage", budget=600), Effort()))
    assert 0 < len(run.evaluation.unserved) < 120
