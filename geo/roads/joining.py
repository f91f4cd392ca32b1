"""Where a layer's lines meet. People draw junctions less exactly than OpenStreetMap demands."""

from typing import NamedTuple

import numpy as np
import shapely

from geo.roads.arrays import Array, starts_of
from geo.roads.earth import degree_size, to_degrees, to_units

TOLERANCE = 1.0  # metres by which a line's end may miss another line


class Joined(NamedTuple):
    """As in Streets."""

    xy: Array
    starts: Array
    nodes: Array
    crossings: int  # places where lines cross without a shared point
    crossings_joined: bool


def join_lines(lon_lat: Array, owners: Array) -> Joined:
    """Lines join at shared points and at their ends. `owners` gives each point's line.

    Elsewhere a crossing is a bridge, unless such crossings outnumber the junctions: then the layer was
    drawn without regard to them, and they are junctions too.
    """
    units, degree = to_units(lon_lat), degree_size(float(lon_lat[:, 1].mean()))
    plane = to_degrees(units) * degree
    lines, nodes = shapely.linestrings(plane, indices=owners), _nodes(units)[1]
    tree, uses = shapely.STRtree(lines), np.bincount(nodes)[nodes]
    starts = starts_of(np.bincount(owners))
    ends = np.append(starts[:-1], starts[1:] - 1)
    loose = ends[uses[ends] == 1]
    which, met = tree.query(shapely.points(plane[loose]), predicate="dwithin", distance=TOLERANCE)
    touching, met = (values[met != owners[loose[which]]] for values in (loose[which], met))
    joints = np.append(np.flatnonzero(uses > 1), touching)
    crossings, pairs = _crossings(lines, tree, plane[joints])
    joined = len(crossings) > _junction_count(nodes, ends) + len(touching)
    added, onto = plane[touching], met
    if joined:
        added, onto = np.vstack([added, crossings, crossings]), np.concatenate([onto, *pairs])

    run = np.append(0, np.hypot(*np.diff(plane, axis=0).T).cumsum())
    along = np.append(
        run - run[starts[owners]], shapely.line_locate_point(lines[onto], shapely.points(added))
    )
    owners = np.append(owners, onto)
    xy, nodes = _nodes(np.vstack([units, to_units(added / degree)])[np.lexsort((along, owners))])
    owners = np.sort(owners)
    kept = np.append(True, (np.diff(nodes) != 0) | (np.diff(owners) != 0))
    return Joined(xy, starts_of(np.bincount(owners[kept])), nodes[kept], len(crossings), joined)


def _nodes(units: Array) -> tuple[Array, Array]:
    """The distinct points, and which of them each point is."""
    _, firsts, nodes = np.unique(np.ascontiguousarray(units).view(np.int64).ravel(), True, True)
    return units[firsts], nodes.astype(np.int32)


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
