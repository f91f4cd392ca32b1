"""Passing demand from full sites, through the customers that they share, to sites with room: a maximum flow.

Prices and annealing are both slow to see that a whole district is short of capacity.
"""

import numpy as np
from scipy.sparse import block_array, coo_array, csgraph, csr_array

from engine.search.guide import Guide
from engine.search.layout import Indices
from engine.search.records import CLOSED, NONE, Sizes
from engine.search.space import Values

WHOLE = 10**9  # the total demand in whole units, as the maximum flow needs them


def crowded_areas(guide: Guide, sizes: Sizes, capacities: Values) -> list[Indices]:
    """Groups of customers with more demand than the open sites in their reach hold: a minimum cut's parts."""
    graph = _graph(guide, sizes, capacities, guide.homes(sizes, np.zeros(len(sizes))))
    if graph is None:
        return []
    residual = graph - _flow(graph) > 0
    stuck = np.sort(csgraph.breadth_first_order(residual, 0, return_predecessors=False))[1:]
    areas = csgraph.connected_components(graph[stuck][:, stuck], directed=False)[1]
    is_customer = stuck <= guide.space.customers
    return [stuck[is_customer & (areas == area)] - 1 for area in np.unique(areas)]


def balanced(guide: Guide, sizes: Sizes, homes: Indices) -> Indices:
    """The homes, with customers moved on from full sites, and then again to leave each a little room."""
    space = guide.space
    capacities = space.capacities(sizes)
    for room in (capacities, np.maximum(capacities - 2 * space.mean_demand, 0.99 * capacities)):
        if (graph := _graph(guide, sizes, room, homes)) is not None:
            moved = _flow(graph)[1 : space.customers + 1, space.customers + 1 : -1].toarray()
            leaves = moved.max(axis=1) > space.demands / space.demands.sum() * WHOLE / 2
            homes = np.where(leaves, moved.argmax(axis=1), homes)
    return homes


def _graph(guide: Guide, sizes: Sizes, capacities: Values, homes: Indices) -> csr_array | None:
    """Over the source, the customers, the sites and the sink. None if all fit, or may go anywhere."""
    space, housed = guide.space, np.flatnonzero(homes != NONE)
    total = space.demands.sum() or 1.0
    demands = np.floor(space.demands[housed] / total * WHOLE)
    room = np.ceil(np.minimum(capacities / total, 1) * WHOLE)
    surplus = np.bincount(homes[housed], demands, len(sizes)) - room
    if surplus.max() <= 0 or guide.reaches[:, sizes != CLOSED].all():
        return None
    moves = guide.reaches & (sizes != CLOSED) & (homes[:, None] != np.arange(len(sizes)))
    residents = coo_array((demands, (homes[housed], housed)), (len(sizes), space.customers))
    blocks = [
        [coo_array((1, 1)), None, coo_array(np.maximum(surplus, 0)[None, :]), None],
        [None, None, coo_array(moves) * (2.0 * WHOLE), None],
        [None, residents, None, coo_array(np.maximum(-surplus, 0)[:, None])],
        [coo_array((1, 1)), None, None, None],
    ]
    return block_array(blocks, format="csr", dtype=np.int32)


def _flow(graph: csr_array) -> csr_array:
    return csgraph.maximum_flow(graph, 0, graph.shape[0] - 1).flow
