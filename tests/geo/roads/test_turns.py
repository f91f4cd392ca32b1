"""Turn restrictions."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from tests.geo.roads.towns import length, lon_lat

SOUTH, MIDDLE, WEST, NORTH, EAST = (200, 100), (200, 200), (100, 200), (200, 300), (300, 200)
FROM_SOUTH, TO_WEST, TO_NORTH, TO_EAST = (200, 190), (190, 200), (200, 210), (210, 200)


def test_a_banned_turn_is_not_dodged_by_turning_round(town):
    ways = town.grid(5)
    town.restriction("no_left_turn", ways[SOUTH, MIDDLE], MIDDLE, ways[MIDDLE, WEST])
    metres = town.table(FROM_SOUTH, TO_WEST, TO_EAST)
    assert [metres[0, 1], metres[1, 0], metres[0, 2]] == approx([380, 20, 20], abs=0.1)
    assert town.table(FROM_SOUTH, TO_WEST, mode="walk")[0, 1] == approx(20, abs=0.1)


def test_only_straight_on(town):
    ways = town.grid(5)
    town.restriction("only_straight_on", ways[SOUTH, MIDDLE], MIDDLE, ways[MIDDLE, NORTH])
    assert town.table(FROM_SOUTH, TO_NORTH, TO_WEST, TO_EAST)[0, 1:] == approx([20, 380, 380], abs=0.1)


def test_a_ban_through_a_way_binds_only_those_who_come_by_its_start(town):
    ways = town.grid(5)
    town.restriction("no_u_turn", ways[SOUTH, MIDDLE], [ways[MIDDLE, WEST]], ways[WEST, (100, 100)])
    metres = town.table(FROM_SOUTH, (100, 190), TO_NORTH)
    assert [metres[0, 1], metres[2, 1]] == approx([280, 120], abs=0.1)


@pytest.mark.parametrize("tags", [{"except": "bicycle; motorcar"}, {"type": "restriction:hgv"}])
def test_a_ban_for_other_vehicles_does_not_bind(town, tags):
    ways = town.grid(5)
    town.restriction("no_left_turn", ways[SOUTH, MIDDLE], MIDDLE, ways[MIDDLE, WEST], **tags)
    assert town.table(FROM_SOUTH, TO_WEST)[0, 1] == approx(20, abs=0.1)


def test_a_restriction_whose_way_was_clipped_off_is_ignored(town):
    ways = town.grid(5)
    town.restriction("only_right_turn", ways[SOUTH, MIDDLE], MIDDLE, 9999)
    assert town.table(FROM_SOUTH, TO_WEST)[0, 1] == approx(20, abs=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_many_bans_equal_networkx_on_the_graph_of_turns(town, seed):
    ways, random = town.grid(5), np.random.default_rng(seed)
    turns = nx.DiGraph((a, b) for a in ways for b in ways if a[1] == b[0] and a[0] != b[1])
    for index in random.choice(len(listed := list(turns.edges)), 25, replace=False):
        start, end = listed[index]
        town.restriction("no_left_turn", ways[start], start[1], ways[end])
        turns.remove_edge(start, end)
    usable = max(nx.strongly_connected_components(turns), key=len)  # bans can make a trap of a side
    sides = sorted({tuple(sorted(ends)) for ends in usable})
    steps = dict(nx.all_pairs_shortest_path_length(turns))
    expected = [
        [
            100 * min(steps[a].get(b, np.inf) for a in (one, one[::-1]) for b in (other, other[::-1]))
            for other in sides
        ]
        for one in sides
    ]
    network = town.roads().network("drive")
    points = network.snap(lon_lat(*np.mean(sides, axis=1)))
    metres = network.matrix(points, points)[0]
    assert metres == approx(np.array(expected), abs=0.3)
    origins, destinations = np.transpose(list(pairwise(random.permutation(len(sides)))))
    drawn = [length(course) for course in network.paths(points[origins], points[destinations])]
    assert drawn == approx(metres[origins, destinations], abs=0.3)
