"""The parts of a network where trips may begin and end: the mainland and islands, but no scraps or traps."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from geo.roads.arrays import Array, owners_of
from geo.roads.facts import Streets
from geo.roads.links import Links
from geo.roads.rules import PATHS, is_street

LARGE_SHARE = 0.2  # of the largest part's length
TOWN_METRES = 20_000
ISLAND_GAP = 300  # metres; a small part nearer than this to a large one is a yard or a mapping slip


def components(links: Links, chosen: Array | slice = slice(None), connection: str = "strong") -> Array:
    """A label for each state. With a strong connection, those that share one can all reach each other."""
    return labels_of(links.tails[chosen], links.heads[chosen], links.states, connection)


def usable_parts(links: Links, metres: Array, positions: Array, lands: Array) -> Array:
    """Each state's part, or -1. `metres` are the links' lengths; `positions` and `lands` are the states'."""
    parts = components(links)
    sizes = _sizes(links, parts, metres)
    # A smaller part that is joined to a larger one can be entered or left, but not both.
    leading = _largest(parts, sizes, components(links, connection="weak")) & (sizes > 0)
    kept = found = (sizes >= LARGE_SHARE * sizes.max()) & (leading | (sizes >= TOWN_METRES))
    doubtful, beside = leading & ~kept, np.zeros(links.states, dtype=bool)
    while doubtful.any():  # from the mainland down to islets, as each may have scraps of its own
        larger, asked = found[parts], doubtful[parts]
        gaps = KDTree(positions[larger], balanced_tree=False).query(
            positions[asked], distance_upper_bound=ISLAND_GAP
        )[0]
        beside[asked] |= np.isfinite(gaps) | np.isin(lands[asked], lands[larger])
        doubtful &= np.bincount(parts, np.where(beside, -1, 1)) > 0
        found = doubtful & (sizes >= LARGE_SHARE * sizes.max(where=doubtful, initial=0))
        kept, doubtful = kept | found, doubtful & ~found
    return np.where(kept[parts], parts, -1)


def lands_of(streets: Streets) -> Array:
    """A label for each node, shared wherever roads join them, even closed ones. No path or ferry does."""
    is_road = np.array([is_street(tags) and tags["highway"] not in PATHS for tags in streets.tag_sets])
    owners = owners_of(streets.starts)
    steps = np.flatnonzero((owners[1:] == owners[:-1]) & is_road[streets.way_tags[owners[1:]]])
    return labels_of(streets.nodes[steps], streets.nodes[steps + 1], len(streets.node_ids), "weak")


def cores(links: Links, parts: Array, public: Array, metres: Array) -> Array:
    """Whether each state is in its part's largest piece that `public` links alone hold together."""
    pieces = components(links, public)
    return _largest(pieces, _sizes(links, pieces, metres * public), parts)[pieces] & (parts >= 0)


def labels_of(tails: Array, heads: Array, count: int, connection: str) -> Array:
    graph = coo_array((np.ones(len(tails), dtype=bool), (tails, heads)), shape=(count, count))
    return connected_components(graph, connection=connection)[1]


def _sizes(links: Links, labels: Array, metres: Array) -> Array:
    within = labels[links.tails] == labels[links.heads]
    return np.bincount(labels[links.tails][within], metres[within], labels.max() + 1)


def _largest(labels: Array, sizes: Array, groups: Array) -> Array:
    """Whether each label is the largest in its group. Both labels and groups are given for each state."""
    order = np.argsort(-sizes[labels], kind="stable")
    largest = np.zeros(len(sizes), dtype=bool)
    largest[labels[order[np.unique(groups[order], return_index=True)[1]]]] = True
    return largest
