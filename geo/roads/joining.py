"""Where a layer's lines meet. People draw junctions less exactly than OpenStreetMap demands."""

from typing import NamedTuple

import numpy as np
import shapely

from geo.roads.arrays import Array, starts_of
from geo.roads.earth import degree_size, to_degrees, to_units

TOLERANCE = 1.0  # metres by which a line's end may miss another line


class Levels(NamedTuple):
    """What keeps lines apart that meet on the map."""

    ends: Array  # each line's level at its start and its end; a point is shared only at one level
    decks: Array  # each line's label; no junction is added along a line for a line with another


class Joined(NamedTuple):
    """As in Streets, with the numbers of places where lines cross without a shared point."""

    xy: Array
    starts: Array
    nodes: Array
    junctions: int
    bridges: int


def join_lines(lon_lat: Array, owners: Array, levels: Levels) -> Joined:
    """Lines join at shared points and at their ends. `owners` gives each point's line.

    Elsewhere a crossing is a bridge, unless such crossings on one level outnumber the junctions: then the
    layer was drawn without regard to them, and they are junctions too.
    """
    units, degree = to_units(lon_lat), degree_size(float(lon_lat[:, 1].mean()))
    plane, starts = to_degrees(units) * degree, starts_of(np.bincount(owners))
    ends, middles = np.append(starts[:-1], starts[1:] - 1), levels.ends.mean(axis=1)
    heights = middles[owners]
    heights[ends] = levels.ends.T.ravel()
    lines, nodes = shapely.linestrings(plane, indices=owners), _nodes(units, heights)[1]
    tree, uses = shapely.STRtree(lines), np.bincount(nodes)[nodes]
    touching, met = _touches(tree, plane, owners, ends[uses[ends] == 1], heights, levels)
    crossings, pairs = _crossings(lines, tree, plane[np.append(np.flatnonzero(uses > 1), touching)])
    joined = np.equal(*middles[pairs]) & np.equal(*levels.decks[pairs])
    joined &= joined.sum() > _junction_count(nodes, ends) + len(touching)
    added = np.vstack([plane[touching], crossings[joined], crossings[joined]])
    onto = np.concatenate([met, *pairs[:, joined]])
    heights = np.concatenate([heights, heights[touching], *middles[pairs[:, joined]]])

    run = np.append(0, np.hypot(*np.diff(plane, axis=0).T).cumsum())
    along = np.append(
        run - run[starts[owners]], shapely.line_locate_point(lines[onto], shapely.points(added))
    )
    owners = np.append(owners, onto)
    order = np.lexsort((along, owners))
    xy, nodes = _nodes(np.vstack([units, to_units(added / degree)])[order], heights[order])
    owners = owners[order]
    kept = np.append(True, (np.diff(nodes) != 0) | (np.diff(owners) != 0))
    starts = starts_of(np.bincount(owners[kept]))
    return Joined(xy, starts, nodes[kept], int(joined.sum()), int((~joined).sum()))


def _nodes(units: Array, heights: Array) -> tuple[Array, Array]:
    """The distinct points, and which of them each point is."""
    places = np.unique(np.ascontiguousarray(units).view(np.int64).ravel(), return_inverse=True)[1]
    distinct, floors = np.unique(heights, return_inverse=True)
    _, firsts, nodes = np.unique(places * len(distinct) + floors, True, True)
    return units[firsts], nodes.astype(np.int32)


def _touches(
    tree: shapely.STRtree, plane: Array, owners: Array, loose: Array, heights: Array, levels: Levels
) -> tuple[Array, Array]:
    """The loose ends that nearly meet another line on their own level, and those lines."""
    which, met = tree.query(shapely.points(plane[loose]), predicate="dwithin", distance=TOLERANCE)
    ends, lines = loose[which], tree.geometries[met]
    along = shapely.line_locate_point(lines, shapely.points(plane[ends]))
    at_ends = [along <= TOLERANCE, along >= shapely.length(lines) - TOLERANCE]
    there = np.select(at_ends, list(levels.ends[met].T), levels.ends[met].mean(axis=1))
    one_deck = np.any(at_ends, axis=0) | (levels.decks[met] == levels.decks[owners[ends]])
    joins = (met != owners[ends]) & (there == heights[ends]) & one_deck
    return ends[joins], met[joins]


def _junction_count(nodes: Array, ends: Array) -> int:
    branches = 2 * np.bincount(nodes) - np.bincount(nodes[ends], minlength=nodes.max() + 1)
    return int((branches > 2).sum())


def _crossings(lines: Array, tree: shapely.STRtree, joints: Array) -> tuple[Array, Array]:
    """The points away from the joints where two lines cross, and those two lines."""
    pairs = tree.query(lines, predicate="crosses")
    pairs = pairs[:, pairs[0] < pairs[1]]
    points, which = shapely.get_coordinates(shapely.intersection(*lines[pairs]), return_index=True)
    known = shapely.STRtree(shapely.points(joints)).query(shapely.points(points), "dwithin", TOLERANCE)[0]
    return np.delete(points, known, axis=0), pairs[:, np.delete(which, known)]
