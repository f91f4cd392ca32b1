"""Candidate sites at road junctions, well spread over the demand. On a network the best place is a node."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from geo.errors import InputError
from geo.layers import Layer, layer_from_points
from geo.progress import Progress, quietly
from geo.roads.arrays import Array
from geo.roads.earth import in_space
from geo.roads.network import Network
from geo.roads.roads import Roads

_NEAR_ROADS = 2000  # metres; customers farther from every junction draw no site towards them
_ROUNDS = 25
_LEAST_SPACING = 0.6  # of the distance from a centre of demand to the next


def propose_sites(roads: Roads, customers: Layer, count: int, progress: Progress = quietly) -> Layer:
    """The same roads and customers always give the same sites."""
    if count < 1:
        raise InputError(f"Propose at least one site, not {count}.")
    customers.require_coordinates()
    network = roads.network("drive", progress)
    junctions = _junctions(network, count)
    lon_lat = network.streets.lon_lat[network.edges.junction_nodes[junctions]]
    spots, doors = in_space(lon_lat), in_space(customers.table[["lon", "lat"]].to_numpy())
    near = KDTree(spots).query(doors)[0] <= _NEAR_ROADS
    if not near.any():
        raise InputError(
            f"No customer is near a junction of {roads.name}. Check that the roads are their town's."
        )
    demand = customers.table["demand"].to_numpy()[near]
    centres = _centres(doors[near], demand + (demand.mean() or 1) / 100, min(count, len(spots)), progress)
    chosen = _spread(spots, centres, progress)
    notes = [f"Candidate sites were proposed at road junctions near the demand: {len(chosen):,}."]
    if len(chosen) < count:
        notes.append(f"There are too few junctions or distinct customers for {count:,} proposed sites.")
    node_ids = network.streets.node_ids[network.edges.junction_nodes[junctions[chosen]]]
    return layer_from_points(
        "sites",
        *lon_lat[chosen].T,
        names=[_name(network, junction) for junction in junctions[chosen]],
        extras=pd.DataFrame({"node": node_ids}),
        notes=notes,
    )


def _junctions(network: Network, count: int) -> Array:
    """Crossings of public streets where a vehicle may stop; on a sparse network, any end of a usable edge."""
    edges, usable = network.edges, np.isin(network.parts, network.islands.firm)
    ends = usable & ~edges.private if (usable & ~edges.private).any() else usable
    streets = np.bincount(edges.ends[usable & edges.stopping & ~edges.local].ravel())
    return np.flatnonzero(streets >= 3) if (streets >= 3).sum() >= count else np.unique(edges.ends[ends])


def _centres(points: Array, weights: Array, count: int, progress: Progress) -> Array:
    """Weighted k-means. It starts from the points farthest apart, so that outlying villages get a centre."""
    middle = np.average(points, axis=0, weights=weights)
    rows = [int(np.linalg.norm(points - middle, axis=1).argmin())]
    away = np.linalg.norm(points - points[rows[0]], axis=1)
    while len(rows) < count and away.any():
        rows.append(int((away * weights**0.25).argmax()))
        away = np.minimum(away, np.linalg.norm(points - points[rows[-1]], axis=1))
    centres = points[rows]
    for done in range(_ROUNDS):
        progress("Proposing sites", done / _ROUNDS)
        nearest = KDTree(centres).query(points)[1]
        totals = np.bincount(nearest, weights, len(centres))[:, None]
        sums = np.column_stack([np.bincount(nearest, weights * axis, len(centres)) for axis in points.T])
        np.divide(sums, totals, out=centres, where=totals > 0)
    return centres


def _spread(spots: Array, centres: Array, progress: Progress) -> list[int]:
    """Each centre's nearest spot that keeps its distance from those chosen, as the centres themselves do."""
    spacings = KDTree(centres).query(centres, k=2)[0][:, 1] * _LEAST_SPACING
    chosen, away = [], np.full(len(spots), np.inf)
    for centre, spacing in zip(centres, spacings, strict=True):
        progress("Proposing sites", None)
        free = np.flatnonzero((away > 0) & (away >= min(spacing, away.max())))
        if len(free):
            chosen.append(int(free[np.linalg.norm(spots[free] - centre, axis=1).argmin()]))
            away = np.minimum(away, np.linalg.norm(spots - spots[chosen[-1]], axis=1))
    return chosen


def _name(network: Network, junction: int) -> str:
    ways = network.edges.ways[(network.edges.ends == junction).any(axis=1)]
    return " / ".join(sorted({network.streets.names[way] for way in ways} - {""})[:2])
