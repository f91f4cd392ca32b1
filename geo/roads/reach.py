"""The area that is really within reach of a place, along the roads."""

import numpy as np
import shapely

from geo.roads.arrays import Array, spans
from geo.roads.dijkstra import Scratch, search
from geo.roads.earth import degree_size
from geo.roads.kinds import Measure
from geo.roads.network import Network
from geo.roads.snapping import Snapped, trip_ends
from geo.roads.weights import LOW, NO_WAY, SHIFT, UNITS

_VERGE = 12  # metres beside a road that count as reached
_BLOCK = 110  # metres; the outline spans gaps between roads of about this width, and more in a wide area
_SPACING = 25  # metres between the points that stand for a road
_GRID = 50  # cells across the area, each of which keeps one such point


def reach_area(
    network: Network, place: Snapped, limit: float, by: Measure, including: Array
) -> shapely.Polygon:
    """Where the limit does not even get to the road, it is the area of the given points alone."""
    centre = place.lon_lat[0]
    degree = degree_size(centre[1])
    reached = place.doors
    if limit > 0 and place.on_road[0]:
        reached = _reached(network, place, min(limit * UNITS[by], (NO_WAY >> SHIFT) - 1), by)
    roads, doors = (reached - centre) * degree, (including - centre) * degree
    width = max(float(np.ptp(roads, axis=0).max()), 1)
    cells = np.rint(roads / max(width / _GRID, _SPACING)).astype(np.int64) @ (1, 4 * _GRID)
    outermost = np.argsort(-np.hypot(*roads.T))
    points = np.vstack([roads[outermost[np.unique(cells[outermost], return_index=True)[1]]], doors])
    # The ratio is a share of the longest gap between points, which is about half the width.
    hull = shapely.concave_hull(shapely.multipoints(points), ratio=min(1, max(2 * _BLOCK / width, 0.15)))
    return shapely.transform(hull.buffer(_VERGE, quad_segs=3), lambda xy: xy / degree + centre)


def _reached(network: Network, place: Snapped, limit: float, by: Measure) -> Array:
    """Points along every stretch of road from which the place is within the limit, in the weights' units."""
    edges, graph = network.edges, network.graph(by, backwards=True)[0]
    scratch = Scratch.for_searching(graph)
    search(
        graph, trip_ends(network, place, by, leaving=False)[0].joins, 0, int(limit) << SHIFT | LOW, scratch
    )
    sizes = np.repeat(edges.lengths, 2) if by == "distance" else edges.times.ravel()
    spare = limit - (scratch.costs[network.links.from_arc] >> SHIFT)
    arcs = np.flatnonzero((spare >= 0) & (edges.times.ravel() > 0))
    ends, spare = np.ones(len(arcs)), spare[arcs]
    for side, share in enumerate((place.shares[0], 1 - place.shares[0])):  # the place's own edge
        if edges.times[place.edges[0], side]:
            arcs = np.append(arcs, 2 * place.edges[0] + side)
            ends, spare = np.append(ends, share), np.append(spare, limit)
    stretch = np.minimum(spare / sizes[arcs], ends)
    counts = 2 + (stretch * edges.lengths[arcs // 2] / (_SPACING * UNITS["distance"])).astype(int)
    of = np.repeat(np.arange(len(arcs)), counts)
    shares = ends[of] - stretch[of] * spans(np.zeros_like(counts), counts) / (counts[of] - 1)
    return network.locate(arcs[of] // 2, np.where(arcs[of] % 2, 1 - shares, shares))
