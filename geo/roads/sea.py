"""The sea, from coastlines that an extract has clipped. They are drawn with the land on the left."""

import numpy as np
import shapely

from geo.roads.arrays import Array
from geo.roads.earth import bounds_of
from geo.roads.kinds import Bounds

_MARGIN = 0.5  # of the roads' extent, so that the sea goes on past the last road
_BESIDE = 1e-7  # degrees from the coast, where its two sides are sampled
_MOST_AFLOAT = 0.1  # of the roads' nodes; a sea with more comes from a broken coast
_SCRAP = 0.01  # of the frame's length
_SAMPLE = 2000


def sea_within(bounds: Bounds, coast: Array, land: Array) -> Array:
    """Polygons. `land` holds points that are nearly all ashore."""
    if not len(coast):
        return coast
    shores = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast), directed=True))
    west, south, east, north = bounds_of(
        np.vstack([np.reshape(bounds, (2, 2)), shapely.get_coordinates(shores)])
    )
    margin = _MARGIN * max(east - west, north - south)
    frame = shapely.box(west - margin, south - margin, east + margin, north + margin).exterior
    outlines = shapely.union_all([frame, *shores, *_closures(shores[~shapely.is_closed(shores)], frame)])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(outlines)))
    right, left = (_counts(faces, points) for points in _sides(shores))
    sample = land[:: len(land) // _SAMPLE + 1]
    return faces[(right > left) & (_counts(faces, sample) <= _MOST_AFLOAT * len(sample))]


def _closures(shores: Array, frame: shapely.LinearRing) -> list[shapely.LineString]:
    """Join each loose end to a beginning nearby, or else to the frame."""
    ends, beginnings = shapely.get_point(shores, -1), shapely.get_point(shores, 0)
    gaps, widths = shapely.distance(ends[:, None], beginnings), 2 * shapely.minimum_bounding_radius(shores)
    # Closing a wide gap would make an island of a headland. But a scrap says nothing of the sea far off.
    scraps = np.diag(widths < _SCRAP * frame.length)
    gaps[(gaps > np.maximum(widths[:, None], widths) / 2) & ~scraps] = np.inf
    closures, loose = [], {*ends, *beginnings}
    while gaps.size and np.isfinite(gaps.min()):
        end, beginning = np.unravel_index(gaps.argmin(), gaps.shape)
        closures.append(shapely.LineString([ends[end], beginnings[beginning]]))
        loose -= {ends[end], beginnings[beginning]}
        gaps[end, :] = gaps[:, beginning] = np.inf
    return closures + [_outwards(point, frame) for point in loose]


def _outwards(point: shapely.Point, frame: shapely.LinearRing) -> shapely.LineString:
    """Away from the map's middle and past the frame, as a coast that leaves a map is likeliest to go."""
    start, middle = shapely.get_coordinates([point, frame.centroid])
    return shapely.LineString(
        [start, start + (start - middle) * frame.length / (np.hypot(*(start - middle)) or 1)]
    )


def _sides(shores: Array) -> tuple[Array, Array]:
    """Points just to the right and to the left of the shores."""
    points, owners = shapely.get_coordinates(shores, return_index=True)
    steps, middles = np.diff(points, axis=0), (points[1:] + points[:-1]) / 2
    within = (owners[1:] == owners[:-1]) & steps.any(axis=1)
    steps, middles = steps[within], middles[within]
    right = _BESIDE * steps[:, ::-1] * (1, -1) / np.hypot(*steps.T)[:, None]
    return middles + right, middles - right


def _counts(faces: Array, points: Array) -> Array:
    held = shapely.STRtree(shapely.points(points)).query(faces, predicate="contains")[0]
    return np.bincount(held, minlength=len(faces))
