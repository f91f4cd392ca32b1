"""Reading a router's reply in JSON: OSRM's, openrouteservice's, Valhalla's or Google's."""

import json
import re
from collections.abc import Callable
from math import inf, nan
from pathlib import Path
from typing import Any

import numpy as np

from geo.errors import InputError
from geo.layers.decoding import decode
from geo.layers.files import MAX_BYTES
from geo.layers.matrices.cells import check_size, short_unit
from geo.layers.matrices.no_way import NoWay
from geo.layers.matrix import Cells, Matrix, Place

_OPENING = re.compile(rb"""[\W\xef\xbb\xbf\xff\xfe]{0,3}?\s*(\[\s*)?\{\s*["']""")
_MAP_LAYER = re.compile(rb'"(FeatureCollection|features)"')
_ROUTERS_KEYS = ("code", "sources", "metadata", "sources_to_targets", "rows")
_READ = "Those of OSRM's table, openrouteservice's, Valhalla's and Google's matrix services are read."
Grid = list[list[Any]]


def is_reply(path: Path) -> bool:
    """Whether the file is JSON, and no map layer. One that cannot be read is left to the reader of tables."""
    try:
        with path.open("rb") as file:
            start = file.read(4096).replace(b"\0", b"")
        return (
            (path.suffix.lower() == ".json" or bool(_OPENING.match(start)))
            and not _MAP_LAYER.search(start)
            and path.stat().st_size < MAX_BYTES
        )
    except OSError:
        return False


def read_reply(path: Path, encoding: str | None, no_way: NoWay) -> Matrix:
    """Its points have no ids: they are known by their coordinates, or by their order."""
    try:
        reply = json.loads(decode(path.name, path.read_bytes(), encoding)[0])
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path.name} is not whole JSON ({error}). Save the router's reply again.") from None
    try:
        distances, durations, length_unit = _figures(path.name, reply)
        tables = [_cells(grid, no_way) for grid in (distances, durations) if grid is not None]
        cells = np.stack(tables)
        places = _places(reply, *tables[0].shape)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(f"{path.name} is JSON, but not a router's whole matrix. {_READ}") from None
    if (cells < 0).any():
        raise InputError(f"{path.name} has negative figures. If they stand for no way, say so (--no-way).")
    cells[:, ~np.isfinite(cells).all(axis=0)] = inf
    check_size(path.name, *cells[0].shape)
    # Other programs use OSRM's two keys too, in units of their own.
    is_routers = isinstance(reply, list) or not reply.keys().isdisjoint(_ROUTERS_KEYS)
    origins, destinations = (tuple(map(str, range(count))) for count in cells[0].shape)
    return Matrix(
        origins,
        destinations,
        cells[0],
        None if durations is None else cells[-1],
        notes=_notes(path.name, reply),
        length_unit=length_unit if is_routers and distances is not None else "",
        time_unit="s" if is_routers and durations is not None else "",
        times_only=distances is None,
        keys="positions",
        places=places,
    )


def _figures(name: str, reply: Any) -> tuple[Grid | None, Grid | None, str]:
    """The distances, the seconds, and the distances' unit."""
    if isinstance(reply, list):
        return _google_routes(reply)
    if "sources_to_targets" in reply:
        table, unit = reply["sources_to_targets"], short_unit(reply.get("units", "km"))
        if isinstance(table, dict):
            return table["distances"], table["durations"], unit
        return _each(table, lambda pair: pair["distance"]), _each(table, lambda pair: pair["time"]), unit
    if reply.get("rows"):
        return _google_distances([row["elements"] for row in reply["rows"]])
    if reply.keys() & {"distances", "durations"}:
        unit = short_unit(reply.get("metadata", {}).get("query", {}).get("units", "m").lower())
        return reply.get("distances"), reply.get("durations"), unit
    error = reply.get("error") or reply.get("error_message") or reply["message"]
    message = error.get("message") if isinstance(error, dict) else error
    raise InputError(f"{name} holds the router's error, and no matrix: {str(message)[:200]!r}. Ask it again.")


def _google_distances(table: Grid) -> tuple[Grid, Grid, str]:
    found = _each(table, lambda pair: pair if pair["status"] == "OK" else None)
    metres = _each(found, lambda pair: pair and pair["distance"]["value"])
    return metres, _each(found, lambda pair: pair and pair["duration"]["value"]), "m"


def _google_routes(pairs: list[dict[str, Any]]) -> tuple[Grid, Grid, str]:
    """Its pairs come in any order, and leave out whatever is 0."""
    if not any("condition" in pair or "duration" in pair for pair in pairs):
        raise LookupError
    found = {(pair.get("originIndex", 0), pair.get("destinationIndex", 0)): pair for pair in pairs}
    rows, columns = (max(side) + 1 for side in zip(*found, strict=True))
    if rows * columns != len(pairs):
        raise LookupError
    table = [[found[row, column] for column in range(columns)] for row in range(rows)]
    seconds = _each(table, lambda pair: pair["duration"].rstrip("s") if _was_routed(pair) else None)
    return _each(table, lambda pair: pair.get("distanceMeters", 0)), seconds, "m"


def _was_routed(pair: dict[str, Any]) -> bool:
    return "duration" in pair and pair.get("condition") != "ROUTE_NOT_FOUND" and not pair.get("status")


def _each(table: Grid, read: Callable[[Any], Any]) -> Grid:
    return [[read(pair) for pair in row] for row in table]


def _cells(grid: Grid, no_way: NoWay) -> Cells:
    cells = np.array(grid, dtype=float)
    if cells.ndim != 2 or not cells.size:
        raise ValueError
    if no_way.number and (coded := cells == no_way.number).any():
        no_way.found, cells[coded] = True, inf
    # OSRM writes a hair below 0 between two points of one road.
    return np.where((cells < 0) & (cells > -1), 0, cells)


def _places(reply: Any, rows: int, columns: int) -> tuple[list[Place], list[Place]] | None:
    if isinstance(reply, list):
        return None
    query = reply.get("metadata", {}).get("query", {})
    if asked := query.get("locations"):  # openrouteservice repeats the request, and has null for a lost point
        chosen = (query.get(side, ["all"]) for side in ("sources", "destinations"))
        points = [asked if side == ["all"] else [asked[int(index)] for index in side] for side in chosen]
        sides = [[(float(lon), float(lat), 0.0) for lon, lat, *_ in side] for side in points]
    else:
        given = (reply.get("sources"), reply.get("destinations") or reply.get("targets"))
        # Older Valhalla wraps each list in another.
        points = [side[0] if side and isinstance(side[0], list) else side or [] for side in given]
        sides = [[_place(point) for point in side if isinstance(point, dict)] for side in points]
    return (sides[0], sides[1]) if tuple(map(len, sides)) == (rows, columns) else None


def _place(point: dict[str, Any]) -> Place:
    lon, lat = point["location"] if "location" in point else (point["lon"], point["lat"])
    return float(lon), float(lat), float(point.get("distance", point.get("snapped_distance", nan)))


def _notes(name: str, reply: Any) -> tuple[str, ...]:
    if guessed := isinstance(reply, dict) and reply.get("fallback_speed_cells"):
        return (
            f"Pairs for which the router of {name} found no way, and gave a straight line: {len(guessed):,}.",
        )
    return ()
