"""Finding each row's x and y, in a table's geometry or among its columns."""

import re
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

import numpy as np

from geo.errors import InputError
from geo.layers.degrees import is_regrouped, parse_degrees
from geo.layers.headers import key, keys_of, listed, words
from geo.layers.numbers import is_blank
from geo.layers.options import Question
from geo.layers.table import Table
from geo.layers.vocabularies import EASTING, LATITUDE, LONGITUDE, NORTHING, POSITION

_WKT = re.compile(r"(SRID=\d+;)?\s*(MULTI)?(POINT|POLYGON|LINESTRING)\s*[ZM]*\s*\(", re.IGNORECASE)
_WKB = re.compile(r"010[1-6]0000[0-9A-Fa-f]{34,}")  # as PostGIS writes shapes to a CSV


@dataclass
class Positions:
    """Raw coordinates, NaN where a row has none, with the reason by the row's position."""

    xy: np.ndarray
    columns: tuple[str, ...] = ()  # x, y
    problems: dict[int, str] = field(default_factory=dict)
    named_as_degrees: bool = False
    crs: str | None = None  # as the file states it
    notes: list[str] = field(default_factory=list)

    @property
    def found(self) -> np.ndarray:
        return self.xy[np.isfinite(self.xy).all(axis=1) & self.xy.any(axis=1)]

    @property
    def like_degrees(self) -> bool:
        """Whether most could be degrees, in either order."""
        return 2 * (np.abs(self.found).max(axis=1) <= 180).sum() >= len(self.found)


def find_positions(table: Table, chosen: dict[str, str], prefer_plane: bool) -> Positions | None:
    """From the chosen columns, else the geometry, else the one plausible pair of columns."""
    if "x" in chosen and "y" in chosen:
        return _from_columns(table, chosen["x"], chosen["y"])
    if not chosen and table.geometry is not None and any(shape is not None for shape in table.geometry):
        return _from_shapes(table.geometry, table.crs)
    pairs = _pairs(table.headers, chosen) or [(h, h) for h in table.headers if _holds_points(table, h)]
    options = [_from_columns(table, *pair) for pair in pairs]
    if len(options) < 2:
        return options[0] if options else None

    def merit(option: Positions) -> tuple[bool, ...]:
        plain = any(name in LONGITUDE + EASTING for name in keys_of(option.columns[0]))
        sound = len(option.found) > len(option.problems)
        return sound, option.like_degrees != prefer_plane, option.named_as_degrees != prefer_plane, plain

    best, *rivals = (option for option in options if merit(option) == max(map(merit, options)))
    if any(not np.allclose(best.xy, rival.xy, rtol=0, atol=1e-4, equal_nan=True) for rival in rivals):
        names = tuple(" / ".join(dict.fromkeys(option.columns)) for option in (best, *rivals))
        message = f"{table.name}: the coordinates could be {listed(names)}. Choose the x and y columns."
        raise Question(message, "columns", names)
    best.notes.append(f"Of {len(options)} possible pairs of coordinates, {listed(best.columns)} were used.")
    return best


def _pairs(headers: list[str], chosen: dict[str, str]) -> list[tuple[str, str]]:
    """Headers that differ only in naming an axis, such as `stop_lon` and `stop_lat`."""
    pairs = []
    for x_names, y_names in ((LONGITUDE, LATITUDE), (EASTING, NORTHING)):
        xs, ys = (
            {h: rest for h in headers if (rest := _beside_axis(h, names, others)) is not None}
            for names, others in ((x_names, y_names), (y_names, x_names))
        )
        alike = [(x, y) for x in xs for y in ys if xs[x] == ys[y]]
        if not alike and x_names is LONGITUDE:
            alike = [(x, y) for x in xs for y in ys]
        elif len(alike) == 1:  # a second column under the same header is a rival too
            alike += [(x, y) for x in xs for y in ys if (x, y) not in alike and {xs[x], ys[y]} <= {"", "2"}]
        if chosen:
            xs, ys = ({chosen[a]: ""} if a in chosen else found for a, found in (("x", xs), ("y", ys)))
            alike = [(x, y) for x, y in alike if x in xs and y in ys] or [(x, y) for x in xs for y in ys]
        pairs += alike
    return list(dict.fromkeys(pairs))


def _beside_axis(header: str, names: tuple[str, ...], others: tuple[str, ...]) -> str | None:
    """What a header says besides naming this axis, or None if it does not name it."""
    parts = words(re.sub(r"(?<=[A-Za-z])(?=\d)", " ", header))
    if key(header) in names:
        return ""
    if not set(parts) & set(names) or set(parts) & set(others):
        return None
    return " ".join(part for part in parts if part not in names)


def _holds_points(table: Table, header: str) -> bool:
    cells = [cell for cell in table.column(header)[:50] if cell]
    if any(_WKT.match(cell) or _WKB.fullmatch(cell) for cell in cells[:3]):
        return True
    return key(header) in POSITION and 2 * sum(_halves(cell) is not None for cell in cells) > len(cells)


def _halves(cell: str) -> tuple[str, str] | None:
    """The two coordinates of a cell such as `28.1, -15.4`."""
    for separator in (";", ", ", ",", r"(?<=[NS])\s+", r"\s+"):
        parts = [part.strip() for part in re.split(separator, cell.strip("()[] "))]
        if len(parts) == 2 and all(re.fullmatch(r"[NSEW\W\d]*\d[NSEW\W\d]*", part) for part in parts):
            return parts[0], parts[1]
    return None


def _from_columns(table: Table, x: str, y: str) -> Positions:
    if x != y:
        named = bool(set(words(x)) & {*LONGITUDE, *LATITUDE})
        return _from_cells(table, (x, y), list(zip(table.column(x), table.column(y), strict=True)), named)
    cells = table.column(x)
    if any(_WKT.match(cell) or _WKB.fullmatch(cell) for cell in cells):
        return _from_shapes(*_parse_shapes(cells), (x, y))
    # Web maps copy latitude first; GeoJSON's brackets hold longitude first.
    lon_first = key(x).startswith(("lon", "lng")) or any(cell.startswith("[") for cell in cells[:20])
    halves = [(_halves(cell) or (cell, cell and "?"))[:: 1 if lon_first else -1] for cell in cells]
    positions = _from_cells(table, (x, y), halves, named_as_degrees=True)
    positions.notes.append(
        f"{x!r} was read as {'longitude, latitude' if lon_first else 'latitude, longitude'}."
    )
    return positions


def _from_cells(
    table: Table, columns: tuple[str, str], pairs: list[Any], named_as_degrees: bool
) -> Positions:
    positions = Positions(np.full((len(pairs), 2), np.nan), columns, named_as_degrees=named_as_degrees)
    damaged = 0
    for index, pair in enumerate(pairs):
        try:
            if is_blank(pair[0]) or is_blank(pair[1]):
                raise InputError("it has no coordinates")
            if named_as_degrees and (broken := [cell for cell in pair if is_regrouped(cell, 180)]):
                damaged += 1
                raise InputError(f"a spreadsheet has moved the decimal mark in the coordinate {broken[0]!r}")
            positions.xy[index] = _point(*pair)
        except InputError as error:
            positions.problems[index] = str(error)
    if damaged:
        positions.notes.append(
            f"In {damaged:,} of {len(pairs):,} rows a spreadsheet took the coordinates' decimal mark for a "
            "thousands mark, and where it stood cannot be known. Get the file again from its source, "
            "and use it without saving it from a spreadsheet."
        )
    elif not positions.like_degrees or (positions.problems and not len(positions.found)):
        _read_as_plane(table, positions, pairs)
    return positions


def _point(x_cell: str, y_cell: str) -> tuple[float, float]:
    (x, x_axis), (y, y_axis) = parse_degrees(x_cell), parse_degrees(y_cell)
    if (x_axis and x_axis == y_axis) or not (isfinite(x) and isfinite(y)):
        raise InputError(f"{x_cell!r} and {y_cell!r} are not a pair of coordinates")
    return (y, x) if x_axis == "y" or y_axis == "x" else (x, y)


def _read_as_plane(table: Table, positions: Positions, pairs: list[Any]) -> None:
    """Metres or feet, unlike degrees, may have thousands marks."""
    figures = table.figures(positions.columns[0], (cell for pair in pairs for cell in pair))
    if not figures.proven:
        return
    for index, pair in enumerate(pairs):
        try:
            positions.xy[index] = [figures.read(cell) for cell in pair]
            positions.problems.pop(index, None)
        except Question:
            raise
        except InputError:
            continue


def _parse_shapes(cells: list[str]) -> tuple[np.ndarray, str | None]:
    """Well-known text or binary, and the coordinate system that it names."""
    import shapely

    if match := next(filter(None, map(_WKT.match, cells)), None):
        shapes = shapely.from_wkt([cell.rpartition(";")[2] or None for cell in cells], on_invalid="ignore")
        return shapes, match[1] and f"EPSG:{match[1][5:-1]}"
    shapes = shapely.from_wkb([cell or None for cell in cells], on_invalid="ignore")
    code = shapely.get_srid(shapes).max()
    return shapes, f"EPSG:{code}" if code > 0 else None


def _from_shapes(shapes: np.ndarray, crs: str | None, columns: tuple[str, ...] = ()) -> Positions:
    import shapely

    positions = Positions(np.full((len(shapes), 2), np.nan), columns, crs=crs)
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    present &= np.isfinite(shapely.bounds(shapes)).all(axis=1)
    positions.problems = dict.fromkeys(np.flatnonzero(~present).tolist(), "it has no geometry")
    positions.xy[present] = shapely.get_coordinates(shapely.point_on_surface(shapes[present]))
    if others := int((shapely.get_num_coordinates(shapes[present]) > 1).sum()):
        positions.notes.append(
            f"Areas, lines or groups of points ({others:,} of {len(shapes):,}) are each represented by "
            "one point inside or on them."
        )
    return positions
