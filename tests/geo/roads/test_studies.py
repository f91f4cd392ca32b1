"""A study's tables and shapes on roads, and the demo."""

import numpy as np
import osmium
import pytest
import shapely
from pytest import approx

from engine.evaluate import evaluate
from engine.plan import Plan, Route
from engine.result import Result
from geo.layers import layer_from_points
from geo.roads.earth import metres_between
from study import demo, shapes
from study.outcome import Outcome
from study.prepared import prepare
from study.solving import solve_study
from study.study import StraightLine, Study
from tests.geo.roads.towns import length, lon_lat

SITE, DOORS = (20, -10), [(120, -30), (200, 150), (20, -10), (0, -2400)]


@pytest.fixture
def study(town):
    town.block(oneway="yes")
    customers, sites = (
        layer_from_points("customers", *lon_lat(*DOORS).T),
        layer_from_points("sites", *lon_lat(SITE).T),
    )
    return Study(customers, sites, town.roads()).changed(radius="150m", skip_unreachable=True)


def outcome_of(study, *stops):
    prepared = prepare(study)
    plan = Plan({"S1": 0}, {}, (Route("S1", prepared.problem.vehicles[0].name, stops),))
    return Outcome(prepared, Result("feasible", plan, evaluate(prepared.problem, plan)))


def test_a_walk_runs_from_door_to_door_and_a_drive_from_kerb_to_kerb(study):
    tables = prepare(study.changed(walking_speed=3.6)).tables
    walks = tables.access.distances
    assert walks.distance[:, 0] == approx([140, 340, 0, np.inf], abs=0.1)
    assert walks.duration == approx(walks.distance)
    assert tables.travel.distances.distance[[0, 1], [1, 0]] == approx([100, 700], abs=0.1)
    assert prepare(study.changed(access="drive")).tables.access.distances.distance[0, 0] == approx(
        700, abs=0.1
    )


def test_straight_lines(study):
    crow = np.hypot(*np.subtract(DOORS, SITE).T)
    assert prepare(study.changed(access="straight")).tables.access.distances.distance[:, 0] == approx(
        crow, abs=0.1
    )
    travel = prepare(Study(*study.layers(), StraightLine()).changed(straight_speed=36)).problem.travel
    assert travel.duration[0, 1:] == approx(crow / 10, abs=0.01)


def test_a_customer_far_from_the_roads_is_listed_until_the_limit_is_raised(study):
    (obstacle,) = prepare(study).left_out
    assert (obstacle.customer, obstacle.reason) == ("C4", "It is 2.4 km from the nearest road.")
    assert not prepare(study.changed(snap_limit="3km")).left_out


def test_a_site_far_from_the_roads_is_named(study):
    sites = layer_from_points("sites", *lon_lat(SITE, (5000, 0)).T)
    assert any(
        "1 site over 500m" in note and "S2" in note
        for note in prepare(Study(study.customers, sites, study.travel)).notes
    )


def test_each_island_is_served_from_its_own_site(town):
    town.grid(8)
    town.grid(2, corner=(2000, 0))
    customers = layer_from_points("customers", *lon_lat((50, 0), (700, 650), (2050, 0)).T)
    sites = layer_from_points("sites", *lon_lat((0, 0), (2100, 100)).T)
    outcome = solve_study(Study(customers, sites, town.roads()).changed(iterations=200, threads=1))
    served = {stop: route.site for route in outcome.evaluation.routes for stop in route.stops}
    assert served == {"C1": "S1", "C2": "S1", "C3": "S2"}


def test_a_route_is_drawn_as_long_as_it_was_costed_also_with_customers_left_out(study):
    reordered = Study(
        study.customers.keeping([3, 0, 1, 2]), study.sites, study.travel, settings=study.settings
    )
    outcome = outcome_of(reordered, "C2", "C1", "C3")
    (line,) = shapes.routes(outcome)
    assert length(shapely.get_coordinates(line)) == approx(outcome.evaluation.routes[0].distance, abs=0.1)


@pytest.mark.parametrize("radius", ["150m", "112.5s"])
def test_the_circle_has_the_radius_and_the_reach_holds_those_in_reach(study, radius):
    outcome = outcome_of(study.changed(radius=radius), "C1", "C2", "C3")
    rim = shapely.get_coordinates(shapes.coverage(outcome)["S1"])
    assert metres_between(rim, lon_lat(SITE)) == approx(150, abs=0.01)
    tried = lon_lat(DOORS[0], (0, 110), (0, 145))
    assert shapely.contains_xy(shapes.reach(outcome)["S1"], *tried.T).tolist() == [True, True, False]


def test_a_time_by_car_is_drawn_as_far_as_it_reaches(study):
    outcome = outcome_of(study.changed(radius="12s", access="drive"), "C1", "C2", "C3")
    assert shapes.coverage(outcome)["S1"].buffer(1e-6).contains(shapes.reach(outcome)["S1"])


@pytest.mark.parametrize("radius", ["0", "inf"])
def test_no_radius_or_an_endless_one_has_no_area(study, radius):
    outcome = outcome_of(study.changed(radius=radius), "C1", "C2", "C3")
    assert shapes.coverage(outcome) == shapes.reach(outcome) == {}


def test_the_demo_is_small_and_names_no_mapper_or_contact():
    assert sum(path.stat().st_size for path in demo.ROADS.parent.iterdir()) < 1_500_000
    keys, mappers = set(), set()
    for element in osmium.FileProcessor(demo.ROADS):
        keys.update(tag.k for tag in element.tags)
        mappers.add((element.user, element.uid))
    assert mappers == {("", 0)}
    assert not [key for key in keys if any(word in key for word in ("contact", "phone", "mail", "website"))]


def test_the_demo_has_several_hubs_and_routes_and_changes_with_the_radius():
    study = demo.demo_study().changed(iterations=20_000, threads=1)
    usual, narrow = (solve_study(study.changed(radius=radius)) for radius in (study.settings.radius, "150m"))
    assert tuple(map(len, study.layers())) == (400, 20) and demo.NOTE in usual.prepared.notes
    assert usual.figures.sites >= 3 and usual.figures.vehicles >= 2 and usual.figures.unserved == 0
    assert usual.figures.covered_share > narrow.figures.covered_share + 0.2
