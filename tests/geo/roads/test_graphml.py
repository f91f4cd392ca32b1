"""Graphs to and from OSMnx."""

import networkx as nx
import numpy as np
import osmnx
import pytest
from pytest import approx

from geo.errors import InputError
from geo.roads import read_roads, write_graphml
from tests.geo.roads.towns import SIGNED, lon_lat, random_town, table

POINTS = np.random.default_rng(0).uniform(0, 600, (25, 2))


@pytest.fixture
def network(tmp_path):
    return random_town(tmp_path, 1).roads().network(SIGNED)


@pytest.fixture
def graph(network, tmp_path):
    write_graphml(network, tmp_path / "ours.graphml")
    return osmnx.load_graphml(tmp_path / "ours.graphml")


def test_osmnx_routes_on_our_graph_as_we_do(network, graph):
    start, *_, end = graph
    route = osmnx.routing.route_to_gdf(graph, osmnx.shortest_path(graph, start, end, weight="travel_time"))
    ends = network.snap([(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in (start, end)])
    metres, seconds = (cells[0, 1] for cells in network.matrix(ends, ends, "duration"))
    assert [route["length"].sum(), route["travel_time"].sum()] == approx([metres, seconds], abs=0.01)


@pytest.mark.parametrize("change", [lambda graph: graph, osmnx.project_graph, osmnx.convert.to_undirected])
def test_a_graph_that_osmnx_saved_gives_the_same_trips(network, graph, tmp_path, change):
    osmnx.save_graphml(change(graph), tmp_path / "theirs.graphml")
    roads = read_roads(tmp_path / "theirs.graphml")
    assert "OpenStreetMap" in roads.credit
    for by in ("distance", "duration"):
        assert table(roads.network("drive"), *POINTS, by=by) == approx(
            table(network, *POINTS, by=by), abs=0.1
        )


def test_a_barrier_access_tags_and_odd_names_survive(town, tmp_path):
    town.block(name="A&B <Straße>", foot="no")
    town.node((100, 0), barrier="bollard")
    write_graphml(town.roads().network("drive"), tmp_path / "town.graphml")
    roads = read_roads(tmp_path / "town.graphml")
    assert table(roads.network("drive"), (90, 0), (110, 0))[0, 1] == approx(780, abs=0.1)
    assert roads.network("walk").snap(lon_lat((90, 0))).gap == approx([90], abs=0.1)
    assert "A&B <Straße>" in roads.streets.names


def test_merged_values_and_missing_times_go_by_the_tags(tmp_path):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([("a", {"x": 10.0, "y": 45.0}), ("b", {"x": 10.001, "y": 45.0})])
    graph.add_edges_from(
        ["ab", "ba"], length=500, highway="['primary', 'secondary']", maxspeed="['40', '60']"
    )
    graph.add_edges_from(["ab", "ba"], length=80, highway="['residential', 'steps']")
    nx.write_graphml(graph, tmp_path / "merged.graphml")
    roads = read_roads(tmp_path / "merged.graphml")
    assert table(roads.network(SIGNED), (0, 0), (99, 0), by="duration")[0, 1] == approx(36)
    assert table(roads.network("walk"), (0, 0), (99, 0))[0, 1] == approx(80)


def test_a_graph_without_places_or_cut_short_is_explained(tmp_path):
    nx.write_graphml(nx.path_graph(3), path := tmp_path / "plain.graphml")
    with pytest.raises(InputError, match="an x and a y on every node"):
        read_roads(path)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_roads(path)
