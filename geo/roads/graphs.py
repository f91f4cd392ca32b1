"""A network as the NetworkX graph that OSMnx would hold, and as its GraphML."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import shapely

from geo.roads.arrays import Array, owners_of
from geo.roads.network import Network
from geo.roads.weights import CENTIMETRES, MILLISECONDS
from geo.write import atomic
from geo.write.markup import legal


def to_networkx(network: Network) -> nx.MultiDiGraph:
    """The public roads where trips may begin and end, with `length` in metres and `travel_time` in seconds.

    A graph has no place for turn restrictions, and `access=destination` is only a tag in it.
    """
    edges, ids = network.edges, _junction_ids(network)
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True, created_with="Depotwise", mode=network.mode)
    graph.graph["credit"] = network.credit
    public = (network.parts >= 0) & ~edges.private
    junctions, counts = np.unique(edges.ends[public], return_counts=True)
    places = network.streets.lon_lat[edges.junction_nodes[junctions]].tolist()
    for node, (x, y), count in zip(ids[junctions].tolist(), places, counts.tolist(), strict=True):
        graph.add_node(node, x=x, y=y, street_count=count)
    for tail, head, values in _arcs(network, edges.arcs[public[edges.arcs // 2]], ids):
        graph.add_edge(tail, head, **values)
    return graph


def write_graphml(network: Network, path: Path | str) -> None:
    """As `osmnx.save_graphml` writes it, with every value as text."""
    graph = to_networkx(network)
    for values in (graph.graph, *graph.nodes.values(), *graph.edges.values()):
        values.update({key: legal(str(value)) for key, value in values.items()})
    with atomic(path) as draft:
        nx.write_graphml(graph, draft)


def _junction_ids(network: Network) -> Array:
    """Their nodes' ids. A barrier is two junctions, so its far side gets a new one."""
    ids = network.streets.node_ids[network.edges.junction_nodes]
    repeats = np.setdiff1d(np.arange(len(ids)), np.unique(ids, return_index=True)[1])
    ids[repeats] = min(ids.min(), 0) - 1 - np.arange(len(repeats))
    return ids


def _arcs(network: Network, arcs: Array, ids: Array) -> Iterator[tuple[int, int, dict[str, Any]]]:
    streets, edges = network.streets, network.edges
    lines = shapely.linestrings(network.lon_lat, indices=owners_of(edges.starts))
    courses = np.column_stack([lines, shapely.reverse(lines)]).ravel()
    for arc in arcs.tolist():
        way, metres = edges.ways.item(arc // 2), edges.lengths.item(arc // 2) / CENTIMETRES
        seconds = edges.times.item(arc) / MILLISECONDS * network.profile.traffic
        values = {
            **streets.tag_sets[streets.way_tags[way]],
            **({"name": streets.names[way]} if streets.names[way] else {}),
            "osmid": streets.way_ids.item(way),
            "oneway": not edges.times.item(arc ^ 1),
            "reversed": bool(arc % 2),
            "length": metres,
            "travel_time": seconds,
            "speed_kph": round(3.6 * metres / seconds, 1),
            "geometry": courses[arc],
        }
        yield ids.item(edges.ends.item(arc)), ids.item(edges.ends.item(arc ^ 1)), values
