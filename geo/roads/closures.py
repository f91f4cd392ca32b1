"""Closed areas and roadworks: reading them, and taking the roads that they touch out of the streets."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from geo.errors import InputError
from geo.layers.files import read_table
from geo.layers.headers import Vocabulary, spellings
from geo.layers.options import ReadOptions
from geo.layers.projection import vertices_to_lon_lat
from geo.roads.arrays import Array, owners_of, starts_of
from geo.roads.earth import degree_size, to_units
from geo.roads.facts import Streets
from geo.roads.profiles import Closures

_VOCABULARY = Vocabulary("closed areas", {}, sheets=spellings("avoid closed closures barriers roadworks"))
_TOUCH = 1.0  # metres by which a line or an area may miss a road


def read_closures(path: Path | str, options: ReadOptions | None = None) -> Closures:
    options = options or ReadOptions()
    table = read_table(path, _VOCABULARY, options)
    shapes = np.full(len(table.rows), None) if table.geometry is None else table.geometry
    rows = np.flatnonzero((shapely.get_dimensions(shapes) > 0) & ~shapely.is_empty(shapes))
    if not len(rows):
        raise InputError(
            f"{table.name} has no areas or lines. Give a GIS layer with an area round each closed part of "
            "town, or a line across each closed road."
        )
    if others := np.setdiff1d(np.arange(len(shapes)), rows).tolist():
        table.note(
            f"{table.name}: features that are no areas or lines close nothing: {len(others):,}, "
            f"the first in row {table.rows[others[0]][0]}."
        )
    shapes = shapely.force_2d(shapes[rows])
    xy, owners = shapely.get_coordinates(shapes, return_index=True)
    numbers = np.array([number for number, _ in table.rows])[rows[owners]]
    lon_lat, notes = vertices_to_lon_lat(table, xy, numbers, options, "feature")
    collection = shapely.geometrycollections(shapely.make_valid(shapely.set_coordinates(shapes, lon_lat)))
    return Closures(collection.wkb_hex, str(Path(path).resolve()), (*table.notes, *notes))


def close(streets: Streets, closures: Closures) -> tuple[Streets, str]:
    """The streets without the stretches that are closed, and a note. A road stays open up to the closure."""
    degree = degree_size(float(streets.lon_lat[:, 1].mean()))
    points, name = streets.lon_lat * degree, Path(closures.source).name or "The layer of closed areas"
    shapes = shapely.transform(shapely.from_wkb(closures.shapes), lambda lon_lat: lon_lat * degree)
    zone = _zone(shapes, points[np.bincount(streets.nodes, minlength=len(points)) > 1])
    lines = shapely.linestrings(points[streets.nodes], indices=owners_of(streets.starts))
    touched = shapely.intersects(zone, lines)
    if not touched.any():
        return streets, f"{name} touches no road, and so closes none. Check where its shapes lie."

    ways, pieces, added = np.flatnonzero(~touched).tolist(), [], list[Array]()
    pieces += [streets.nodes[streets.starts[way] : streets.starts[way + 1]].tolist() for way in ways]
    for way in np.flatnonzero(touched).tolist():
        own = _open_pieces(streets.nodes[streets.starts[way] : streets.starts[way + 1]], points, zone, added)
        ways, pieces = ways + [way] * len(own), pieces + own
    if not ways:
        raise InputError(f"{name} closes every road. Give the areas to keep out of, not the area to plan in.")
    points = np.vstack([points, *added])
    starts, nodes = starts_of(list(map(len, pieces))), np.concatenate(pieces).astype(np.int32)
    kept = shapely.length(shapely.linestrings(points[nodes], indices=owners_of(starts)))
    remaining = replace(
        streets,
        node_ids=np.append(streets.node_ids, min(streets.node_ids.min(), 0) - 1 - np.arange(len(added))),
        xy=np.vstack([streets.xy, to_units(points[len(streets.xy) :] / degree)]),
        starts=starts,
        nodes=nodes,
        way_ids=streets.way_ids[ways],
        names=[streets.names[way] for way in ways],
        way_tags=streets.way_tags[ways],
        lengths=streets.lengths[ways] * kept / shapely.length(lines[ways]).clip(min=1e-9),
        speeds=streets.speeds[ways],
    )
    return remaining, f"Roads and paths that {name} closes to vehicles, wholly or in part: {touched.sum():,}."


def _zone(shapes: shapely.Geometry, junctions: Array) -> shapely.Geometry:
    """A line that traces a street from one junction to the next leaves those junctions open."""
    parts = shapely.get_parts(shapely.get_parts(shapely.get_parts(shapes)))
    lines = shapely.get_parts(
        shapely.line_merge(shapely.multilinestrings(parts[shapely.get_dimensions(parts) == 1]))
    )
    ends = np.append(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
    spared = ends[shapely.STRtree(shapely.points(junctions)).query(ends, "dwithin", _TOUCH)[0]]
    along = shapely.union_all(shapely.buffer(lines, _TOUCH)) - shapely.union_all(
        shapely.buffer(spared, 5 * _TOUCH)
    )
    zone = shapely.union_all([along, *shapely.buffer(parts[shapely.get_dimensions(parts) == 2], _TOUCH / 10)])
    shapely.prepare(zone)
    return zone


def _open_pieces(nodes: Array, points: Array, zone: shapely.Geometry, added: list[Array]) -> list[list[int]]:
    """The runs of a way that lie outside the zone. The points where they meet it are appended to `added`."""
    pieces: list[list[int]] = []
    for tail, head in pairwise(nodes.tolist()):
        step = shapely.LineString(points[[tail, head]])
        parts = shapely.get_parts(step - zone) if zone.intersects(step) else [step]
        ends = [
            np.sort(step.project(shapely.points(part.coords)))[[0, -1]] for part in parts if not part.is_empty
        ]
        for stretch in sorted(map(tuple, ends)):
            run = []
            for along, node, at_node in zip(stretch, (tail, head), (0, step.length), strict=True):
                if abs(along - at_node) > 1e-3:
                    added.append(shapely.get_coordinates(step.interpolate(along)))
                    node = len(points) + len(added) - 1
                run.append(node)
            if pieces and pieces[-1][-1] == run[0]:
                pieces[-1].append(run[1])
            else:
                pieces.append(run)
    return pieces
