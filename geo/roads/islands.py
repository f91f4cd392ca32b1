"""Which parts of a network are places of their own, and what has cut off the others."""

from __future__ import annotations

from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from geo.roads.arrays import Array, owners_of
from geo.roads.earth import degree_size, metres_between
from geo.roads.parts import LARGE_SHARE, TOWN_METRES, labels_of
from geo.roads.terrain import COMPASS, Terrain
from geo.roads.weights import CENTIMETRES

if TYPE_CHECKING:
    from geo.roads.network import Network

_ESTATE_METRES = 1000  # a part with less road is small, however small the mainland
_VILLAGE_METRES, _VILLAGE_GAP = 300, 1000  # so much road, so far from any larger part, is a place of its own
_DRIVEWAY_METRES = 100
_SAMPLE = 25  # points that stand for a part
_RIM = 300  # metres
_STRAY_SHARE = 0.002  # of the junctions: those of long ways that an extract keeps whole beyond its edge


class Islands:
    def __init__(self, network: Network) -> None:
        self._network, usable = network, network.parts >= 0
        self.terrain = Terrain(network.scenery, network.streets)
        public = np.where(network.edges.private, 1, network.edges.lengths)  # so that no part has none
        self.metres = np.bincount(network.parts[usable], public[usable]) / CENTIMETRES
        self.mainland = int(self.metres.argmax())

    @cached_property
    def firm(self) -> list[int]:
        """The mainland and the islands. Any other part is a loose piece, which belongs to one of these."""
        largest, *others = np.argsort(-self.metres, kind="stable")[: np.count_nonzero(self.metres)].tolist()
        firm, large = [largest], np.clip(LARGE_SHARE * self.metres[largest], _ESTATE_METRES, TOWN_METRES)
        for part in others:
            if self.metres[part] >= large or self._stands_apart(part, firm):
                firm.append(part)
        return firm

    def is_offshore(self, part: int) -> bool:
        """Whether a part is an island with water between it and the mainland."""
        return part in self.firm[1:] and self._is_over_water(*self._crossings(part, [self.mainland]))

    def cut_by_edge(self, edges: Array) -> Array:
        """Whether each edge is on a piece that, as far as one can tell, the extract's edge has cut off."""
        pieces = self._pieces[edges]
        cut = [piece for piece in np.unique(pieces[pieces >= 0]) if self._is_cut(self._pieces == piece)]
        return np.isin(pieces, cut)

    def _stands_apart(self, part: int, larger: list[int]) -> bool:
        own, theirs = self._crossings(part, larger)
        is_village = self.metres[part] >= _VILLAGE_METRES and metres_between(own, theirs).min() > _VILLAGE_GAP
        return bool(is_village) or self._is_over_water(own, theirs)

    def _is_over_water(self, own: Array, theirs: Array) -> bool:
        """A river on one side makes no island: its bridge may lie beyond the extract's edge."""
        return bool(self.terrain.water_between(own, theirs).mean() > 0.5) and self.terrain.is_waterbound(own)

    def _crossings(self, part: int, others: list[int]) -> tuple[Array, Array]:
        """Some junctions of a part, and the nearest place to each on the other parts."""
        network, own = self._network, self._junctions(self._network.parts == part)
        own = own[:: len(own) // _SAMPLE + 1]
        return own, network.snapper.onto(np.isin(network.parts, others), own, inf).lon_lat

    def _is_cut(self, edges: Array) -> bool:
        """It has a clipped way. Or, as some extracts drop such ways whole, it is a road on their rim."""
        network = self._network
        if np.isin(network.edges.nodes[edges[self._owners]], network.streets.clipped).any():
            return True
        own = self._junctions(edges)
        on_rim = (self._outwards(own).max(axis=0) >= self._rim - _RIM).any()
        is_road = network.edges.lengths[edges].sum() > _DRIVEWAY_METRES * CENTIMETRES
        return bool(on_rim and is_road) and not self.terrain.is_waterbound(own)

    def _junctions(self, edges: Array) -> Array:
        starts = self._network.edges.starts
        return self._network.lon_lat[np.append(starts[:-1][edges], starts[1:][edges] - 1)]

    def _outwards(self, lon_lat: Array) -> Array:
        """How far each point lies in each direction of the compass."""
        return lon_lat * degree_size(self._network.lon_lat[0, 1]) @ COMPASS.T

    @cached_property
    def _rim(self) -> Array:
        everywhere = self._junctions(np.ones(len(self._network.edges), dtype=bool))
        return np.quantile(self._outwards(everywhere), 1 - _STRAY_SHARE, axis=0)

    @cached_property
    def _pieces(self) -> Array:
        """A label shared by the edges that hang together off the mainland, and -1 on it."""
        edges, off = self._network.edges, self._network.parts != self.mainland
        labels = labels_of(edges.ends[off, 0], edges.ends[off, 1], len(edges.junction_nodes), "weak")
        return np.where(off, labels[edges.ends[:, 0]], -1)

    @cached_property
    def _owners(self) -> Array:
        return owners_of(self._network.edges.starts)
