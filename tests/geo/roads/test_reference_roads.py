"""Real extracts, and lengths from another router."""

import networkx as nx
import numpy as np
import osmium
import pandas as pd
import pytest
import shapely
from pytest import approx

from geo.roads import read_roads
from geo.roads.matrices import measure


def test_lengths_equal_graphhoppers(reference_data):
    for row in pd.read_csv(reference_data / "results" / "road_routes.csv").itertuples():
        network = read_roads(reference_data / "osm" / row.network).network(row.mode)
        ends = network.snap([(row.from_lon, row.from_lat), (row.to_lon, row.to_lat)])
        metres = network.matrix(ends, ends, "distance" if row.metric == "distance" else "duration")[0][0, 1]
        assert metres == approx(row.metres, rel=0.01, abs=3), row


def test_every_extract_is_read_drawn_and_routed(reference_data):
    for path in sorted((reference_data / "osm").iterdir()):
        roads = read_roads(path)
        assert len(roads.base_map().streets["street"]), path
        for mode in ("drive", "walk"):
            network = roads.network(mode)
            points = network.snap(np.random.default_rng(0).choice(network.lon_lat, 8))
            parts = network.parts[points.edges]
            assert np.array_equal(np.isfinite(network.matrix(points, points)[0]), parts[:, None] == parts), (
                path
            )


def test_our_pbf_reader_equals_pyosmium(reference_data):
    path = reference_data / "osm" / "porto_alegre.osm.pbf"
    streets = read_roads(path).streets
    ours = dict(zip(streets.node_ids.tolist(), map(tuple, streets.xy.tolist()), strict=True))
    theirs = {
        node.id: (node.location.x, node.location.y) for node in osmium.FileProcessor(path, osmium.osm.NODE)
    }
    assert len(ours) > 10_000 and ours.items() <= theirs.items()


def test_malta_and_gozo_each_have_their_roads(reference_data):
    network = read_roads(reference_data / "osm" / "malta_2016.osm.pbf").network("drive")
    towns = network.snap(
        [(14.5100, 35.8960), (14.4256, 35.9097), (14.2394, 36.0443), (14.2942, 36.0378)], 200
    )
    assert np.array_equal(np.isfinite(network.matrix(towns, towns)[0]), np.kron(np.eye(2), np.ones((2, 2))))


def test_las_palmas_has_its_ocean_and_a_true_hierarchy(reference_data):
    roads = read_roads(reference_data / "osm" / "las_palmas_2023.osm.pbf")
    sea = shapely.union_all(roads.base_map().sea)
    assert shapely.contains_xy(sea, [-15.39, -15.46, -15.44], [28.10, 28.15, 28.10]).tolist() == [
        True,
        True,
        False,
    ]
    network = roads.network("drive")
    points = network.snap(np.random.default_rng(0).choice(network.lon_lat, 150))
    plain, fast = (
        measure(network, points, points, "duration", h, 1) for h in (None, network.hierarchy("duration"))
    )
    assert np.array_equal(plain, fast)


@pytest.mark.parametrize(("by", "weight"), [("distance", "length"), ("duration", "travel_time")])
def test_an_osmnx_graph_gives_networkxs_trips(reference_data, by, weight):
    import osmnx

    graph = osmnx.load_graphml(path := reference_data / "osm" / "hanoi_hoan_kiem_osmnx.graphml")
    nodes = sorted(max(nx.strongly_connected_components(graph), key=len))[::5]
    network = read_roads(path).network("drive")
    points = network.snap([(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in nodes])
    trips = [nx.single_source_dijkstra_path_length(graph, node, weight=weight) for node in nodes]
    expected = np.array([[lengths[node] for node in nodes] for lengths in trips])
    assert network.matrix(points, points, by)[by == "duration"] == approx(expected, abs=0.1)
