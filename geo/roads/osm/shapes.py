"""Lines and polygons from ways, some of whose nodes may lie beyond the extract's edge."""

from dataclasses import dataclass

import numpy as np
import shapely

from geo.roads.arrays import Array, find, owners_of, select, starts_of
from geo.roads.facts import Outlines

_WIDEST_GAP = 0.4  # of an outline's length; closing a wider gap would draw a shape that is not there


@dataclass(frozen=True)
class WayShapes:
    ids: Array  # in order
    starts: Array
    nodes: Array  # rows of `xy`, or -1 where the node is missing
    xy: Array

    @classmethod
    def of(cls, ids: Array, starts: Array, nodes: Array, xy: Array) -> "WayShapes":
        ids, firsts = np.unique(ids, return_index=True)
        starts, positions = select(starts, firsts)
        return cls(ids, starts, nodes[positions], xy)

    def pieces(self, way_ids: list[int]) -> tuple[Array, Array, Array]:
        """The ways split at their missing nodes: each piece's way id, the starts, and the nodes."""
        way_ids = sorted(set(way_ids))
        owners, nodes = self._nodes(way_ids)
        repeated = np.append(False, (nodes[1:] == nodes[:-1]) & (owners[1:] == owners[:-1]))[: len(nodes)]
        owners, nodes = owners[~repeated], nodes[~repeated]
        piece = owners + (nodes < 0).cumsum()
        kept = (nodes >= 0) & (np.bincount(piece, nodes >= 0)[piece] >= 2)
        _, firsts, counts = np.unique(piece[kept], return_index=True, return_counts=True)
        return np.array(way_ids, dtype=np.int64)[owners[kept][firsts]], starts_of(counts), nodes[kept]

    def cut_nodes(self, way_ids: list[int]) -> Array:
        """The nodes next to a missing one, where the extract's edge cut these ways."""
        owners, nodes = self._nodes(way_ids)
        cuts = np.flatnonzero((owners[1:] == owners[:-1]) & ((nodes[1:] < 0) != (nodes[:-1] < 0)))
        return np.maximum(nodes[cuts], nodes[cuts + 1])

    def lines(self, way_ids: list[int]) -> Outlines:
        _, starts, nodes = self.pieces(way_ids)
        return Outlines(self.xy[nodes], starts)

    def polygons(self, way_ids: list[int], multipolygons: list[list[int]]) -> Outlines:
        polygons = [shapely.polygons(_closed(self._whole_lines(sorted(set(way_ids)))))]
        for members in multipolygons:
            merged = shapely.line_merge(shapely.multilinestrings(self._whole_lines(members)))
            rings = _closed(shapely.get_parts(merged))
            polygons.append(shapely.get_parts(shapely.build_area(shapely.geometrycollections(rings))))
        rings, owners = shapely.get_rings(np.concatenate(polygons), return_index=True)
        xy, starts = shapely.get_coordinates(rings).astype(np.int32), starts_of(shapely.get_num_points(rings))
        return Outlines(xy, starts, starts_of(np.unique(owners, return_counts=True)[1]))

    def centres(self, way_ids: list[int]) -> Array:
        centres = shapely.centroid(self._whole_lines(way_ids))
        return np.rint(shapely.get_coordinates(centres)).astype(np.int32)

    def _whole_lines(self, way_ids: list[int]) -> Array:
        """One line for each way, straight across its missing nodes."""
        owners, nodes = self._nodes(way_ids)
        lines = np.empty(len(way_ids), dtype=object)
        return shapely.linestrings(self.xy[nodes[nodes >= 0]], indices=owners[nodes >= 0], out=lines)

    def _nodes(self, way_ids: list[int]) -> tuple[Array, Array]:
        starts, positions = select(self.starts, find(self.ids, np.array(way_ids, dtype=np.int64)))
        return owners_of(starts), self.nodes[positions]


def _closed(lines: Array) -> Array:
    gaps = shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
    lines = lines[(shapely.get_num_points(lines) >= 4) & (gaps <= _WIDEST_GAP * shapely.length(lines))]
    xy, owners = shapely.get_coordinates(lines, return_index=True)
    return shapely.linearrings(xy, indices=owners, out=np.empty(len(lines), dtype=object))
