"""Some thousands of OpenStreetMap elements at a time, in arrays."""

from collections.abc import Callable
from typing import NamedTuple

from geo.roads.arrays import Array
from geo.roads.facts import Tags

# Takes a mask of rows, and gives the useful tags of those that have any. Most rows are never asked about.
TagReader = Callable[[Array], dict[int, Tags]]


class Nodes(NamedTuple):
    ids: Array
    lon_lat: Array
    tags: TagReader


class Ways(NamedTuple):
    ids: Array
    starts: Array
    node_ids: Array
    tags: TagReader


class Relations(NamedTuple):
    ids: Array
    starts: Array
    member_ids: Array
    member_types: Array  # places in MEMBER_TYPES
    roles: Callable[[int, int], list[str]]  # of the members from one position to another
    tags: TagReader


Batch = Nodes | Ways | Relations
MEMBER_TYPES = ("node", "way", "relation")
