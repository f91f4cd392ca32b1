"""Many routes as two arrays, and the sums that are taken along them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.exact.labels import CUT_WORDS, Bits, Floats, cut_charge
from engine.jit import kernel

Flags = NDArray[np.bool_]
Paths = NDArray[np.int16]


@dataclass(frozen=True, eq=False)
class Routes:
    """A path starts at point 0, the site, and is padded with it. A fleet is one vehicle type at one site."""

    fleets: NDArray[np.int64]
    paths: Paths

    def __len__(self) -> int:
        return len(self.fleets)

    def __getitem__(self, chosen: Any) -> "Routes":
        return Routes(self.fleets[chosen], self.paths[chosen])

    def visits(self, points: int) -> Floats:
        """How often each route (row) calls at each customer's point (column)."""
        cells = (np.arange(len(self))[:, None] * points + self.paths)[self.paths > 0]
        return np.bincount(cells, minlength=len(self) * points).reshape(-1, points).astype(float)


def joined(*parts: Routes) -> Routes:
    paths = np.zeros(
        (sum(map(len, parts)), max((part.paths.shape[1] for part in parts), default=2)), np.int16
    )
    first = 0
    for part in parts:
        paths[first : first + len(part), : part.paths.shape[1]] = part.paths
        first += len(part)
    return Routes(np.concatenate([np.zeros(0, np.int64), *(part.fleets for part in parts)]), paths)


class Prices(NamedTuple):
    """What a route pays: for its arcs, by fleet, and for every second visit to a subset cut."""

    arcs: Floats
    cut_members: Bits
    cut_memory: Bits
    cut_prices: Floats

    @classmethod
    def of_arcs(cls, arcs: Floats) -> "Prices":
        none = np.zeros((arcs.shape[1], CUT_WORDS), np.uint64)
        return cls(arcs, none, none, np.zeros(64 * CUT_WORDS))

    def of(self, routes: Routes) -> Floats:
        return _price(self, routes.fleets, routes.paths)


def packed(flags: Flags, words: int) -> Bits:
    """Each row of flags as so many 64-bit words."""
    padded = np.zeros((len(flags), 64 * words), dtype=bool)
    padded[:, : flags.shape[1]] = flags
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


@kernel
def _price(prices: Prices, fleets: NDArray[np.int64], paths: Paths) -> Floats:
    totals, odd = np.zeros(len(paths)), np.zeros(CUT_WORDS, np.uint64)
    for route in range(len(paths)):
        odd[:] = 0
        for place in range(1, paths.shape[1]):
            point = paths[route, place]
            totals[route] += prices.arcs[fleets[route], paths[route, place - 1], point]
            if not point:
                break
            for w in range(CUT_WORDS):
                totals[route] += cut_charge(prices.cut_prices, w, odd[w] & prices.cut_members[point, w])
                odd[w] = (odd[w] & prices.cut_memory[point, w]) ^ prices.cut_members[point, w]
    return totals


@kernel
def crossings(tails: Floats, heads: Floats, paths: Paths) -> Floats:
    """For each path and each row of the tables, the sum over its arcs of tail weight times head weight."""
    sums = np.zeros((len(paths), tails.shape[1]))
    for route in range(len(paths)):
        for place in range(1, paths.shape[1]):
            tail, head = paths[route, place - 1], paths[route, place]
            if not head:
                break
            for row in range(tails.shape[1]):
                sums[route, row] += tails[tail, row] * heads[head, row]
    return sums


@kernel
def pairs_visited(members: Flags, memory: Flags, paths: Paths) -> Floats:
    """For each path and subset cut, how many pairs of members it visits without leaving the cut's memory."""
    pairs = np.zeros((len(paths), members.shape[1]))
    for route in range(len(paths)):
        for cut in range(members.shape[1]):
            odd = False
            for point in paths[route]:
                pairs[route, cut] += odd and members[point, cut]
                odd = (odd and memory[point, cut]) != members[point, cut]
    return pairs
