"""Where points meet the roads, and which parts of the roads they may use."""

import numpy as np
import pytest
from pytest import approx

from tests.geo.roads.towns import lon_lat


def test_a_point_snaps_along_an_edge_and_the_gap_is_not_driven(town):
    town.block()
    assert town.roads().network("drive").snap(lon_lat((30, -25))).gap == approx([25], abs=0.05)
    assert town.table((30, -25), (170, 10))[0, 1] == approx(140, abs=0.1)


def test_two_points_on_a_one_way_edge_go_round_the_block(town):
    town.block(oneway="yes")
    expected = [[0, 40, 0], [760, 0, 760], [0, 40, 0]]
    assert town.table((30, 0), (70, 0), (30, 0)) == approx(np.array(expected), abs=0.1)


@pytest.mark.parametrize("ends", [((200, 0), (600, 0)), ((600, 0), (200, 0))])
def test_nothing_snaps_to_a_one_way_street_that_leaves_the_extract(town, ends):
    town.block()
    town.street(*ends, oneway="yes")
    assert town.table((0, 0), (400, 0)) == approx(np.array([[0, 200], [200, 0]]), abs=0.1)


@pytest.mark.parametrize("tags", [{"highway": "motorway"}, {"tunnel": "yes"}])
def test_nothing_snaps_to_a_motorway_or_a_tunnel(town, tags):
    town.block(**tags)
    assert town.roads().network("drive").snap(lon_lat((60, 1))).gap == approx([60], abs=0.1)


def test_a_point_past_the_snap_limit_has_no_way(town):
    town.block()
    assert town.table((0, 0), (0, -2400)).tolist() == [[0, np.inf], [np.inf, 0]]
    assert town.table((200, 0), (0, -2400), limit=3000)[0, 1] == approx(200, abs=0.1)


def test_an_island_keeps_its_own_roads_and_has_no_way_to_the_mainland(town):
    town.grid(8)
    town.grid(2, corner=(2000, 0))
    metres = town.table((0, 0), (100, 0), (2000, 0), (2100, 0))
    assert [metres[0, 1], metres[2, 3]] == approx([100, 100], abs=0.1)
    assert np.isinf(metres[:2, 2:]).all() and np.isinf(metres[2:, :2]).all()


@pytest.mark.parametrize("east", [0, 5000])
def test_a_loose_scrap_of_road_strands_nobody_on_the_mainland_or_an_island(town, east):
    town.grid(9)
    town.grid(3, corner=(5000, 0))
    town.street((east + 20, 30), (east + 60, 30), highway="service")
    assert town.table((east, 0), (east + 40, 29))[0, 1] == approx(40, abs=0.1)


@pytest.mark.parametrize(("west", "limit", "metres"), [(150, 500, 100), (400, 500, 500), (150, 100, 250)])
def test_a_gated_estate_is_served_from_its_gate_unless_that_is_too_far(town, west, limit, metres):
    town.grid(8)
    town.street((0, 0), (-100, 0), access="private")
    town.street((-100, 0), (-450, 0))
    assert town.table((100, 0), (-west, 0), limit=limit)[0, 1] == approx(metres, abs=0.1)


def test_a_way_is_split_at_its_missing_nodes(town):
    town.street((200, 0), (200, 200), (0, 200), (0, 0))
    town.street((0, 0), (50, 0), (100, -900), (150, 0), (200, 0))
    town.missing.add((100, -900))
    assert town.table((50, 0), (150, 0))[0, 1] == approx(700, abs=0.1)


def test_a_lone_one_way_street_runs_one_way(town):
    town.street((0, 0), (200, 0), oneway="yes")
    assert town.table((50, 0), (150, 0)) == approx(np.array([[0, 100], [np.inf, 0]]), abs=0.1)
