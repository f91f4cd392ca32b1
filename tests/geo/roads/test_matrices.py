"""The compiled searches against NetworkX, and against each other."""

import networkx as nx
import numpy as np
import pytest
import shapely
from pytest import approx

from geo.errors import InputError, Stopped
from geo.roads import hierarchy, limits, to_networkx, warm_up
from geo.roads.matrices import measure
from tests.geo.roads.towns import SIGNED, length, lon_lat, random_town

WEIGHTS = {"distance": "length", "duration": "travel_time"}


def anywhere(network, count, seed=0):
    low, high = network.lon_lat.min(axis=0), network.lon_lat.max(axis=0)
    return network.snap(np.random.default_rng(seed).uniform(low, high, (count, 2)))


@pytest.mark.parametrize("mode", ["drive", "walk"])
@pytest.mark.parametrize("by", WEIGHTS)
@pytest.mark.parametrize("seed", range(3))
def test_trips_between_junctions_equal_networkx(tmp_path, seed, by, mode):
    network = random_town(tmp_path, seed).roads().network(mode)
    graph = to_networkx(network)
    points = network.snap([(node["x"], node["y"]) for node in graph.nodes.values()])
    found = network.matrix(points, points, by)[by == "duration"]
    assert found == approx(nx.floyd_warshall_numpy(graph, weight=WEIGHTS[by]), abs=1e-3)


def test_distance_and_time_come_from_the_same_path(town):
    town.street((0, 0), (200, 0), maxspeed="10")
    town.street((0, 0), (0, 200), (200, 200), (200, 0), maxspeed="100")
    network = town.roads().network(SIGNED)
    start, end = network.snap(lon_lat((0, 0))), network.snap(lon_lat((200, 0)))
    assert np.ravel(network.matrix(start, end, "distance")) == approx([200, 72], abs=0.1)
    assert np.ravel(network.matrix(start, end, "duration")) == approx([600, 21.6], abs=0.1)


@pytest.mark.parametrize("dense", [2.7, 1000], ids=["with a core", "whole"])
@pytest.mark.parametrize("by", WEIGHTS)
@pytest.mark.parametrize("seed", range(3))
def test_a_hierarchy_gives_exactly_plain_dijkstra(tmp_path, empty_cache, monkeypatch, seed, by, dense):
    monkeypatch.setattr(hierarchy, "_DENSE", dense)
    monkeypatch.setattr(hierarchy, "_WORK_PER_CALL", 100)
    network = random_town(tmp_path, seed, side=20).roads().network("drive")
    many, few, contracted = anywhere(network, 60), anywhere(network, 9, seed=1), network.hierarchy(by)
    ranks = np.argsort(contracted.order)
    tails = np.repeat(ranks, np.diff(contracted.up.starts))
    core = np.unique(tails[ranks[contracted.up.states] < tails])  # only there can a link lead to a lower rank
    assert bool(len(core)) == (dense < 1000)
    assert core.min(initial=len(ranks)) > 10  # and some states lie below it
    square = np.array(measure(network, many, many, by, None, threads=1))
    assert np.array_equal(measure(network, many, many, by, contracted, threads=3), square)
    assert np.array_equal(measure(network, many, many[:7], by, contracted, threads=2), square[:, :, :7])
    assert np.array_equal(
        measure(network, few, many, by, contracted, 2), measure(network, few, many, by, None, 2)
    )


@pytest.mark.parametrize("by", WEIGHTS)
def test_the_drawn_path_is_the_costed_one(tmp_path, by):
    network = random_town(tmp_path, 5).roads().network("drive")
    origins, destinations = anywhere(network, 200), anywhere(network, 200, seed=1)
    courses = network.paths(origins, destinations, by)
    assert list(map(length, courses)) == approx(
        network.matrix(origins, destinations, by)[0].diagonal(), abs=0.2
    )
    assert np.array([course[-1] for course in courses]) == approx(destinations.lon_lat, abs=1e-9)


def test_reach_follows_the_streets(town):
    town.street((-500, 0), (0, 0), (500, 0))
    town.street((500, 0), (500, 100), (0, 100))  # near as the crow flies, far by road
    network = town.roads().network("walk")
    area = network.reach(network.snap(lon_lat((0, 0))), 300, "distance", np.empty((0, 2)))
    tried = lon_lat((295, 0), (-295, 0), (330, 0), (0, 100))
    assert shapely.contains_xy(area, *tried.T).tolist() == [True, True, False, False]


def test_reach_by_car_is_towards_the_place(town):
    town.block(oneway="yes")
    network = town.roads().network("drive")
    area = network.reach(network.snap(lon_lat((100, 0))), 80, "distance", np.empty((0, 2)))
    assert shapely.contains_xy(area, *lon_lat((30, 0), (170, 0)).T).tolist() == [True, False]


@pytest.mark.parametrize("work", ["matrix", "hierarchy"])
def test_work_can_be_stopped_and_leaves_nothing_cached(tmp_path, empty_cache, work):
    def stop(stage, share):
        raise Stopped

    network = random_town(tmp_path, 0).roads().network("drive")
    points, before = anywhere(network, 5), set(empty_cache.rglob("*"))
    arguments = (points, points) if work == "matrix" else ()
    with pytest.raises(Stopped):
        getattr(network, work)(*arguments, "distance", stop)
    assert set(empty_cache.rglob("*")) == before


def test_too_many_points_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_MATRIX_POINTS", 4)
    network = random_town(tmp_path, 0).roads().network("drive")
    with pytest.raises(InputError, match="5 by 5 points is above the limit"):
        network.matrix(anywhere(network, 5), anywhere(network, 5))


def test_warming_up_compiles_the_kernels_for_the_types_of_real_roads(tmp_path, empty_cache):
    from geo.roads.dijkstra import fill_rows

    warm_up()
    network = random_town(tmp_path, 0).roads().network("drive")
    network.matrix(anywhere(network, 3), anywhere(network, 2))
    network.hierarchy("duration")
    assert len(fill_rows.signatures) == len(hierarchy._contract_some.signatures) == 1
