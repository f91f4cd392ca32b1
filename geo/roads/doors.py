"""Walks from door to door: by way of the road, or straight across where that would be absurd."""

import numpy as np

from geo.roads.arrays import Array
from geo.roads.earth import straight_table
from geo.roads.network import Network
from geo.roads.snapping import Snapped

_FRONT_GARDEN = 25  # metres; nearer to the street than this, people use it
_WINDING = 1.5  # two kerbs are on one stretch if the road between is at most so many times the straight line


def straight_walks(network: Network, starts: Snapped, ends: Snapped, by_road: Array, limit: float) -> Array:
    """The metres straight from each door to each other, infinite where one takes the road.

    `by_road` is from kerb to kerb. Doors on different streets may stand back to back in a block, so those
    count as neighbours only when much nearer to each other than to either street.
    """
    walks = straight_table(ends.doors, starts.doors).T
    for column, (straight, gap) in enumerate(zip(walks.T, ends.gap, strict=True)):
        one_stretch = by_road[:, column] <= _WINDING * straight
        no_road = ~(starts.on_road & ends.on_road[column])
        open_ground = np.where(one_stretch | no_road, starts.gap + gap - 2 * _FRONT_GARDEN, 0)
        near = straight <= np.maximum(open_ground, np.minimum(starts.gap, gap) / 2).clip(max=limit)
        straight[~near] = np.inf
    rows, columns = np.nonzero(np.isfinite(walks) & (walks > 0))
    if len(rows):
        parted = network.islands.terrain.anything_between(starts.doors[rows], ends.doors[columns])
        walks[rows[parted], columns[parted]] = np.inf
    return walks
