"""OpenStreetMap XML and Overpass JSON. Both become elements in the shape that Overpass gives them."""

import json
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

import numpy as np

from geo.errors import InputError
from geo.roads.arrays import Array, starts_of
from geo.roads.facts import Tags
from geo.roads.osm.batches import MEMBER_TYPES, Batch, Nodes, Relations, TagReader, Ways
from geo.roads.osm.tags import USEFUL_KEYS
from geo.roads.source_file import SourceFile

Element = dict[str, Any]
_BATCH = 8000


def read_json(file: SourceFile) -> Iterator[Batch]:
    reply = json.loads(b"".join(file.chunks()))
    if "remark" in reply:
        raise _unfinished(file)
    elements = reply["elements"]
    for way in [element for element in elements if "geometry" in element and "nodes" in element]:
        located = zip(way["nodes"], way["geometry"], strict=True)  # the reply to `out geom`
        elements += [{"type": "node", "id": node, **place} for node, place in located if place]
    for kind in MEMBER_TYPES:
        alike = [element for element in elements if element["type"] == kind]
        for first in range(0, len(alike), _BATCH):
            file.progress(f"Reading {file.name}", None)
            yield from _batches(alike[first : first + _BATCH])


def read_xml(file: SourceFile) -> Iterator[Batch]:
    elements: list[Element] = []
    current: Element = {"tags": {}, "nodes": [], "members": []}

    def start(name: str, attributes: Element) -> None:
        nonlocal current
        if name == "nd":
            if "ref" in attributes and "nodes" in current:
                current["nodes"].append(attributes["ref"])
                if "lat" in attributes:  # the reply to `out geom`
                    elements.insert(-1, attributes | {"type": "node", "id": attributes["ref"]})
        elif name == "tag":
            current["tags"][attributes["k"]] = attributes["v"]
        elif name in MEMBER_TYPES:
            current = attributes
            current["type"], current["tags"] = name, {}
            if name != "node":
                current["nodes" if name == "way" else "members"] = []
            if current.get("action") != "delete" and current.get("visible") != "false":  # as JOSM saves them
                elements.append(current)
        elif name == "member":
            current["members"].append(attributes)
        elif name == "remark":
            raise _unfinished(file)

    def refuse_entities(*_: object) -> None:
        raise ValueError("it declares XML entities, which no extract does")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entities
    for chunk in file.chunks():
        parser.Parse(chunk)
        if len(elements) > _BATCH:
            yield from _batches(elements[:-1])  # the last may go on in the next chunk
            del elements[:-1]
    parser.Parse(b"", True)
    yield from _batches(elements)


def _unfinished(file: SourceFile) -> InputError:
    return InputError(f"{file.name} is incomplete: the server left a remark in it. Download it again.")


def _batches(elements: list[Element]) -> Iterator[Batch]:
    nodes, ways, relations = ([element for element in elements if element["type"] == t] for t in MEMBER_TYPES)
    if nodes := [node for node in nodes if "lat" in node]:
        lon_lat = np.array([(float(node["lon"]), float(node["lat"])) for node in nodes])
        yield Nodes(_ids(nodes), lon_lat, _tag_reader(nodes))
    if ways := [way for way in ways if "nodes" in way]:
        node_ids = np.array([int(node) for way in ways for node in way["nodes"]], dtype=np.int64)
        yield Ways(_ids(ways), starts_of([len(way["nodes"]) for way in ways]), node_ids, _tag_reader(ways))
    if relations := [relation for relation in relations if "members" in relation]:
        members = [member for relation in relations for member in relation["members"]]
        yield Relations(
            _ids(relations),
            starts_of([len(relation["members"]) for relation in relations]),
            _ids(members, "ref"),
            np.array([MEMBER_TYPES.index(member["type"]) for member in members], dtype=np.int64),
            lambda first, end: [member.get("role", "") for member in members[first:end]],
            _tag_reader(relations),
        )


def _ids(elements: list[Element], key: str = "id") -> Array:
    return np.array([int(element[key]) for element in elements], dtype=np.int64)


def _tag_reader(elements: list[Element]) -> TagReader:
    def read(rows: Array) -> dict[int, Tags]:
        tagged = ((row, tags) for row in np.flatnonzero(rows).tolist() if (tags := elements[row].get("tags")))
        return {row: {key: str(tags[key]) for key in tags if key in USEFUL_KEYS} for row, tags in tagged}

    return read
