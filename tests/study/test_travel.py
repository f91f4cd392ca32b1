"""The travel settings, from a study to its tables."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from depotwise import InputError, load_study, open_project, solve
from study.prepared import prepare
from tests.geo.roads.towns import Town, lon_lat
from tests.study.test_samples import SAMPLES


def points(**places):
    return pd.DataFrame(lon_lat(*places.values()), columns=["lon", "lat"]).assign(id=list(places))


@pytest.fixture
def low_bridge(tmp_path):
    """The shop is 200 m from the depot under a low bridge, and 600 m the other way round."""
    town = Town(tmp_path)
    town.block(maxheight="3")
    return load_study(points(shop=(200, 0)), points(depot=(0, 0)), network=town.save(), radius="1km")


def drive(study):
    travel = prepare(study).problem.travel
    return float(travel.distance[0, 1]), float(travel.duration[0, 1])


def own_trip(study):
    access = prepare(study).problem.access
    return float(access.distance[0, 0]), float(access.duration[0, 0])


@pytest.mark.parametrize(
    ("options", "metres"),
    [
        ({}, 200),
        ({"vehicle_profile": "truck"}, 600),
        ({"vehicle_profile": "truck", "vehicle_height": "2.9m"}, 200),
        ({"vehicle_height": "10ft"}, 600),
        ({"vehicles": [{"type": "rigid", "profile": "truck"}]}, 600),
        ({"vehicles": [{"type": "rigid", "profile": "truck", "height": 2.8}]}, 200),
        ({"vehicles": [{"type": "luton"}], "vehicle_height": 3.2}, 600),
    ],
)
def test_the_profile_comes_from_the_types_and_then_the_settings(low_bridge, options, metres):
    study = load_study(base=low_bridge, **options)
    assert drive(study)[0] == approx(metres, abs=0.1)
    assert own_trip(study.changed(access="drive"))[0] == approx(200, abs=0.1)


def test_a_mixed_fleet_takes_its_largest_types_roads_and_says_so(low_bridge):
    fleet = [{"type": "small", "profile": "van"}, {"type": "large", "profile": "truck"}]
    study = load_study(base=low_bridge, vehicles=fleet)
    assert drive(study)[0] == approx(600, abs=0.1)
    assert any("roads and times of a truck of height 4 m" in note for note in prepare(study).notes)
    with pytest.raises(InputError, match="mix bikes and motor vehicles"):
        load_study(base=low_bridge, vehicles=[*fleet, {"type": "cargo", "profile": "bike"}])


def test_traffic_slows_whoever_drives_and_nobody_else(low_bridge):
    busy = low_bridge.changed(traffic=1.5)
    assert drive(busy) == approx(np.multiply(drive(low_bridge), (1, 1.5)))
    for access, factor in (("drive", 1.5), ("bike", 1), ("walk", 1)):
        usual, slow = (own_trip(study.changed(access=access))[1] for study in (low_bridge, busy))
        assert slow == approx(usual * factor)
    assert own_trip(low_bridge.changed(access="bike")) == approx((200, 45), abs=0.1)


def test_signed_speeds_are_the_limits_alone(low_bridge):
    assert drive(low_bridge.changed(speeds="signed"))[1] == approx(24, abs=0.01)
    assert drive(low_bridge)[1] > 26


def test_straight_lines_take_a_detour_and_traffic(low_bridge):
    study = load_study(base=low_bridge, straight_line=True, detour=1.3, traffic=2)
    assert drive(study) == approx((260, 62.4), abs=0.1)
    assert own_trip(study) == approx((260, 195), abs=0.1)


def test_a_closed_area_keeps_out_vehicles_but_not_walkers(low_bridge):
    area = geopandas.GeoDataFrame(geometry=[shapely.box(*lon_lat((80, -10), (120, 10)).ravel())], crs=4326)
    study = load_study(base=low_bridge, avoid=area)
    assert [drive(study)[0], own_trip(study)[0]] == approx([600, 200], abs=0.1)
    assert not study.same_question(low_bridge)


def test_an_island_is_served_by_ferry_when_asked(tmp_path):
    town = Town(tmp_path)
    town.street((-2000, 0), (0, 0))
    town.way((0, 0), (3000, 0), route="ferry", duration="20")
    town.street((3000, 0), (5000, 0))
    study = load_study(points(shop=(3100, 0)), points(depot=(-100, 0)), network=town.save(), iterations=10)
    assert "ferries" in solve(study).obstacles[0].cure
    assert solve(study, ferries=True).figures.distance == approx(6400, abs=1)
    walk = own_trip(study.changed(ferries=True, radius="1h", speeds="signed"))
    assert walk == approx((3200, 1350), abs=1)


@pytest.mark.parametrize(
    "options", [{"vehicle_profile": "truck"}, {"vehicle_mass": 3.5}, {"access": "bike"}, {"ferries": True}]
)
def test_roads_of_format_1_lack_the_tags_for_more_than_a_van(options):
    study = open_project(SAMPLES / "format-1.depotwise").study
    with pytest.raises(InputError, match="Load the roads again"):
        solve(study, **options)
    assert any(
        "without its traffic signals" in note for note in prepare(study.changed(speeds="typical")).notes
    )
