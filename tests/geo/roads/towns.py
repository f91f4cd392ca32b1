"""Small towns, drawn in metres east and north of one spot."""

from itertools import count, pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from geo.roads import read_roads
from geo.roads.earth import degree_size, metres_between
from geo.roads.profiles import Profile

ORIGIN = np.array([10.0, 45.0])
SIGNED = Profile(typical=False)
_numbers = count()


def lon_lat(*points):
    return ORIGIN + np.array(points, dtype=float) / degree_size(ORIGIN[1])


def length(course):
    return metres_between(course[1:], course[:-1]).sum()


def table(network, *points, by="distance", limit=500):
    """Metres or seconds between the points."""
    places = network.snap(lon_lat(*points), limit)
    return network.matrix(places, places, by)[by == "duration"]


class Town:
    """Ways meet where they share a point. In a tag's name, `__` stands for a colon."""

    def __init__(self, folder):
        self.folder, self.nodes, self.ways, self.relations = folder, {}, [], []
        self.missing = set()

    def node(self, point, **tags):
        number, own = self.nodes.setdefault(tuple(point), (len(self.nodes) + 1, {}))
        own.update(tags)
        return number

    def way(self, *points, **tags):
        self.ways.append(([self.node(point) for point in points], tags))
        return len(self.ways)

    def street(self, *points, highway="residential", **tags):
        return self.way(*points, highway=highway, **tags)

    def block(self, **southern_tags):
        """A square of 200 m. Its southern side runs east from (0, 0) and has these tags."""
        self.street((200, 0), (200, 200), (0, 200), (0, 0))
        return self.street((0, 0), (100, 0), (200, 0), **southern_tags)

    def grid(self, side, step=100, corner=(0, 0)):
        """Returns each block's side by its two ends, in either order."""
        rows = [[(corner[0] + x * step, corner[1] + y * step) for x in range(side)] for y in range(side)]
        ways = {
            ends: self.street(*ends) for line in (*rows, *zip(*rows, strict=True)) for ends in pairwise(line)
        }
        return ways | {ends[::-1]: way for ends, way in ways.items()}

    def restriction(self, rule, start, via, end, **tags):
        """`via` is a point, or a list of ways."""
        middle = (
            [("way", way, "via") for way in via]
            if isinstance(via, list)
            else [("node", self.node(via), "via")]
        )
        members = [("way", start, "from"), *middle, ("way", end, "to")]
        self.relations.append((members, {"type": "restriction", "restriction": rule, **tags}))

    def xml(self, order=("node", "way", "relation")):
        root = Element("osm", version="0.6")

        def add(kind, number, tags, children=(), **attributes):
            element = SubElement(root, kind, id=str(number), **attributes)
            for name, values in children:
                SubElement(element, name, values)
            for key, value in tags.items():
                SubElement(element, "tag", k=key.replace("__", ":"), v=value)

        for point, (number, tags) in self.nodes.items():
            if point not in self.missing:
                lon, lat = lon_lat(point)[0]
                add("node", number, tags, lon=f"{lon:.7f}", lat=f"{lat:.7f}")
        for number, (nodes, tags) in enumerate(self.ways, 1):
            add("way", number, tags, [("nd", {"ref": str(node)}) for node in nodes])
        for number, (members, tags) in enumerate(self.relations, 1):
            listed = [
                ("member", {"type": kind, "ref": str(ref), "role": role}) for kind, ref, role in members
            ]
            add("relation", number, tags, listed)
        root[:] = sorted(root, key=lambda element: order.index(element.tag))
        return tostring(root, encoding="utf-8", xml_declaration=True)

    def save(self):
        path = self.folder / f"town{next(_numbers)}.osm"
        path.write_bytes(self.xml())
        return path

    def roads(self):
        return read_roads(self.save())

    def table(self, *points, mode="drive", **options):
        """At signed speeds, unless `mode` is a whole profile."""
        profile = Profile(mode, typical=False) if isinstance(mode, str) else mode
        return table(self.roads().network(profile), *points, **options)


def random_town(folder, seed, side=7):
    """An uneven grid with gaps, bends, one-way streets and several speeds."""
    town, random = Town(folder), np.random.default_rng(seed)
    corners = np.indices((side, side)).transpose(1, 2, 0) * 100 + random.uniform(-30, 30, (side, side, 2))
    for line in (*corners, *corners.transpose(1, 0, 2)):
        for start, end in pairwise(line):
            if random.random() < 0.9:
                oneway, speed = (
                    random.choice(["no", "no", "yes", "-1"]),
                    random.choice(["20", "30", "50", "70"]),
                )
                town.street(
                    start, (start + end) / 2 + random.uniform(-15, 15, 2), end, oneway=oneway, maxspeed=speed
                )
    return town
