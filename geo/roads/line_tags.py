"""A line layer's classes and access rules, as the tags that an OpenStreetMap file would give."""

import re
from functools import lru_cache

from geo.errors import InputError
from geo.layers.headers import key, listed
from geo.layers.numbers import is_blank
from geo.roads.facts import Tags
from geo.roads.line_columns import Columns
from geo.roads.rules import ACCESS_KEYS, UNKNOWN_CLASS, class_among, is_ferry


def _numbered(first: int, names: str) -> dict[str, str]:
    return {str(number): name for number, name in enumerate(names.split(), first)}


# The numbers of classes in the configuration files that osm2pgrouting and osm2po come with.
_MAIN_ROADS = _numbered(
    100, "road motorway motorway_link road trunk trunk_link primary primary_link secondary"
)
_FOR_CARS = _MAIN_ROADS | {"117": "unclassified"}
_FOR_CARS |= _numbered(109, "secondary_link tertiary tertiary_link residential living_street service")
_FOR_ALL = _MAIN_ROADS | _numbered(109, "tertiary residential living_street service track pedestrian service")
_FOR_ALL |= _numbered(116, "bus_guideway path cycleway footway bridleway track steps unclassified")
_FOR_ALL |= _numbered(124, "secondary_link tertiary_link") | _numbered(201, "road road road road")
_FOR_ALL |= _numbered(301, "track_grade1 track_grade2 track_grade3 track_grade4 track_grade5") | {
    "401": "road"
}
_OSM2PO = _numbered(11, "motorway motorway_link trunk trunk_link primary primary_link")
_OSM2PO |= _numbered(21, "secondary secondary_link") | _numbered(31, "tertiary tertiary_link")
_OSM2PO |= _numbered(41, "residential road unclassified") | _numbered(62, "pedestrian living_street")
_OSM2PO |= _numbered(71, "track path") | _numbered(91, "footway steps")
_OSM2PO |= {"1": "ferry", "51": "service", "81": "cycleway"}
_PGROUTING = {"osm2pgrouting's mapconfig_for_cars.xml": _FOR_CARS, "osm2pgrouting's mapconfig.xml": _FOR_ALL}
_NUMBERINGS = {"tagid": _PGROUTING, "classid": _PGROUTING, "clazz": {"osm2po": _OSM2PO}}

_TRUTHS = {"true": "yes", "false": "no"}
_FLAGS = dict.fromkeys(("t", "y", "1"), "yes") | dict.fromkeys(("f", "n", "0"), "no") | _TRUTHS
_FLAG_TAGS = {"bridge", "tunnel", "area", "motorroad", "impassable"}
_FERRY_TAGS = {"route", "duration"}  # on a road, these headers mean something else
_ACCESS_WORDS = re.compile(
    r"\b(yes|no|public|private|permissive|permit|designated|official|destination|delivery|customers|residents"
    r"|agricultural|forestry|emergency|military|psv|bus|taxi|discouraged|dismount|use_sidepath|unknown)\b"
)


def line_tags(columns: Columns) -> list[Tags]:
    """Each row's class and further tags. A row that is no road has no `highway`."""
    rows, headers = [dict(_class_tags(cell)) for cell in _classes(columns)], columns.by_tag()
    for tag, header in headers.items():
        values = _values(columns, tag, header)
        for tags, cell in zip(rows, columns.cells[header], strict=True):
            if cell in values:
                tags[tag] = values[cell]
    for tags in rows:
        if tags.get("route") == "ferry" and "class" not in columns.roles:
            del tags["highway"]
        for tag in () if is_ferry(tags) else _FERRY_TAGS:
            tags.pop(tag, None)
    if read := sorted(headers[tag] for tag in headers.keys() & {tag for tags in rows for tag in tags}):
        columns.used.update(read)
        columns.notes.append(f"{columns.name}: read as OpenStreetMap's tags: {listed(read, 12)}.")
    return rows


def _values(columns: Columns, tag: str, header: str) -> dict[str, str]:
    """The tag's value for each cell. A column of access in some other scheme's words gives none."""
    values = {cell: _value(tag, cell) for cell in set(columns.cells[header]) if not is_blank(cell)}
    foreign = sorted(cell for cell, value in values.items() if not _ACCESS_WORDS.search(value))
    if tag not in ACCESS_KEYS or not foreign:
        return values
    if len(foreign) == len(values):
        return {}
    columns.notes.append(
        f"{columns.name}: OpenStreetMap gives no meaning to {listed(foreign)} in {header!r}, so those lines "
        "are open. Write no or private to close one."
    )
    return values


def _classes(columns: Columns) -> list[str]:
    cells, header = columns.of("class"), columns.roles.get("class", "")
    for source, names in _NUMBERINGS.get(key(header), {}).items():
        if set(cells) <= names.keys():
            columns.notes.append(
                f"{columns.name}: the classes in {header!r} are read as {source} numbers them."
            )
            return [names[cell] for cell in cells]
    if any("highway" in _class_tags(cell) for cell in set(cells)):
        return cells
    if key(header) in ("highway", "fclass") and columns.has("osm_id"):
        raise InputError(
            f"{columns.name} has no roads: no line has a class of road in {header!r}. "
            "Choose the layer of roads, or leave the class column unused."
        )
    columns.drop("class")
    return [UNKNOWN_CLASS] * columns.count


@lru_cache(maxsize=1024)
def _class_tags(cell: str) -> Tags:
    """Geofabrik has classes such as `track_grade2` and `unknown`, and OSMnx `['primary', 'service']`."""
    text = cell.lower().replace("unknown", UNKNOWN_CLASS)
    if text == "ferry":
        return {"route": "ferry"}
    if track := re.fullmatch(r"track_(grade\d)", text):
        return {"highway": "track", "tracktype": track[1]}
    return {"highway": name} if (name := class_among(re.findall(r"\w+", text))) else {}


def _value(tag: str, cell: str) -> str:
    if cell.startswith("["):  # OSMnx lists the values of the ways that it merged
        cell = ";".join(re.findall(r"[^\s'\"\[\],][^'\"\[\],]*", cell))
    text = str(cell) if tag == "duration" else cell.lower()
    return (_FLAGS if tag in _FLAG_TAGS else _TRUTHS).get(text, text)
