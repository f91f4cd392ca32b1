"""Lists of pairs that know their points by a tool's own row numbers, as ArcGIS writes them."""

import re
from dataclasses import replace

from geo.layers.headers import key
from geo.layers.matrices.ids import as_whole
from geo.layers.matrices.vocabulary import ARCGIS_CUSTOMERS
from geo.layers.matrix import Matrix
from geo.layers.table import Table

_JOINT = " - "  # between the origin's and the destination's name
# As in IN_FID, OriginOID and from_index, but not in `centroid` or `from_geoid`.
_NUMBERING = re.compile(r"(?i)(.*[_ .]|origin|source|from|in|input|facility)(oid|fid|index|idx|row)")
_UNNAMED = re.compile(r"(Location|Graphic Pick) \d+")


def with_true_keys(matrix: Matrix, table: Table, columns: dict[str, str]) -> Matrix:
    """Row numbers give way to the names in ArcGIS's `Name`, or else are marked as what they are."""
    ids = (*matrix.origins, *matrix.destinations)
    if not _are_row_numbers(table, columns) or not all(name.lstrip("-").isdecimal() for name in ids):
        return matrix
    header = next((header for header in table.headers if key(header) == "name"), None)
    if not (header and (names := _names(table, header, columns))):
        return replace(matrix, keys="numbers")
    table.note(
        f"The points of {table.name} are known by its column {header!r}, since {columns['from']!r} and "
        f"{columns['to']!r} are numbers that ArcGIS made up."
    )
    origins, destinations = (
        tuple(found[number] for number in side)
        for found, side in zip(names, (matrix.origins, matrix.destinations), strict=True)
    )
    return replace(matrix, origins=origins, destinations=destinations, keys="names")


def _are_row_numbers(table: Table, columns: dict[str, str]) -> bool:
    """QNEAT3's origin_id holds the user's ids, and ArcGIS's OriginID does not."""
    keys = set(map(key, table.headers))
    has_totals = any(header.startswith("Total_") for header in table.headers)
    if has_totals and key(columns["to"]) in ARCGIS_CUSTOMERS:
        return True
    from_arcgis = bool(keys & {"destinationrank", "destinat1"}) or (
        columns["from"] == "OriginID" and (has_totals or "name" in keys)
    )
    return _NUMBERING.fullmatch(columns["from"]) is not None or (
        from_arcgis and key(columns["from"]) == "originid"
    )


def _names(table: Table, header: str, columns: dict[str, str]) -> list[dict[str, str]] | None:
    """A Closest Facility's routes run to the facilities or from them, and are named accordingly."""
    if names := _split_names(table, header, columns["from"], columns["to"]):
        return names
    names = _split_names(table, header, columns["to"], columns["from"])
    return names and names[::-1]


def _split_names(table: Table, *headers: str) -> list[dict[str, str]] | None:
    """Each origin's and each destination's name by its number, if there is one way to part them."""
    name, start, end = map(table.headers.index, headers)
    starts: dict[str, set[str]] = {}
    ends: dict[str, set[str]] = {}
    for _ in range(2):  # a name may hold the joint itself, and then the other rows tell
        for _, cells in table.stream():
            parts, origin, destination = (
                cells[name].split(_JOINT),
                as_whole(cells[start]),
                as_whole(cells[end]),
            )
            ways = [(_JOINT.join(parts[:at]), _JOINT.join(parts[at:])) for at in range(1, len(parts))]
            ways = [
                (a, b) for a, b in ways if a in starts.get(origin, {a}) and b in ends.get(destination, {b})
            ]
            if not ways:
                return None
            starts[origin], ends[destination] = map(set, zip(*ways, strict=True))
        if all(len(names) == 1 for side in (starts, ends) for names in side.values()):
            sides = [{number: names.pop() for number, names in side.items()} for side in (starts, ends)]
            return sides if all(map(_tell_apart, sides)) else None
    return None


def _tell_apart(names: dict[str, str]) -> bool:
    return len(set(names.values())) == len(names) and not all(map(_UNNAMED.fullmatch, names.values()))
