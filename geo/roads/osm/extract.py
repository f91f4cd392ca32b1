"""What is kept of OpenStreetMap data as it streams past: only what lies in the area."""

from collections import defaultdict
from functools import cached_property
from typing import TypeVar

import numpy as np

from geo.errors import InputError
from geo.progress import Progress
from geo.roads import limits
from geo.roads.arrays import Array, find, owners_of, select, starts_of
from geo.roads.barriers import BARRIER_KEYS
from geo.roads.delays import control_of
from geo.roads.earth import inside, to_units
from geo.roads.facts import Label, Places, Restriction, Streets, Tags, distinct_tags
from geo.roads.kinds import OSM_CREDIT, Bounds
from geo.roads.osm.batches import MEMBER_TYPES, Batch, Nodes, Relations, Ways
from geo.roads.osm.shapes import WayShapes
from geo.roads.osm.tags import LABEL_RANKS, LINES, only, place_tags, scenery_kind, street_tags
from geo.roads.restrictions import RESTRICTION_KEYS
from geo.roads.roads import Roads

_WORLD = (-180, -90, 180, 90)
_NODE, _WAY = MEMBER_TYPES.index("node"), MEMBER_TYPES.index("way")
Fact = TypeVar("Fact")
Place = tuple[str, str, str]  # its name, address and tags


class Extract:
    """Elements are kept by id, so that one that is listed twice counts once."""

    def __init__(self, name: str, area: Bounds | None) -> None:
        self._name, self._area = name, area
        self._node_batches = [(np.empty(0, dtype=np.int64), np.empty((0, 2), dtype=np.int32))]
        self._node_count = 0
        self._barriers: dict[int, Tags] = {}
        self._controls: dict[int, str] = {}
        self._labels: dict[int, Label] = {}
        self._node_places: dict[int, Place] = {}
        self._way_batches: list[tuple[Array, Array, Array]] = []  # ids, numbers of nodes, and the nodes
        self._streets: dict[int, tuple[str, Tags]] = {}
        self._scenery: defaultdict[str, list[int]] = defaultdict(list)
        self._multipolygons: defaultdict[str, dict[int, list[int]]] = defaultdict(dict)
        self._way_places: dict[str, tuple[int, Place]] = {}  # each with the way that it lies in
        self._restrictions: dict[int, Restriction] = {}

    def add(self, batch: Batch) -> None:
        """All nodes come first, then all ways, then the relations."""
        if isinstance(batch, Nodes):
            self._add_nodes(batch)
        elif isinstance(batch, Ways):
            self._add_ways(batch)
        elif self._streets:
            self._add_relations(batch)

    def roads(self, progress: Progress) -> Roads:
        if not self._streets:
            raise self._no_roads()
        shapes = self._shapes
        streets = self._gather_streets(shapes)
        scenery = {}
        for kind in sorted({*self._scenery, *self._multipolygons}):
            progress("Reading the base map", None)
            ways, multipolygons = self._scenery[kind], list(self._multipolygons[kind].values())
            scenery[kind] = shapes.lines(ways) if kind in LINES else shapes.polygons(ways, multipolygons)
        labels = tuple(sorted(self._labels.values(), key=lambda label: label.rank))
        return Roads(streets, scenery, labels, self._gather_places(shapes), OSM_CREDIT, cut_to=self._area)

    @cached_property
    def _nodes(self) -> tuple[Array, Array]:
        ids, xy = map(np.concatenate, zip(*self._node_batches, strict=True))
        ids, firsts = np.unique(ids, return_index=True)
        self._node_batches = [(ids, xy[firsts])]
        return self._node_batches[0]

    @cached_property
    def _shapes(self) -> WayShapes:
        ids, counts, nodes = map(np.concatenate, zip(*self._way_batches, strict=True))
        return WayShapes.of(ids, starts_of(counts), nodes, self._nodes[1])

    def _add_nodes(self, nodes: Nodes) -> None:
        kept = inside(nodes.lon_lat, self._area or _WORLD)
        if not kept.any():
            return
        self._node_count += int(kept.sum())
        if self._node_count > limits.MAX_NODES:
            raise InputError(
                f"{self._name} has over {limits.MAX_NODES:,} points in the study area, which is the limit. "
                f"Look for a customer or site that lies far from the others. Or: {limits.CUT_IT}"
            )
        self._node_batches.append((nodes.ids[kept], to_units(nodes.lon_lat[kept])))
        for row, tags in nodes.tags(kept).items():
            node = int(nodes.ids[row])
            if "barrier" in tags:
                self._barriers[node] = only(tags, BARRIER_KEYS)
            if control := control_of(tags):
                self._controls[node] = control
            if tags.get("place") in LABEL_RANKS and "name" in tags:
                self._labels[node] = Label(
                    tags["name"], LABEL_RANKS[tags["place"]], *nodes.lon_lat[row].tolist()
                )
            if place := _place(tags):
                self._node_places[node] = place

    def _add_ways(self, ways: Ways) -> None:
        nodes = find(self._nodes[0], ways.node_ids).astype(np.int32)
        kept = np.bincount(owners_of(ways.starts)[nodes >= 0], minlength=len(ways.ids)) >= 2
        if not kept.any():
            return
        starts, positions = select(ways.starts, np.flatnonzero(kept))
        self._way_batches.append((ways.ids[kept], np.diff(starts), nodes[positions]))
        for row, tags in ways.tags(kept).items():
            way = int(ways.ids[row])
            if street := street_tags(tags):
                self._streets[way] = tags.get("name", ""), street
            elif kind := scenery_kind(tags):
                self._scenery[kind].append(way)
            if place := _place(tags):
                self._way_places[f"w{way}"] = way, place

    def _add_relations(self, relations: Relations) -> None:
        present = (relations.member_types == _WAY) & (find(self._shapes.ids, relations.member_ids) >= 0)
        kept = np.bincount(owners_of(relations.starts)[present], minlength=len(relations.ids)) > 0
        for row, tags in relations.tags(kept).items():
            relation, members = int(relations.ids[row]), slice(*relations.starts[row : row + 2])
            if tags.get("type", "").startswith("restriction"):
                self._restrictions[relation] = _restriction(relations, members, tags)
            elif tags.get("type") == "multipolygon":
                ways = relations.member_ids[members][present[members]].tolist()
                if (kind := scenery_kind(tags)) and kind not in LINES:
                    self._multipolygons[kind][relation] = ways
                if place := _place(tags):
                    self._way_places[f"r{relation}"] = ways[0], place

    def _gather_streets(self, shapes: WayShapes) -> Streets:
        way_ids, starts, nodes = shapes.pieces(list(self._streets))
        if not len(way_ids):
            raise self._no_roads()
        used, nodes = np.unique(nodes, return_inverse=True)
        node_ids, xy = (values[used] for values in self._nodes)
        names, tags = zip(*(self._streets[way] for way in way_ids.tolist()), strict=True)
        return Streets(
            node_ids,
            xy,
            starts,
            nodes.astype(np.int32),
            way_ids,
            list(names),
            *distinct_tags(list(tags)),
            np.full(len(way_ids), np.nan),
            np.full((len(way_ids), 2), np.nan),
            _on_streets(node_ids, self._barriers),
            [self._restrictions[relation] for relation in sorted(self._restrictions)],
            _on_streets(node_ids, self._controls),
            np.flatnonzero(np.isin(used, shapes.cut_nodes(list(self._streets)))),
        )

    def _gather_places(self, shapes: WayShapes) -> Places:
        node_ids, xy = self._nodes
        at_nodes = xy[find(node_ids, np.array(list(self._node_places), dtype=np.int64))]
        in_ways = shapes.centres([way for way, _ in self._way_places.values()])
        places = [*self._node_places.values(), *(place for _, place in self._way_places.values())]
        names, addresses, tags = ([place[part] for place in places] for part in range(3))
        ids = [*(f"n{node}" for node in self._node_places), *self._way_places]
        return Places(ids, names, addresses, tags, np.concatenate([at_nodes, in_ways]))

    def _no_roads(self) -> InputError:
        if self._area:
            return InputError(
                f"{self._name} has no roads around the layers. Check that it is the extract of their region, "
                "and that their latitude and longitude are not swapped."
            )
        return InputError(f"{self._name} has no roads. Use an extract with its ways and their nodes.")


def _on_streets(node_ids: Array, facts: dict[int, Fact]) -> list[tuple[int, Fact]]:
    """Each fact with its node's place among these ids."""
    ids = sorted(facts)
    places = find(node_ids, np.array(ids, dtype=np.int64)).tolist()
    return [(place, facts[node]) for place, node in zip(places, ids, strict=True) if place >= 0]


def _place(tags: Tags) -> Place | None:
    if not (what := place_tags(tags)):
        return None
    address = f"{tags.get('addr:street', '')} {tags.get('addr:housenumber', '')}".strip()
    return tags.get("name", ""), address, what


def _restriction(relations: Relations, members: slice, tags: Tags) -> Restriction:
    ids: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
    roles, types = relations.roles(members.start, members.stop), relations.member_types[members].tolist()
    for role, kind, member in zip(roles, types, relations.member_ids[members].tolist(), strict=True):
        ids[role, kind].append(member)
    parts = ids["from", _WAY], ids["via", _NODE], ids["via", _WAY], ids["to", _WAY]
    return Restriction(only(tags, RESTRICTION_KEYS), *parts)
