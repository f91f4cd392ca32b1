"""Neighbours who are far from a road walk straight to each other."""

import numpy as np
import pytest
import shapely
from pytest import approx

from geo.layers import layer_from_points
from study.prepared import prepare
from study.study import Study
from tests.geo.roads.towns import length, lon_lat


def access(town, site, *doors, **settings):
    layers = layer_from_points("customers", *lon_lat(*doors).T), layer_from_points("sites", *lon_lat(site).T)
    return prepare(
        Study(*layers, town.roads()).changed(no_vehicles=True, radius="300m", **settings)
    ).tables.access


def walks(town, site, *doors):
    return access(town, site, *doors).distances.distance[:, 0]


@pytest.mark.parametrize("north", [20, 222, 3000])
def test_the_walk_grows_from_nothing_however_far_the_road_is(town, north):
    town.street((0, 0), (1000, 0))
    assert walks(town, (500, north), *((500 + east, north) for east in (0, 0.5, 7))) == approx(
        [0, 0.5, 7], abs=0.02
    )


def test_neighbours_may_be_nearest_to_different_roads(town):
    town.street((0, 0), (1000, 0), (1000, 400), (0, 400))
    assert walks(town, (500, 197), (500, 204)) == approx([7], abs=0.02)


def test_those_nearer_to_the_road_than_to_each_other_take_it(town):
    town.street((0, 0), (1000, 0))
    assert walks(town, (0, 200), (300, 200), (600, 200)) == approx([300, 1000], abs=0.1)
    assert walks(town, (0, 15), (25, 15)) == approx([55], abs=0.1)


@pytest.mark.parametrize("depth", [20, 60])
def test_nobody_cuts_through_a_block(town, depth):
    town.street((0, 0), (400, 0), (400, 3 * depth), (0, 3 * depth), (0, 0))
    assert walks(town, (200, depth), (200, 2 * depth)) == approx([400 + 5 * depth], abs=0.1)


@pytest.mark.parametrize(
    "tags",
    [
        {"waterway": "river"},
        {"railway": "rail"},
        {"highway": "motorway"},
        {"natural": "water"},
        {"building": "yes"},
    ],
)
def test_nobody_crosses_what_the_map_shows_between(town, tags):
    town.street((0, 0), (1000, 0))
    town.way((510, 100), (520, 100), (520, 300), (510, 300), (510, 100), **tags)
    assert walks(town, (500, 200), (530, 200), (470, 200)) == approx([430, 30], abs=0.1)


def test_their_own_houses_are_not_in_the_way(town):
    town.street((0, 0), (1000, 0))
    for east in (495, 525):
        town.way((east, 195), (east + 10, 195), (east + 10, 205), (east, 205), (east, 195), building="yes")
    assert walks(town, (500, 200), (530, 200)) == approx([30], abs=0.1)


def test_no_straight_walk_is_longer_than_the_snap_limit(town):
    town.street((0, 0), (1000, 0))
    trips = access(town, (0, 3000), (450, 3000), (550, 3000))
    assert trips.distances.distance[:, 0] == approx([450, np.inf], abs=0.5)
    assert list(trips.way.cut_off) == ["C2"]


def test_a_reach_that_ends_short_of_the_road_holds_the_neighbours(town):
    town.street((0, 0), (1000, 0))
    way = access(town, (0, 400), (40, 430)).way
    area = way.network.reach(way.points[[0]], -100, "distance", way.points.doors)
    assert shapely.contains_xy(area, *lon_lat((20, 415), (0, 0)).T).tolist() == [True, False]


def test_the_drawn_walk_is_the_one_that_was_measured(town):
    town.street((0, 0), (1000, 0))
    trips = access(town, (0, 200), (40, 230), (600, 200))
    straight, by_road = trips.way.courses([(1, 0), (2, 0)])
    assert [length(straight), length(by_road) + 400] == approx(trips.distances.distance[:, 0], abs=0.1)
