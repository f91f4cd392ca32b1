"""A table of tags, with what OSRM and Valhalla make of each. `benchmarks.travel tags` asks them again.

Each case is a street of 300 m, drawn once beside a detour of 2,300 m and once alone. A verdict has a letter
for going east and one for going west: o (open), l (a last resort, where there is no detour) or c (closed).
"""

import csv
from pathlib import Path

import numpy as np

from tests.geo.roads.towns import lon_lat

TABLE = Path(__file__).with_suffix(".csv")
_DIRECT = 400  # metres between the two ends


def read_cases():
    with TABLE.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def draw(town, cases):
    """Add the cases to the town. Returns four trips for each: east and west, with the detour and without."""
    places = ((case, detour) for case in cases for detour in (True, False))
    ends = [lon_lat(*_draw(town, *place, number)) for number, place in enumerate(places)]
    return np.array([trip for pair in ends for trip in (pair, pair[::-1])])


def verdicts(cases, metres):
    """From the lengths of those trips."""
    direct = np.abs(metres.reshape(-1, 2, 2) - _DIRECT) < 20
    return [
        "".join(np.where(beside, "o", np.where(alone & (case["on"] != "turn"), "l", "c")))
        for case, (beside, alone) in zip(cases, direct, strict=True)
    ]


def _draw(town, case, detour, number):
    def at(x, y=0):
        return 4000 * (number % 40) + x, 4000 * (number // 40) + y

    tags = dict(tag.split("=", 1) for tag in case["tags"].split("|") if tag)
    own = {"highway": "residential"} | (tags if case["on"] == "way" else {})
    before = town.street(at(-100), at(0))
    street = town.way(at(0), at(150), at(300), **{key: value for key, value in own.items() if value})
    town.street(at(300), at(400))
    aside = detour and town.street(at(0), at(0, 1000), at(300, 1000), at(300))
    if case["on"] == "node":
        town.node(at(150), **tags)
    elif case["on"] == "turn" and detour:
        onto = aside if tags.get("restriction", "").startswith("only_") else street
        members = [("way", before, "from"), ("node", town.node(at(0)), "via"), ("way", onto, "to")]
        town.relations.append((members, {"type": "restriction", **tags}))
    return at(-50), at(350)
