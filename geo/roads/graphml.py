"""OSMnx's GraphML, simplified or not, in any coordinate system."""

import ast
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf, nan
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import shapely

from geo.errors import InputError
from geo.layers.projection import parse_crs
from geo.roads.arrays import Array, starts_of
from geo.roads.delays import control_of
from geo.roads.earth import to_units
from geo.roads.facts import Streets, Tags, distinct_tags
from geo.roads.kinds import OSM_CREDIT
from geo.roads.roads import Roads
from geo.roads.rules import UNKNOWN_CLASS, WAY_KEYS, class_among, is_ferry
from geo.roads.source_file import SourceFile

# The graph's own edges say which way a road runs.
_KEYS = {key for key in WAY_KEYS if not re.search("oneway|forward|backward", key)}


@dataclass
class _Road:
    """An edge of the graph, together with the one that runs back along it."""

    ends: tuple[int, int]
    between: Array  # its points, without the ends
    values: dict[str, Any]
    back: dict[str, Any] | None = None


def read_graphml(file: SourceFile) -> Roads:
    try:
        graph = nx.read_graphml(io.BytesIO(b"".join(file.chunks())), force_multigraph=True)
    except (ParseError, nx.NetworkXError) as error:
        raise ValueError(error) from error
    if not graph.number_of_edges() or any({"x", "y"} - set(values) for values in graph.nodes.values()):
        raise InputError(
            f"{file.name} is no road graph: it needs edges, and an x and a y on every node, as OSMnx saves."
        )
    file.progress(f"Reading {file.name}", None)
    xy = np.array([(float(values["x"]), float(values["y"])) for values in graph.nodes.values()])
    roads = _paired(graph, xy)
    driven = graph.graph.get("mode") not in ("walk", "bike")
    streets = _streets(roads, _node_ids(graph), _in_degrees(file.name, graph, xy, roads), timed=driven)
    controls = ((row, control_of(values)) for row, values in enumerate(graph.nodes.values()))
    streets = replace(streets, controls=[(row, control) for row, control in controls if control])
    from_osm = any("osmid" in road.values for road in roads)
    return Roads(streets, credit=str(graph.graph.get("credit", OSM_CREDIT if from_osm else "")))


def _paired(graph: nx.MultiGraph, xy: Array) -> list[_Road]:
    roads: list[_Road] = []
    unpaired: dict[tuple[int, int, bytes], _Road] = {}
    for road in _each_edge(graph, xy):
        tail, head = road.ends
        if other := unpaired.pop((head, tail, road.between[::-1].tobytes()), None):
            other.back = road.values
        else:
            roads.append(road)
            unpaired[tail, head, road.between.tobytes()] = road
    return roads


def _each_edge(graph: nx.MultiGraph, xy: Array) -> Iterator[_Road]:
    rows = {node: row for row, node in enumerate(graph)}
    for tail, head, values in graph.edges(data=True):
        if not graph.is_directed() and str(values.get("from")) == head:  # as OSMnx's to_undirected has it
            tail, head = head, tail
        points = shapely.get_coordinates(shapely.from_wkt(values.get("geometry"), on_invalid="ignore"))
        if len(points) and np.hypot(*(points[-1] - xy[rows[tail]])) < np.hypot(*(points[0] - xy[rows[tail]])):
            points = points[::-1]
        yield _Road((rows[tail], rows[head]), points[1:-1], values)
        if not graph.is_directed() and str(values.get("oneway")) != "True":
            yield _Road((rows[head], rows[tail]), points[1:-1][::-1], values)


def _in_degrees(name: str, graph: nx.MultiGraph, xy: Array, roads: list[_Road]) -> Array:
    """The graph's nodes, followed by the points between them."""
    points = np.vstack([xy, *(road.between for road in roads)])
    if (crs := str(graph.graph.get("crs", "epsg:4326"))).lower() != "epsg:4326":
        from pyproj import Transformer

        points = np.column_stack(
            Transformer.from_crs(parse_crs(crs), 4326, always_xy=True).transform(*points.T)
        )
    if not (np.abs(points) <= (180, 90)).all():
        raise InputError(f"{name} has nodes that are no place on Earth in {crs}. Correct the graph's crs.")
    return points


def _streets(roads: list[_Road], node_ids: Array, lon_lat: Array, timed: bool) -> Streets:
    firsts = len(node_ids) + starts_of([len(road.between) for road in roads])
    nodes = [
        [road.ends[0], *range(first, first + len(road.between)), road.ends[1]]
        for road, first in zip(roads, firsts.tolist(), strict=False)
    ]
    new_ids = min(node_ids.min(), 0) - 1 - np.arange(len(lon_lat) - len(node_ids))
    way_ids = [_whole(_listed(road.values.get("osmid", 0))[0]) or 0 for road in roads]
    speeds = np.array([(_speed(road.values), _speed(road.back or {})) for road in roads])
    return Streets(
        np.append(node_ids, new_ids),
        to_units(lon_lat),
        starts_of(list(map(len, nodes))),
        np.concatenate(nodes).astype(np.int32),
        np.array(way_ids, dtype=np.int64),
        [_listed(road.values.get("name", ""))[0] for road in roads],
        *distinct_tags(list(map(_tags, roads))),
        np.array([_amount(road.values.get("length")) for road in roads]),
        speeds if timed else np.full_like(speeds, nan),
    )


def _tags(road: _Road) -> Tags:
    tags = {key: ";".join(_listed(road.values[key])) for key in _KEYS & road.values.keys()}
    if not is_ferry(tags):
        tags["highway"] = class_among(tags.get("highway", "").split(";")) or UNKNOWN_CLASS
    return tags | {"oneway": "yes" if road.back is None else "no"}


def _speed(values: dict[str, Any]) -> float:
    length, seconds = _amount(values.get("length")), _amount(values.get("travel_time"))
    return 3.6 * length / seconds if length > 0 and seconds > 0 else _amount(values.get("speed_kph"))


def _node_ids(graph: nx.MultiGraph) -> Array:
    ids = [_whole(node) for node in graph]
    return np.arange(len(ids)) if None in ids else np.array(ids, dtype=np.int64)


def _listed(value: object) -> list[str]:
    """Simplifying leaves values such as `['30', '50']`."""
    if str(value).startswith("["):
        with suppress(ValueError, SyntaxError, TypeError):
            return sorted(map(str, ast.literal_eval(str(value)))) or [""]
    return [str(value)]


def _amount(value: Any) -> float:
    with suppress(TypeError, ValueError):
        return float(value) if 0 <= float(value) < inf else nan
    return nan


def _whole(text: str) -> int | None:
    return int(text) if text.removeprefix("-").isdecimal() and len(text) < 19 else None
