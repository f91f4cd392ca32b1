"""Shapes that cross longitude 180, cut in two so that a map does not draw them round the world."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from geo.write.features import Features


def cut_at_antimeridian(layer: Features) -> Features:
    """The layer must be in longitude and latitude. Its lines become multi-lines only if one is cut."""
    shapes = layer.frame.geometry.to_numpy().copy()
    west, _, east, _ = shapely.bounds(shapes).T
    crossing = np.flatnonzero((west < -180) | (east > 180) | (east - west > 180))
    if layer.shape == "Point" or not len(crossing):
        return layer
    is_line = layer.shape == "LineString"
    for row in crossing:
        shapes[row] = _cut_line(shapes[row]) if is_line else _cut_area(shapes[row])
    frame = layer.frame.set_geometry(list(shapes), crs=layer.frame.crs)
    return replace(layer, frame=frame, shape="MultiLineString" if is_line else layer.shape)


def _cut_line(line: Any) -> Any:
    points = shapely.get_coordinates(line).tolist()
    parts = [points[:1]]
    for (lon, lat), (next_lon, next_lat) in pairwise(points):
        if abs(next_lon - lon) > 180:
            edge = 180 if lon > 0 else -180
            span = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * ((edge - lon) / span if span else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    lines = [shapely.LineString(part) for part in parts]
    return shapely.MultiLineString([line for line in lines if line.length] or lines[:1])


def _cut_area(area: Any) -> Any:
    points = shapely.get_coordinates(area)
    if np.abs(np.diff(points[:, 0])).max() > 180:
        points[:, 0] %= 360
    whole = shapely.make_valid(shapely.set_coordinates(area, points))
    pieces = [translate(whole, turn) & shapely.box(-180, -90, 180, 90) for turn in (-360, 0, 360)]
    return shapely.MultiPolygon([part for part in shapely.get_parts(pieces) if part.geom_type == "Polygon"])
