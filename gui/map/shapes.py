"""Lines and polygons as flat arrays, from which those in view become small painter paths."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QByteArray, QDataStream
from PySide6.QtGui import QPainterPath

from gui.map.viewport import XY, Viewport, project

# Qt's time to stroke a path grows faster than its length, and it holds Python's lock meanwhile.
PIECE_POINTS = 48
PATH_POINTS = 600
BATCH_POINTS = 20_000
DETAIL_PIXELS = 0.7

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Shapes:
    """A part is one polygon with its holes, or a short piece of a line."""

    xy: XY
    opens: Mask  # for each point, whether it starts a line or a ring
    starts: Indices  # each part's first point, and then the number of points
    owners: Indices  # for each part, the geometry that it came from
    boxes: XY  # west, south, east and north, each for every part

    @classmethod
    def of(cls, xy: XY, opens: Mask, firsts: Indices, owners: Indices) -> "Shapes":
        boxes = np.hstack([np.minimum.reduceat(xy, firsts), np.maximum.reduceat(xy, firsts)])
        return cls(xy, opens, np.append(firsts, len(xy)), owners, np.ascontiguousarray(boxes.T))

    @classmethod
    def lines(cls, geometries: Any) -> "Shapes":
        import shapely

        parts, owners = _parts(geometries)
        lon_lat, line = shapely.get_coordinates(parts, return_index=True)
        counts = np.bincount(line, minlength=len(parts))
        pieces = (counts + PIECE_POINTS - 3) // (PIECE_POINTS - 1)  # neighbours share a point
        of_line = np.repeat(np.arange(len(parts)), pieces)
        skipped = _ranges(np.zeros_like(pieces), pieces) * (PIECE_POINTS - 1)
        sizes = np.minimum(PIECE_POINTS, counts[of_line] - skipped)
        points = _ranges((np.cumsum(counts) - counts)[of_line] + skipped, sizes)
        firsts = np.cumsum(sizes) - sizes
        opens = np.zeros(len(points), dtype=bool)
        opens[firsts] = True
        return cls.of(project(lon_lat[points]), opens, firsts, owners[of_line])

    @classmethod
    def polygons(cls, geometries: Any) -> "Shapes":
        import shapely

        parts, owners = _parts(geometries)
        rings, polygon = _in_batches(shapely.get_rings, parts)
        lon_lat, ring = _in_batches(shapely.get_coordinates, rings)
        firsts = np.flatnonzero(np.diff(polygon[ring], prepend=-1))
        opens = np.diff(ring, prepend=-1) != 0
        xy = _wound(project(lon_lat), ring, outer=np.diff(polygon, prepend=-1) != 0)
        return cls.of(xy, opens, firsts, owners[polygon[ring[firsts]]])

    def paths(self, view: Viewport, only: Mask | None = None, smallest: float = 0) -> Iterator[QPainterPath]:
        """In pixels. `only` picks geometries, and parts under `smallest` pixels across are left out."""
        west, south, east, north = view.box(margin=12)
        left, bottom, right, top = self.boxes
        shown = (left < east) & (right > west) & (bottom < north) & (top > south)
        if smallest:
            shown &= np.maximum(right - left, top - bottom) > smallest / view.scale
        if only is not None:
            shown &= only[self.owners]
        parts = np.flatnonzero(shown)
        sizes = self.starts[parts + 1] - self.starts[parts]
        for first, end in _runs(sizes, BATCH_POINTS):
            yield from self._paths(view, parts[first:end], sizes[first:end])

    def _paths(self, view: Viewport, parts: Indices, sizes: Indices) -> Iterator[QPainterPath]:
        points = _ranges(self.starts[parts], sizes)
        pixels, opens = view.to_pixels(self.xy[points]), self.opens[points]
        cells = np.floor(pixels / DETAIL_PIXELS)
        kept = opens | np.roll(opens, -1) | (cells != np.roll(cells, 1, axis=0)).any(axis=1)
        sizes = np.add.reduceat(kept.astype(np.intp), np.cumsum(sizes) - sizes)
        pixels, opens, starts = pixels[kept], opens[kept], np.append(0, np.cumsum(sizes))
        for first, end in _runs(sizes, PATH_POINTS):
            yield path_through(pixels[starts[first] : starts[end]], opens[starts[first] : starts[end]])


def path_through(pixels: XY, opens: Mask) -> QPainterPath:
    """Built through Qt's binary form of a path, which spares a call for every point."""
    elements = np.empty(len(pixels), dtype=[("draws", ">i4"), ("xy", ">f8", 2)])
    elements["draws"], elements["xy"] = ~opens, pixels
    winding_fill = struct.pack(">ii", 0, 1)
    data = QByteArray(struct.pack(">i", len(pixels)) + elements.tobytes() + winding_fill)
    path = QPainterPath()
    QDataStream(data) >> path
    return path


def nearest_to_origin(line: XY) -> XY:
    starts, steps = line[:-1], np.diff(line, axis=0)
    along = np.clip(-(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12), 0, 1)
    spots = starts + along[:, None] * steps
    return spots[np.hypot(*spots.T).argmin()]


def _parts(geometries: Any) -> tuple[Any, Indices]:
    import shapely

    return _in_batches(shapely.get_parts, np.array(geometries, dtype=object))


def _in_batches(split: Any, geometries: Any, size: int = 2_000) -> tuple[Any, Indices]:
    """Shapely's splitting functions hold Python's lock, for too long on a city's buildings at once."""
    firsts = range(0, max(len(geometries), 1), size)
    batches = [split(geometries[first : first + size], return_index=True) for first in firsts]
    indices = [index + first for (_, index), first in zip(batches, firsts, strict=True)]
    return np.concatenate([parts for parts, _ in batches]), np.concatenate(indices)


def _wound(xy: XY, ring: Indices, outer: Mask) -> XY:
    """Outer rings one way round and holes the other, so that overlapping polygons fill and holes do not."""
    counts = np.bincount(ring, minlength=len(outer))
    firsts = (np.cumsum(counts) - counts)[ring]
    x, y = (xy - xy[firsts]).T
    areas = np.bincount(ring, x * np.roll(y, -1) - y * np.roll(x, -1), minlength=len(outer))
    forwards = np.arange(len(xy))
    return xy[np.where(((areas > 0) == outer)[ring], forwards, 2 * firsts + counts[ring] - 1 - forwards)]


def _ranges(firsts: Indices, sizes: Indices) -> Indices:
    """The ranges of these sizes from these firsts, end to end."""
    return np.repeat(firsts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())


def _runs(sizes: Indices, limit: int) -> Iterator[tuple[int, int]]:
    """Splits items into runs whose sizes add up to about `limit`."""
    firsts = np.flatnonzero(np.diff((np.cumsum(sizes) - sizes) // limit, prepend=-1))
    return pairwise([*firsts.tolist(), len(sizes)])
