"""The parts of a network where trips may begin and end: the mainland and islands, but no scraps or traps."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from geo.roads.arrays import Array
from geo.roads.links import Links

LARGE_SHARE = 0.2  # of the largest part's length
TOWN_METRES = 20_000
ISLAND_GAP = 300  # metres; a small part nearer than this to a large one is a yard or a mapping slip


def components(links: Links, chosen: Array | slice = slice(None), connection: str = "strong") -> Array:
    """A label for each state. With a strong connection, those that share one can all reach each other."""
    tails, heads = links.tails[chosen], links.heads[chosen]
    graph = coo_array((np.ones(len(tails), dtype=bool), (tails, heads)), shape=(links.states,) * 2)
    return connected_components(graph, connection=connection)[1]


def usable_parts(links: Links, metres: Array, positions: Array) -> Array:
    """Each state's part, or -1. `metres` are the links' lengths, and `positions` the states' in space."""
    parts = components(links)
    sizes = _sizes(links, parts, metres)
    # A smaller part that is joined to a larger one can be entered or left, but not both.
    leading = _largest(parts, sizes, components(links, connection="weak")) & (sizes > 0)
    large = (sizes >= LARGE_SHARE * sizes.max()) & (leading | (sizes >= TOWN_METRES))
    kept, doubtful = large.copy(), (leading & ~large)[parts]
    if doubtful.any():
        mainland = KDTree(positions[large[parts]], balanced_tree=False)
        near = np.isfinite(mainland.query(positions[doubtful], distance_upper_bound=ISLAND_GAP)[0])
        kept |= np.bincount(parts[doubtful], np.where(near, -1, 1), len(sizes)) > 0
    return np.where(kept[parts], parts, -1)


def cores(links: Links, parts: Array, public: Array, metres: Array) -> Array:
    """Whether each state is in its part's largest piece that `public` links alone hold together."""
    pieces = components(links, public)
    return _largest(pieces, _sizes(links, pieces, metres * public), parts)[pieces] & (parts >= 0)


def _sizes(links: Links, labels: Array, metres: Array) -> Array:
    within = labels[links.tails] == labels[links.heads]
    return np.bincount(labels[links.tails][within], metres[within], labels.max() + 1)


def _largest(labels: Array, sizes: Array, groups: Array) -> Array:
    """Whether each label is the largest in its group. Both labels and groups are given for each state."""
    order = np.argsort(-sizes[labels], kind="stable")
    largest = np.zeros(len(sizes), dtype=bool)
    largest[labels[order[np.unique(groups[order], return_index=True)[1]]]] = True
    return largest
