"""What a source says about roads and their surroundings, before any mode of travel is chosen.

Project files store these fields by name, so they may be added to, with a default, but never changed.
Coordinates called `xy` are whole numbers: see `earth.to_degrees`.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from geo.roads.arrays import Array
from geo.roads.earth import to_degrees

Tags = dict[str, str]


class Restriction(NamedTuple):
    """An OpenStreetMap turn restriction, by the ids of its members."""

    tags: Tags
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]


@dataclass(frozen=True, eq=False)
class Streets:
    """Ways as OpenStreetMap has them, whatever their source. They meet where they share a node."""

    node_ids: Array
    xy: Array
    starts: Array  # of each way in `nodes`
    nodes: Array
    way_ids: Array  # the pieces of a clipped way share its id
    names: list[str]
    tag_sets: list[Tags]  # each distinct set once
    way_tags: Array  # each way's place in `tag_sets`
    lengths: Array  # each way's metres, or NaN to measure them
    speeds: Array  # each way's km/h forwards and backwards, or NaN to go by its tags
    barriers: list[tuple[int, Tags]] = field(default_factory=list)  # by the node's place in `node_ids`
    restrictions: list[Restriction] = field(default_factory=list)
    controls: list[tuple[int, str]] = field(default_factory=list)  # by node: a key of `delays.CONTROLS`
    clipped: Array = field(default_factory=lambda: np.empty(0, dtype=np.int32))  # nodes at the extract's edge

    def check(self) -> None:
        """Raises ValueError unless the parts fit together. The compiled code relies on that."""
        ways, nodes = len(self.starts) - 1, len(self.node_ids)
        per_way = (self.way_ids, self.names, self.way_tags, self.lengths)
        marked = np.array(
            [node for node, _ in (*self.barriers, *self.controls)] + self.clipped.tolist(), dtype=int
        )
        indices = ((self.nodes, nodes), (self.way_tags, len(self.tag_sets)), (marked, nodes))
        if not (
            ways > 0
            and all(len(values) == ways for values in per_way)
            and (self.xy.shape, self.speeds.shape) == ((nodes, 2), (ways, 2))
            and (self.starts[0], self.starts[-1]) == (0, len(self.nodes))
            and (np.diff(self.starts) >= 2).all()
            and all(
                index.dtype.kind == "i" and ((index >= 0) & (index < end)).all() for index, end in indices
            )
        ):
            raise ValueError("the parts of the roads do not fit together")

    @property
    def lon_lat(self) -> Array:
        return to_degrees(self.xy)


def distinct_tags(tags: list[Tags]) -> tuple[list[Tags], Array]:
    """`tag_sets` and `way_tags`, from each way's tags."""
    numbers: dict[tuple[tuple[str, str], ...], int] = {}
    way_tags = [numbers.setdefault(tuple(sorted(own.items())), len(numbers)) for own in tags]
    return [dict(pairs) for pairs in numbers], np.array(way_tags, dtype=np.int32)


class Outlines(NamedTuple):
    """Lines, or polygons with their holes."""

    xy: Array
    starts: Array  # of each line or ring in `xy`
    polygons: Array | None = None  # each one's first ring


class Label(NamedTuple):
    name: str
    rank: int  # 0 city, 1 town, 2 suburb or village, 3 neighbourhood
    lon: float
    lat: float


@dataclass(frozen=True, eq=False)
class Places:
    """Addresses, shops, schools and the like."""

    ids: list[str] = field(default_factory=list)  # such as "n123", for node 123
    names: list[str] = field(default_factory=list)
    addresses: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)  # such as "amenity=cafe|shop=bakery"
    xy: Array = field(default_factory=lambda: np.empty((0, 2), dtype=np.int32))
