"""Stand-ins for an Overpass server: `web_server(answer())` sends a town of nine junctions to any query,
and `web_server(database(elements))` sends what the query selects."""

import json
import re
from urllib.parse import parse_qs

from tests.loopback import Reply

BOUNDS = (10.0, 50.0, 10.02, 50.02)


def town():
    """Junctions 1 to 9 in three rows, with a one-way street, a bollard, a banned turn and a school."""
    nodes = [
        {"type": "node", "id": 3 * row + column + 1, "lon": 10.005 + column / 256, "lat": 50.005 + row / 256}
        for row in range(3)
        for column in range(3)
    ]
    nodes = [node | {"lon": round(node["lon"], 7), "lat": round(node["lat"], 7)} for node in nodes]
    nodes[7]["tags"] = {"barrier": "bollard"}
    nodes.append({"type": "node", "id": 10, "lon": 10.006, "lat": 50.006, "tags": {"amenity": "school"}})
    streets = [[1, 2], [2, 3], [4, 5], [5, 6], [7, 8, 9], [1, 4, 7], [2, 5], [3, 6, 9]]
    ways = [
        {"type": "way", "id": number, "nodes": street, "tags": {"highway": "residential", "name": "Straße"}}
        for number, street in enumerate(streets, 1)
    ]
    ways[3]["tags"]["oneway"] = "yes"
    members = [("way", 1, "from"), ("node", 2, "via"), ("way", 7, "to")]
    turn = {
        "type": "relation",
        "id": 1,
        "members": [dict(zip(("type", "ref", "role"), member, strict=True)) for member in members],
        "tags": {"type": "restriction", "restriction": "no_left_turn"},
    }
    return [*nodes, *ways, turn]


def answer(elements=None, **more):
    return Reply(json.dumps({"elements": town() if elements is None else elements, **more}).encode())


_QUERY = re.compile(
    r"\[out:json\]\[timeout:\d+\];\((.*;)\);\(\._;way\(r\)\((.*?)\);\);\(\._;node\(w\);\);out qt;"
)
_SELECTOR = re.compile(r'(node|way|relation|wr|nwr)\["([^"]+)"(?:([=~])"([^"]+)")?\]\(([-\d.,]+)\)')


def query_of(request):
    return parse_qs(request.body.decode())["data"][0]


def database(elements):
    """Understands just the part of Overpass QL that a download uses, with one box throughout."""
    by_id = {(item["type"], item["id"]): item for item in elements}

    def parts(item):
        names = [("node", node) for node in item.get("nodes", ())]
        names += [(member["type"], member["ref"]) for member in item.get("members", ())]
        return [by_id[name] for name in names if name in by_id and name[0] != "relation"]

    def reply(request):
        union, box = _QUERY.fullmatch(query_of(request)).groups()
        south, west, north, east = map(float, box.split(","))
        selectors = [_SELECTOR.fullmatch(text).groups()[:4] for text in union.split(";")[:-1]]

        def inside(item):
            if item["type"] == "node":
                return south <= item["lat"] <= north and west <= item["lon"] <= east
            return any(map(inside, parts(item)))

        tagged = (item for item in elements if item.get("tags"))
        found = [item for item in tagged if any(_selects(item, *s) for s in selectors) and inside(item)]
        members = [part for item in found if item["type"] == "relation" for part in parts(item)]
        found += [member for member in members if member["type"] == "way" and inside(member)]
        return answer(found + [node for item in found if item["type"] == "way" for node in parts(item)])

    return reply


def _selects(item, types, key, operator, wanted):
    if key not in item["tags"] or item["type"][0] not in (types if types in ("wr", "nwr") else types[0]):
        return False
    value = item["tags"][key]
    return not operator or (value == wanted if operator == "=" else re.search(wanted, value))
