"""What tags allow, seen in the trips that result."""

import numpy as np
import pytest
from pytest import approx

from geo.errors import InputError
from geo.roads.speeds import MPH

CORNERS = (0, 0), (200, 0)


@pytest.mark.parametrize(
    ("tags", "east", "west"),
    [
        ({}, 200, 200),
        ({"oneway": "yes"}, 200, 600),
        ({"oneway": "-1"}, 600, 200),
        ({"oneway": "reversible"}, 600, 600),
        ({"junction": "roundabout"}, 200, 600),
        ({"junction": "circular"}, 200, 600),
        ({"highway": "motorway"}, 200, 600),
        ({"highway": "motorway", "oneway": "no"}, 200, 200),
        ({"motor_vehicle__backward": "no"}, 200, 600),
    ],
)
def test_directions(town, tags, east, west):
    town.block(**tags)
    assert town.table(*CORNERS) == approx(np.array([[0, east], [west, 0]]), abs=0.1)


def test_walkers_go_against_a_one_way_street(town):
    town.block(oneway="yes")
    assert town.table(*CORNERS, mode="walk")[1, 0] == approx(200, abs=0.1)


@pytest.mark.parametrize(
    ("tags", "drive", "walk"),
    [
        ({"access": "no"}, 600, 600),
        ({"access": "private"}, 600, 600),
        ({"access": "no", "foot": "yes"}, 600, 200),
        ({"access": "no", "motor_vehicle": "yes"}, 200, 600),
        ({"motor_vehicle": "no"}, 600, 200),
        ({"foot": "no"}, 200, 600),
        ({"highway": "service"}, 200, 200),
        ({"highway": "cycleway"}, 600, 600),
        ({"highway": "cycleway", "foot": "designated"}, 600, 200),
        ({"highway": "footway", "access": "yes"}, 600, 200),
        ({"highway": "pedestrian"}, 600, 200),
        ({"highway": "motorway"}, 200, 600),
        ({"highway": "construction"}, 600, 600),
    ],
)
def test_access(town, tags, drive, walk):
    town.block(**tags)
    assert [town.table(*CORNERS, mode=mode)[0, 1] for mode in ("drive", "walk")] == approx(
        [drive, walk], abs=0.1
    )


@pytest.mark.parametrize(
    ("tags", "drive", "walk"),
    [
        ({"barrier": "bollard"}, 600, 200),
        ({"barrier": "bollard", "access": "no"}, 600, 600),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, 200, 200),
        ({"barrier": "gate"}, 200, 200),
        ({"barrier": "gate", "access": "private"}, 600, 600),
        ({"barrier": "gate", "locked": "yes"}, 600, 600),
        ({"barrier": "toll_booth"}, 200, 200),
    ],
)
def test_barriers(town, tags, drive, walk):
    town.block()
    town.node((100, 0), **tags)
    assert [town.table(*CORNERS, mode=mode)[0, 1] for mode in ("drive", "walk")] == approx(
        [drive, walk], abs=0.1
    )


def test_both_sides_of_a_bollard_are_served(town):
    town.block()
    town.node((100, 0), barrier="bollard")
    assert town.table((90, 0), (110, 0))[0, 1] == approx(780, abs=0.1)


def test_a_destination_street_is_entered_but_not_passed_through(town):
    town.block(motor_vehicle="destination")
    town.street((-50, 0), (0, 0))
    town.street((200, 0), (250, 0))
    metres = town.table((-40, 0), (240, 0), (150, 0))
    assert [metres[0, 1], metres[0, 2], metres[2, 0]] == approx([680, 190, 190], abs=0.1)


def test_a_shop_on_a_pedestrian_street_is_served_from_the_nearest_drivable_point(town):
    town.block(highway="pedestrian")
    kerb = town.roads().network("drive").snap(town_point := [[10.0005, 45.0]])
    assert kerb.lon_lat[0] == approx([10, 45], abs=1e-6)
    assert town.roads().network("walk").snap(town_point).gap[0] < 0.1


@pytest.mark.parametrize(("oneway", "expected"), [("yes", 200), ("no", 600)])
def test_a_square_is_crossed_only_where_a_one_way_street_has_no_other_way_on(town, oneway, expected):
    town.street((200, 0), (200, 200), (0, 200), (0, 0))
    town.street((0, 0), (80, 0), oneway=oneway)
    town.street((80, 0), (120, 0), (100, -30), (80, 0), highway="pedestrian", area="yes")
    town.street((120, 0), (200, 0))
    assert town.table((40, 0), (200, 40))[0, 1] == approx(expected, abs=0.1)


@pytest.mark.parametrize(
    ("text", "speed"),
    [
        ("50", 50),
        ("30 mph", 30 * MPH),
        ("70|100", 85),
        ("50;80", 65),
        ("walk", 6),
        ("GB:nsl_single", 60 * MPH),
        ("DE:zone30", 30),
        *((unusable, 40) for unusable in ("none", "0", "signals", "", "-5", None)),
    ],
)
def test_speeds(town, text, speed):
    town.street(*CORNERS, highway="tertiary", **({} if text is None else {"maxspeed": text}))
    assert town.table(*CORNERS, by="duration")[0, 1] == approx(200 * 3.6 / speed, rel=1e-3)


def test_times_are_summed_for_each_stretch(town):
    town.street((0, 0), (100, 0), maxspeed="10")
    town.street((100, 0), (1000, 0), maxspeed="90", maxspeed__backward="45")
    assert town.table((0, 0), (1000, 0), by="duration") == approx(np.array([[0, 72], [108, 0]]), abs=0.05)


def test_a_mode_with_no_roads_is_named(town):
    town.street(*CORNERS, highway="footway")
    with pytest.raises(InputError, match="no road where one may drive"):
        town.roads().network("drive")
