"""Roads: accuracy, speed beside other tools, and growth.

python -m benchmarks.roads routes | loading | matrix | growth | city | tables

Each part starts with an empty map cache and compiled kernels. Peers come with `pip install .[benchmarks]`.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import Any

import networkx as nx
import numpy as np
import osmium
import pandas as pd
from osmium.osm.mutable import Node, Way

from benchmarks.data import DATA
from geo.layers import layer_from_points
from geo.roads import Measure, Network, Snapped, read_roads, to_networkx, warm_up
from geo.roads.matrices import measure

MILAN = DATA / "osm" / "milan.osm.pbf"
POINTS = 1000
SAMPLE = 50  # origins on which the slowest searches are timed
THREADS = os.cpu_count() or 1
GRID_SIDES = (200, 630)  # about as many junctions as Milan, and ten times as many
SOLVING = 10  # seconds
CITY_OPTIONS = (
    "--radius 600m --vehicle-capacity 150 --vehicle-cost 40 --max-route-duration 4h --skip-unreachable"
)


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = perf_counter()
    return work(), perf_counter() - start


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def routes(folder: Path) -> None:
    """Our lengths beside those in GraphHopper's tests."""
    for row in pd.read_csv(DATA / "results" / "road_routes.csv").itertuples():
        network = read_roads(DATA / "osm" / row.network).network(row.mode)
        ends = network.snap([(row.from_lon, row.from_lat), (row.to_lon, row.to_lat)])
        metres = network.matrix(ends, ends, "distance" if row.metric == "distance" else "duration")[0][0, 1]
        trip = f"{row.network:14} {row.mode:5} turns {row.turn_restrictions:3}"
        print(f"{trip} {row.metres:8.1f} m, ours {metres:8.1f} m, {metres - row.metres:+5.1f} m")


def loading(folder: Path) -> None:
    """From the file to a network that has snapped a point. OSMnx is given only the drivable ways."""
    import osmnx

    def ready() -> Network:
        network = read_roads(MILAN).network("drive")
        network.snap([9.19, 45.46])
        return network

    (network, cold), (_, cached) = timed(ready), timed(ready)
    _write_drivable(network, xml := folder / "milan.osm")
    _, theirs = timed(lambda: osmnx.graph_from_xml(xml))
    print(f"Depotwise {cold:.2f} s, cached {cached:.2f} s")
    print(f"OSMnx {theirs:.1f} s, {theirs / cold:.0f} times as long")


def matrix(folder: Path) -> None:
    """Shortest distances between junctions. We obey turn restrictions too, which the peers do not."""
    network = read_roads(MILAN).network("drive")
    graph = to_networkx(network)
    mainland = sorted(max(nx.strongly_connected_components(graph), key=len))
    nodes = np.random.default_rng(0).choice(mainland, POINTS, replace=False)
    points = network.snap([(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in nodes])
    plain, plain_time = timed(lambda: measure(network, points, points, "distance", None, THREADS))
    hierarchy, preparing = timed(lambda: network.hierarchy("distance"))
    fast, ours = timed(lambda: measure(network, points, points, "distance", hierarchy, THREADS))
    _, alone = timed(lambda: measure(network, points, points, "distance", hierarchy, 1))
    assert np.array_equal(plain, fast)
    print(f"{len(graph):,} junctions, {THREADS} threads")
    print(f"Depotwise {ours:.3f} s ({alone:.3f} s on one thread), after {preparing:.2f} s of preparation")
    print(f"Depotwise with plain Dijkstra {plain_time:.2f} s")
    for peer in (_networkx, _scipy, _pandana):
        seconds = peer(graph, nodes)
        print(f"{peer.__name__[1:]} {seconds:.1f} s, {seconds / ours:.0f} times as long")


def growth(folder: Path) -> None:
    """Generated towns, each in a process of its own so that its peak memory can be told."""
    for side in GRID_SIDES:
        _write_grid(side, path := folder / f"grid{side}.osm.pbf")
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(pool.submit(_grow, path).result(), flush=True)


def city(folder: Path) -> None:
    """The whole command on Las Palmas, with an empty map cache and again with a full one."""
    layers = DATA / "layers" / "las_palmas"
    command = [
        Path(sys.executable).with_name("depotwise"),
        "solve",
        f"--customers={layers / 'customers_1000.csv'}",
        f"--sites={layers / 'sites_40.csv'}",
        f"--network={DATA / 'osm' / 'las_palmas_2023.osm.pbf'}",
        f"--time-limit={SOLVING}",
        *CITY_OPTIONS.split(),
        *(f"--out={folder}/plan.{ending}" for ending in ("gpkg", "json", "png")),
    ]
    subprocess.run([command[0], "demo", "--iterations=1"], check=True, capture_output=True)  # compiles
    for state in ("first", "cached"):
        _, seconds = timed(lambda: subprocess.run(command, check=True, capture_output=True))
        megabytes = peak_megabytes(resource.RUSAGE_CHILDREN)
        print(f"{state}: {seconds - SOLVING:.1f} s besides solving, peak so far {megabytes:.0f} MB")


def tables(folder: Path) -> None:
    """Both tables and the Problem for 10,000 customers and 200 sites on Milan."""
    from study.prepared import prepare
    from study.study import Study

    roads, random = read_roads(MILAN), np.random.default_rng(0)
    customers, sites = (
        layer_from_points(kind, *(random.choice(roads.streets.lon_lat, count) + 1e-4).T)
        for kind, count in (("customers", 10_000), ("sites", 200))
    )
    _, seconds = timed(lambda: prepare(Study(customers, sites, roads).changed(radius="600m")))
    print(f"{seconds:.1f} s, {peak_megabytes():.0f} MB")


def _networkx(graph: nx.MultiDiGraph, nodes: np.ndarray) -> float:
    search = nx.single_source_dijkstra_path_length
    _, seconds = timed(lambda: [search(graph, node, weight="length") for node in nodes[:SAMPLE]])
    return seconds * POINTS / SAMPLE


def _scipy(graph: nx.MultiDiGraph, nodes: np.ndarray) -> float:
    from scipy.sparse.csgraph import dijkstra

    lengths = nx.to_scipy_sparse_array(nx.DiGraph(graph), weight="length")
    rows = pd.Index(list(graph)).get_indexer(nodes)
    return timed(lambda: dijkstra(lengths, indices=rows)[:, rows])[1]


def _pandana(graph: nx.MultiDiGraph, nodes: np.ndarray) -> float:
    import pandana

    places, edges = pd.DataFrame.from_dict(dict(graph.nodes), orient="index"), nx.to_pandas_edgelist(graph)
    columns = places.x, places.y, edges.source, edges.target, edges[["length"]]
    network, preparing = timed(lambda: pandana.Network(*columns, twoway=False))
    print(f"\npandana prepares in {preparing:.1f} s")
    pairs = np.repeat(nodes, POINTS), np.tile(nodes, POINTS)
    return timed(lambda: network.shortest_path_lengths(*pairs))[1]


def _write_drivable(network: Network, path: Path) -> None:
    streets = network.streets
    with osmium.SimpleWriter(path) as writer:
        for node in np.unique(network.edges.nodes).tolist():
            writer.add_node(Node(id=node + 1, location=(streets.xy[node] / 1e7).tolist()))
        for way in np.unique(network.edges.ways).tolist():
            nodes = streets.nodes[streets.starts[way] : streets.starts[way + 1]] + 1
            tags = streets.tag_sets[streets.way_tags[way]]
            writer.add_way(Way(id=way + 1, nodes=nodes.tolist(), tags=tags))


def _write_grid(side: int, path: Path) -> None:
    """Uneven blocks of about 100 m. Every tenth street is a main road; of the rest, a fifth is missing."""
    random, ids = np.random.default_rng(0), np.arange(side**2).reshape(side, side) + 1
    places = (np.indices((side, side)).reshape(2, -1).T + random.uniform(0, 0.6, (side**2, 2))) / 1000
    with osmium.SimpleWriter(path) as writer:
        for node, place in enumerate(places.tolist(), 1):
            writer.add_node(Node(id=node, location=place))
        for row, street in enumerate([*ids.tolist(), *ids.T.tolist()]):
            for first in range(0, side - 1, 3):
                if row % 10 == 0 or random.random() > 0.2:
                    tags = {"highway": "residential" if row % 10 else "primary"}
                    writer.add_way(Way(id=row * side + first + 1, nodes=street[first : first + 4], tags=tags))


def _grow(path: Path) -> str:
    warm_up()
    network, reading = timed(lambda: read_roads(path).network("drive"))
    points, snapping = timed(lambda: network.snap(np.random.default_rng(0).choice(network.lon_lat, POINTS)))
    times = [_both_ways(network, points, by) for by in ("duration", "distance")]
    ready = f"{network.links.states:,} junctions: ready in {reading + snapping:.1f} s"
    return "\n  ".join([f"{ready}, {peak_megabytes():.0f} MB", *times])


def _both_ways(network: Network, points: Snapped, by: Measure) -> str:
    hierarchy, preparing = timed(lambda: network.hierarchy(by))
    _, fast = timed(lambda: measure(network, points, points, by, hierarchy, THREADS))
    _, plain = timed(lambda: measure(network, points[:SAMPLE], points, by, None, THREADS))
    return f"by {by}: hierarchy {preparing:.1f} s, matrix {fast:.2f} s; plain {plain * POINTS / SAMPLE:.1f} s"


if __name__ == "__main__":
    parts = {part.__name__: part for part in (routes, loading, matrix, growth, city, tables)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    for name in parser.parse_args().parts:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["DEPOTWISE_MAP_CACHE"] = scratch
            warm_up()
            parts[name](Path(scratch))
