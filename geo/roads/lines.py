"""The user's own layer of lines as roads, with the rules that its columns hold."""

from math import nan
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from geo.errors import InputError
from geo.layers.files import read_table
from geo.layers.headers import listed
from geo.layers.options import ReadOptions
from geo.layers.projection import vertices_to_lon_lat
from geo.layers.table import Table
from geo.progress import Progress
from geo.roads.arrays import Array
from geo.roads.earth import metres_between, to_units
from geo.roads.facts import Streets, Tags, distinct_tags
from geo.roads.joining import Levels, join_lines
from geo.roads.kinds import OSM_CREDIT
from geo.roads.line_columns import ROADS, Columns
from geo.roads.line_directions import line_directions
from geo.roads.line_speeds import add_limits, real_speeds
from geo.roads.line_tags import line_tags
from geo.roads.osm.tags import street_tags
from geo.roads.roads import Roads
from geo.roads.rules import UNKNOWN_CLASS
from geo.roads.speeds import CLASSES


class Lines(NamedTuple):
    """A layer that is understood, but not yet joined up."""

    lon_lat: Array
    owners: Array  # each point's line
    rows: Array  # each line's row
    tags: list[Tags]  # this and the rest are by row
    speeds: Array
    levels: Levels


def read_lines(path: Path, options: ReadOptions, progress: Progress) -> Roads:
    progress(f"Reading {path.name}", None)
    columns = Columns(table_of_lines(path, options), options.columns)
    lines = understand(columns, options)
    progress(f"Joining the lines of {path.name}", None)
    rows, names = lines.rows, columns.of("name")
    joined = join_lines(lines.lon_lat, lines.owners, Levels(*(values[rows] for values in lines.levels)))
    streets = Streets(
        np.arange(1, len(joined.xy) + 1),
        joined.xy,
        joined.starts,
        joined.nodes,
        rows + 1,
        [str(names[row]) for row in rows],
        *distinct_tags([street_tags(lines.tags[row]) or {} for row in rows]),
        np.full(len(rows), nan),
        lines.speeds[rows],
    )
    crossings = [
        f"Places where lines cross without a shared point count as {meaning}: {count:,}."
        for meaning, count in (("junctions", joined.junctions), ("bridges", joined.bridges))
        if count
    ]
    from_osm = any(map(columns.has, ("osm_id", "osmid", "other_tags")))
    return Roads(
        streets, credit=OSM_CREDIT * from_osm, notes=(*columns.table.notes, *columns.notes, *crossings)
    )


def understand(columns: Columns, options: ReadOptions) -> Lines:
    """Adds to the columns' notes, and asks where their meaning is in doubt."""
    tags = line_tags(columns)
    lon_lat, owners, rows = _points(columns, options, np.array([bool(street_tags(own)) for own in tags]))
    for own, direction in zip(tags, line_directions(columns, options.codes), strict=True):
        if direction:
            own["oneway"] = direction
    add_limits(columns, tags)
    steps = metres_between(lon_lat[1:], lon_lat[:-1]) * (np.diff(owners) == 0)
    speeds = real_speeds(columns, tags, np.bincount(rows[owners[1:]], steps, columns.count))
    levels = _levels(columns, tags)
    if np.isnan(speeds).all() and not any(name.startswith("maxspeed") for own in tags for name in own):
        limit = (
            "its class's usual one" if "class" in columns.roles else f"{CLASSES[UNKNOWN_CLASS].usual} km/h"
        )
        columns.notes.append(f"{columns.name} has no speeds, so each road's limit is taken to be {limit}.")
    if unused := columns.unused_rules():
        columns.notes.append(
            f"{columns.name}: columns that look like rules but are not used: {listed(unused, 20)}."
        )
    return Lines(lon_lat, owners, rows, tags, speeds, levels)


def table_of_lines(path: Path, options: ReadOptions) -> Table:
    """The chosen layer, or the one that is named for roads, or else the only one with lines."""
    table = read_table(path, ROADS.choosing(options.columns), options)
    if not _is_line(table).any():
        raise InputError(
            f"{path.name} has no lines. Roads are a layer of lines, or an OpenStreetMap extract."
        )
    return table


def _is_line(table: Table) -> Array:
    shapes = np.full(len(table.rows), None) if table.geometry is None else table.geometry
    return (shapely.get_dimensions(shapes) == 1) & (shapely.length(shapes) > 0)


def _points(columns: Columns, options: ReadOptions, is_road: Array) -> tuple[Array, Array, Array]:
    """The points of the roads, the line that each is in, and each line's row."""
    table = columns.table
    usable = _is_line(table) & is_road
    if not usable.any():
        raise InputError(
            f"{table.name}: no line has a road class of OpenStreetMap. Leave the class column unused."
        )
    if not usable.all():
        columns.notes.append(
            f"{table.name}: features that are no lines, or of no road class, were left out: "
            f"{(~usable).sum():,}, the first in row {usable.argmin() + 1}."
        )
    parts, rows = shapely.get_parts(np.where(usable, table.geometry, None), return_index=True)
    xy, owners = shapely.get_coordinates(parts, return_index=True)
    lon_lat, notes = vertices_to_lon_lat(table, xy, rows[owners] + 1, options, "line")
    columns.notes += notes
    moves = np.diff(to_units(lon_lat), axis=0).any(axis=1) & (np.diff(owners) == 0)
    lines = np.unique(owners[1:][moves])
    if not len(lines):
        raise InputError(f"{table.name}: no line is longer than a centimetre. Check its coordinate system.")
    kept = np.isin(owners, lines)
    return lon_lat[kept], lines.searchsorted(owners[kept]), rows[lines]


def _levels(columns: Columns, tags: list[Tags]) -> Levels:
    roles, ends = ("start_level", "end_level"), np.zeros((columns.count, 2))
    if all(role in columns.roles for role in roles):
        ends = np.nan_to_num(np.column_stack([columns.figures(role) for role in roles]))
        headers = listed([columns.roles[role] for role in roles])
        columns.notes.append(f"{columns.name}: lines join only at the same level in {headers}.")
    else:
        columns.drop(*roles)
    if columns.has("source", "target"):  # a routing table, in which every junction is at the lines' ends
        return Levels(ends, np.arange(columns.count))
    decks = [f"{own.get('layer', '0')} {own.get('bridge', 'no')} {own.get('tunnel', 'no')}" for own in tags]
    return Levels(ends, np.unique(decks, return_inverse=True)[1])
