"""A stand-in's answer to any Overpass query: a town of nine junctions. Serve it with `web_server(answer())`."""

import json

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
