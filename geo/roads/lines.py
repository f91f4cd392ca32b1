"""The user's own layer of lines as roads, with optional columns for direction and speed."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from math import nan
from pathlib import Path

import numpy as np
import shapely

from geo.errors import InputError
from geo.layers.files import read_table
from geo.layers.headers import Vocabulary, key, listed, spellings, words
from geo.layers.numbers import is_blank
from geo.layers.options import Question, ReadOptions
from geo.layers.positions import Positions
from geo.layers.projection import to_lon_lat
from geo.layers.table import Table
from geo.progress import Progress
from geo.roads.arrays import Array
from geo.roads.earth import to_units
from geo.roads.facts import Streets, Tags, distinct_tags
from geo.roads.joining import Joined, join_lines
from geo.roads.roads import Roads
from geo.roads.rules import UNKNOWN_CLASS, class_among, is_street
from geo.roads.speeds import CLASS_SPEEDS, MPH, parse_speed

_ROADS = Vocabulary(
    "roads",
    {
        "oneway": spellings("oneway is_oneway direction dir_travel sens_unique einbahn sentido_unico"),
        "speed": spellings(
            "speed speed_kph speed_kmh speed_mph maxspeed speed_limit kph kmh mph vitesse velocidad"
        ),
        "class": spellings("highway fclass"),
        "name": spellings("name street street_name road_name fullname"),
    },
    sheets=spellings("roads streets edges lines network links"),
)
_DIRECTIONS = {
    word: direction
    for direction, names in {
        "yes": "yes y true 1 f ft forward oneway",
        "-1": "-1 t tf reverse backward",
        "no": "no n false 0 2 b both twoway alternating",
        "reversible": "reversible closed",
    }.items()
    for word in names.split()
}


def read_lines(path: Path, options: ReadOptions, progress: Progress) -> Roads:
    progress(f"Reading {path.name}", None)
    vocabulary = _ROADS.choosing(options.columns)
    table = _table_of_lines(path, vocabulary, options)
    columns = vocabulary.match(table.name, table.headers, vocabulary.roles)
    if "class" in columns and not any(map(_class, table.column(columns["class"]))):
        del columns["class"]  # its classes are not OpenStreetMap's
    tags, speeds = _tags(table, columns), _speeds(table, columns.get("speed"))
    lon_lat, owners, rows = _points(table, options, np.array(list(map(is_street, tags))))
    progress(f"Joining the lines of {path.name}", None)
    joined = join_lines(lon_lat, owners)
    names = table.column(columns["name"]) if "name" in columns else [""] * len(tags)
    streets = Streets(
        np.arange(1, len(joined.xy) + 1),
        joined.xy,
        joined.starts,
        joined.nodes,
        rows + 1,
        [str(names[row]) for row in rows],
        *distinct_tags([tags[row] for row in rows]),
        np.full(len(rows), nan),
        np.column_stack([speeds[rows]] * 2),
    )
    return Roads(streets, notes=(*table.notes, *_notes(table.name, columns, joined)))


def _table_of_lines(path: Path, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    """The chosen layer, or the one that is named for roads, or else the only one with lines."""
    try:
        table = read_table(path, vocabulary, options)
        if _is_line(table).any() and (options.sheet or key(table.sheet or "roads") in vocabulary.sheets):
            return table
        sheets = table.sheets
    except Question as question:
        if question.option != "sheet" or options.sheet:
            raise
        sheets = question.choices
    tables = (
        read_table(path, vocabulary, replace(options, sheet=sheet))
        for sheet in (() if options.sheet else sheets)
    )
    found = [table for table in tables if _is_line(table).any()]
    if not found:
        raise InputError(
            f"{path.name} has no lines. Roads are a layer of lines, or an OpenStreetMap extract."
        )
    if len(found) > 1:
        choices = tuple(str(table.sheet) for table in found)
        raise Question(
            f"{path.name} has lines in {listed(choices, 20)}. Choose the layer of roads.", "sheet", choices
        )
    return found[0]


def _is_line(table: Table) -> Array:
    shapes = np.full(len(table.rows), None) if table.geometry is None else table.geometry
    return (shapely.get_dimensions(shapes) == 1) & (shapely.length(shapes) > 0)


def _points(table: Table, options: ReadOptions, is_road: Array) -> tuple[Array, Array, Array]:
    """The points of the roads, the line that each is in, and each line's row."""
    usable = _is_line(table) & is_road
    if not usable.any():
        raise InputError(
            f"{table.name}: no line has a road class of OpenStreetMap. Leave the class column unused."
        )
    if not usable.all():
        table.note(
            f"{table.name}: features that are no lines, or of no road class, were left out: "
            f"{(~usable).sum():,}, the first in row {usable.argmin() + 1}."
        )
    parts, rows = shapely.get_parts(np.where(usable, table.geometry, None), return_index=True)
    xy, owners = shapely.get_coordinates(parts, return_index=True)
    positions = Positions(xy, crs=table.crs)
    lon_lat = to_lon_lat(table.name, positions, options)[0]
    if positions.problems:
        point, reason = min(positions.problems.items())
        raise InputError(
            f"{table.name}, row {rows[owners[point]] + 1}: {reason}. Correct or delete that line."
        )
    table.notes += positions.notes
    moves = np.diff(to_units(lon_lat), axis=0).any(axis=1) & (np.diff(owners) == 0)
    lines = np.unique(owners[1:][moves])
    if not len(lines):
        raise InputError(f"{table.name}: no line is longer than a centimetre. Check its coordinate system.")
    kept = np.isin(owners, lines)
    return lon_lat[kept], lines.searchsorted(owners[kept]), rows[lines]


def _tags(table: Table, columns: dict[str, str]) -> list[Tags]:
    count = len(table.rows)
    classes = map(_class, table.column(columns["class"])) if "class" in columns else [UNKNOWN_CLASS] * count
    directions = _directions(table, columns["oneway"]) if "oneway" in columns else ["no"] * count
    return [{"highway": name, "oneway": way} for name, way in zip(classes, directions, strict=True)]


@lru_cache(maxsize=1024)
def _class(cell: str) -> str:
    """Geofabrik has classes such as `track_grade2` and `unknown`, and OSMnx `['primary', 'service']`."""
    text = re.sub(r"_grade\d", "", cell.lower()).replace("unknown", UNKNOWN_CLASS)
    return class_among(re.findall(r"\w+", text))


def _directions(table: Table, header: str) -> list[str]:
    cells = ["no" if is_blank(cell) else "-1" if cell == "-1" else key(cell) for cell in table.column(header)]
    if "t" in cells and {*cells} <= {"t", "f", "no"}:
        raise InputError(
            f"{table.name}: T and F in {header!r} could be true and false, or against and along the line. "
            "Write yes, -1 (against the line) and no instead."
        )
    for row, cell in enumerate(cells):
        if cell not in _DIRECTIONS:
            raise InputError(
                f"{table.name}, row {row + 1}: {table.column(header)[row]!r} in {header!r} is no direction. "
                "Write yes (along the line), -1 (against it) or no (both ways), "
                "or leave the oneway column unused."
            )
    return [_DIRECTIONS[cell] for cell in cells]


def _speeds(table: Table, header: str | None) -> Array:
    """In km/h, or NaN where the road's class decides."""
    if header is None:
        return np.full(len(table.rows), nan)
    cells, speeds = table.column(header), {}
    for cell in set(cells):
        speeds[cell] = parse_speed(cell) or nan
        with suppress(ValueError):
            speeds[cell] *= MPH if "mph" in words(header) and float(cell.replace(",", ".")) else 1
    found = np.array([speeds[cell] for cell in cells])
    if (unknown := np.isnan(found)).any():
        table.note(
            f"{table.name}: lines with no usable speed in {header!r} have the usual one for their class: "
            f"{unknown.sum():,}, the first in row {unknown.argmax() + 1}."
        )
    return found


def _notes(name: str, columns: dict[str, str], joined: Joined) -> list[str]:
    usual = "its class's usual speed" if "class" in columns else f"{CLASS_SPEEDS[UNKNOWN_CLASS]} km/h"
    directions = (
        f"directions come from {columns['oneway']!r}" if "oneway" in columns else "every road is two-way"
    )
    speeds = f"speeds come from {columns['speed']!r}" if "speed" in columns else f"each is driven at {usual}"
    notes = [f"In {name} {directions}, and {speeds}."]
    if joined.crossings:
        meaning = "junctions" if joined.crossings_joined else "bridges"
        notes.append(
            f"Places where lines cross without a shared point count as {meaning}: {joined.crossings:,}."
        )
    return notes
