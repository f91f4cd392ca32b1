"""Typical times, traffic and ferries."""

import numpy as np
import pytest
from pytest import approx

from benchmarks import travel
from geo.roads import read_roads
from geo.roads.delays import BOARDING, CONTROLS, JUNCTIONS
from geo.roads.matrices import measure
from geo.roads.profiles import Profile
from tests.geo.roads.towns import lon_lat, random_town, table

ENDS = (0, 0), (1000, 0)
TYPICAL = Profile()


def seconds(town, *points, profile=TYPICAL):
    return town.table(*(points or ENDS), mode=profile, by="duration")


def test_nobody_cruises_at_the_limit(town):
    town.street(*ENDS, highway="secondary", maxspeed="50")
    assert seconds(town, profile=Profile(typical=False))[0, 1] == approx(72, abs=0.01)
    assert 76 < seconds(town)[0, 1] < 85


@pytest.mark.parametrize(
    ("tags", "kind"),
    [
        ({"highway": "traffic_signals"}, "signals"),
        ({"highway": "stop"}, "stop"),
        ({"barrier": "gate"}, "gate"),
    ],
)
def test_what_stands_in_the_way_takes_time_but_not_at_signed_speeds(town, tags, kind):
    town.street(ENDS[0], (500, 0), ENDS[1], oneway="yes")
    before = seconds(town)[0, 1]
    town.node((500, 0), **tags)
    assert seconds(town)[0, 1] - before == approx(CONTROLS[kind], abs=0.01)
    assert seconds(town, profile=Profile(typical=False))[0, 1] == approx(120, abs=0.01)


def test_turning_out_of_a_side_street_takes_longer_than_passing_it(town):
    town.street(ENDS[0], (500, 0), ENDS[1], highway="primary", maxspeed="30")
    town.street((500, -500), (500, 0), highway="tertiary", maxspeed="30")
    passing, turning = seconds(town, *ENDS, (500, -500))[[0, 2], 1]
    assert turning - passing == approx(JUNCTIONS["join"] + JUNCTIONS["turn"] - JUNCTIONS["pass"], abs=0.02)


def test_cobbles_slow_everyone_and_a_truck_has_a_top_speed(town):
    town.street(*ENDS, highway="primary", maxspeed="120")
    town.street((1000, 0), (2000, 0), highway="primary", maxspeed="120", surface="cobblestone")
    van, truck, bike = (
        seconds(town, *ENDS, (2000, 0), profile=Profile(mode)) for mode in ("drive", "truck", "bike")
    )
    assert van[0, 1] < truck[0, 1] == approx(3600 / 85, abs=0.01)
    assert bike[0, 1] == approx(3600 / 16, abs=0.01)
    assert all(times[1, 2] > 1.3 * times[0, 1] for times in (van, truck, bike))


def test_delays_change_no_shortest_distance_and_traffic_no_course(tmp_path):
    roads, points = random_town(tmp_path, 3).roads(), np.random.default_rng(0).uniform(0, 600, (20, 2))
    typical, signed, busy = map(roads.network, (TYPICAL, Profile(typical=False), Profile(traffic=1.5)))
    assert np.array_equal(table(typical, *points), table(signed, *points))
    places = typical.snap(lon_lat(*points))
    usual, slow = (network.matrix(places, places, "duration") for network in (typical, busy))
    assert np.array_equal(slow[0], usual[0]) and slow[1] == approx(1.5 * usual[1])
    reaches = (
        network.reach(places[[0]], 30 * network.profile.traffic, "duration", lon_lat(points[0]))
        for network in (typical, busy)
    )
    assert next(reaches).equals(next(reaches))


@pytest.mark.parametrize("mode", ["drive", "truck", "bike"])
def test_a_hierarchy_knows_the_delays(tmp_path, mode):
    network = random_town(tmp_path, 4).roads().network(mode)
    places = network.snap(lon_lat(*np.random.default_rng(0).uniform(0, 600, (20, 2))))
    plain, fast = (
        measure(network, places, places, "duration", way, 1) for way in (None, network.hierarchy("duration"))
    )
    assert np.array_equal(plain, fast)


def two_shores(town, **tags):
    town.street((-1000, 0), (0, 0), maxspeed="36")
    town.way((0, 0), (1000, 0), (3000, 0), route="ferry", **tags)
    town.street((3000, 0), (4000, 0), maxspeed="36")
    return (-100, 0), (3100, 0)


@pytest.mark.parametrize(
    ("duration", "expected"),
    [("00:20", 1200), ("20", 1200), ("1:05:30", 3930), ("PT1H5M", 3900), ("often", 900)],
)
def test_a_ferry_is_taken_only_when_asked_for_and_takes_its_own_time(town, duration, expected):
    ends = two_shores(town, duration=duration)
    assert seconds(town, *ends)[0, 1] == np.inf
    signed = seconds(town, *ends, profile=Profile(typical=False, ferries=True))
    assert [signed[0, 1], signed[1, 0]] == approx([expected + 20] * 2, abs=0.1)
    assert seconds(town, *ends, profile=Profile(ferries=True))[0, 1] == approx(
        expected + 20 + BOARDING, abs=10
    )


def test_a_passenger_ferry_takes_no_van_and_no_door_is_served_from_a_ferry(town):
    ends = two_shores(town, duration="10", motor_vehicle="no")
    assert seconds(town, *ends, profile=Profile(ferries=True))[0, 1] == np.inf
    walking = Profile("walk", ferries=True)
    assert seconds(town, *ends, profile=walking)[0, 1] == approx(150 + 600 + BOARDING, abs=1)
    assert town.roads().network(walking).snap(lon_lat((400, 0))).gap == approx([400], abs=0.1)


@pytest.mark.parametrize("name", travel.STORED)
def test_typical_times_lie_between_osrms_and_valhallas(reference_data, name):
    roads = read_roads(reference_data / "osm" / travel.STORED[name])
    every, short = travel.ratios(roads, TYPICAL, *travel.stored_answers(name, "drive"))
    assert 0.95 <= every <= 1.08 and 0.90 <= short <= 1.12
