from math import inf, sqrt

import pytest

from engine.solve import METHODS as ENGINE_METHODS
from geo.errors import InputError
from study.prepared import prepare
from study.settings import METHODS, SETTINGS, Settings
from study.solving import method_of
from tests.study.studies import line_study, map_study


@pytest.mark.parametrize(
    ("name", "typed", "kept"),
    [
        ("vehicle_capacity", "150", 150),
        ("vehicle-capacity", "inf", inf),
        ("max_sites", "3", 3),
        ("max_sites", "inf", None),
        ("max_sites", "none", None),
        ("radius", 400, "400"),
        ("objective", "Centre", "center"),
        ("no_vehicles", "yes", True),
        ("fleet_costs", [0, 20, 80], "0,20,80"),
    ],
)
def test_values_are_taken_as_typed(name, typed, kept):
    assert getattr(Settings().changed(**{name: typed}), name.replace("-", "_")) == kept


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"raduis": 1}, "Did you mean radius"),
        ({"radius": "-3m"}, "--radius.*negative"),
        ({"radius": "far"}, "Write it like 400m"),
        ({"max_route_length": "5min"}, "not a distance"),
        ({"max_sites": 2.5}, "whole number"),
        ({"vehicle_cost": inf}, "finite"),
        ({"vehicle_cost": float("nan")}, "0 or more"),
        ({"probability": 1.5}, "0 to 1"),
        ({"objective": "speed"}, "cost, sites, center, coverage"),
        ({"weights": "1,1"}, "three weights"),
        ({"fleet_costs": "5,2"}, "none may fall"),
        ({"fleet_costs": "cubic:2"}, "convex:20"),
    ],
)
def test_a_bad_value_is_named_with_its_cure(values, message):
    with pytest.raises(InputError, match=message):
        Settings().changed(**values)


def test_every_setting_has_help_and_survives_json():
    settings = Settings(budget=inf, radius="5min", max_sites=2)
    assert Settings(**settings.to_json()) == settings
    assert all(setting.help.endswith(".") for setting in SETTINGS.values())


def test_effort_does_not_change_the_question():
    study = line_study()
    assert study.same_question(study.changed(time_limit=5, seed=3, method="exact"))
    assert not study.same_question(study.changed(radius=1))


def test_every_method_of_the_engine_can_be_asked_for():
    asked = {method_of(Settings(method=m, nested_estimate=e)) for m in METHODS for e in range(1, 6)}
    assert asked == set(ENGINE_METHODS)


def test_on_a_map_costs_are_per_kilometre_and_hour():
    study = map_study(distance_cost=2, time_cost=36, max_route_length="1mi", max_route_duration="2h")
    problem = prepare(study.changed(radius="5min", weights="1,1,3")).problem
    vehicle, site = problem.vehicles[0], problem.sites[0]
    assert (vehicle.distance_cost, vehicle.time_cost) == (0.002, 0.01)
    assert (vehicle.max_length, vehicle.max_duration) == (1609.344, 7200)
    assert (site.radius, site.radius_measure, problem.trip_measure) == (300, "duration", "duration")
    assert problem.cover_costs[0, 0] == pytest.approx(3 * 0.1112, rel=1e-3)


def test_a_map_needs_units_and_a_table_has_none():
    with pytest.raises(InputError, match="400 needs a unit"):
        prepare(map_study(radius=400))
    with pytest.raises(InputError, match="bare number"):
        line_study(radius="400m")
    assert prepare(map_study(radius="inf")).problem.within_radius.all()


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("0,20,80", [0, 20, 80, 140]),
        ("linear:20", [20, 40, 60, 80]),
        ("convex:20", [0, 20, 80, 180]),
        ("concave:50", [0, 50, 50 * sqrt(2), 50 * sqrt(3)]),
    ],
)
def test_fleet_costs_take_a_table_or_a_shape(text, costs):
    site = prepare(line_study(fleet_costs=text)).problem.sites[0]
    assert [site.fleet_cost(vehicles) for vehicles in (1, 2, 3, 4)] == pytest.approx(costs)


def test_a_spread_gives_tordecillas_five_sizes():
    sizes = prepare(line_study(capacity=8, size_spread=0.5)).problem.sites[0].sizes
    assert [(size.capacity, size.cost) for size in sizes] == [
        *((4, -2.5), (6, -1.25), (8, 0), (10, 1.25), (12, 2.5))
    ]


def test_a_sites_own_radius_comes_first_and_the_planner_is_told():
    prepared = prepare(line_study(site_radius=[5, float("nan")], radius=20))
    assert [site.radius for site in prepared.problem.sites] == [5, 20]
    assert "not used at 1 site" in prepared.notes[0]


def test_of_two_limits_on_a_vehicle_type_the_tighter_holds():
    types = [{"type": "bike", "max_length": 30, "count": 1}, {"type": "van", "cost": 7}]
    bike, van = prepare(line_study(vehicles=types, max_route_length=50, max_vehicles=2)).problem.vehicles
    assert (bike.max_length, bike.count, van.max_length, van.count, van.cost) == (30, 1, 50, 2, 7)


def test_tables_are_measured_again_only_when_they_would_differ():
    first = prepare(study := map_study(radius="200m"))
    second = prepare(study.changed(radius="900m", vehicle_cost=5), reuse=first)
    third = prepare(study.changed(walking_speed=3), reuse=first)
    assert second.tables.access is first.tables.access and second.tables.travel is first.tables.travel
    assert third.tables.access is not first.tables.access
