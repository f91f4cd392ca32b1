"""From an Overpass reply to an extract, so that one reader serves both."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

import osmium
from osmium.osm.mutable import Node, Relation, Way

_ORDER = {"node": 0, "way": 1, "relation": 2}


def write_extract(elements: Iterable[dict[str, Any]], path: Path, without: Collection[str]) -> None:
    """Nodes, ways and relations, each by id and once only, as readers of extracts expect."""
    once = {(_ORDER[item["type"]], item["id"]): item for item in elements if item["type"] in _ORDER}
    with osmium.SimpleWriter(path) as writer:
        for _, item in sorted(once.items()):
            tags = {key: value for key, value in item.get("tags", {}).items() if key not in without}
            common = {"id": item["id"], "tags": tags}
            if item["type"] == "node":
                writer.add_node(Node(location=(item["lon"], item["lat"]), **common))
            elif item["type"] == "way":
                writer.add_way(Way(nodes=item["nodes"], **common))
            else:
                members = [(member["type"][0], member["ref"], member["role"]) for member in item["members"]]
                writer.add_relation(Relation(members=members, **common))
