"""Find the routes that the master lacks, or list all that a better plan could use."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from engine.exact import labels as lab
from engine.exact.labels import CUT_WORDS, Floats, Graph, Labels, grow, trace
from engine.exact.network import Network
from engine.exact.routes import Flags, Prices, Routes, joined, packed
from engine.exact.simplex import STAGE, TOLERANCE, Unfinished
from engine.run import Run

_MOST_LABELS = 1_500_000
_STEPS_BETWEEN_CHECKS = 3_000_000
_FEW_NEIGHBOURS, _NEIGHBOURS, _MOST_NEIGHBOURS = 4, 8, 16
_ROUTES_PER_FLEET, _ROUTES_PER_ROUND = 60, 150
_FEW_ARCS = 8


@dataclass(frozen=True, eq=False)
class _Pass:
    """How one run of labelling goes over one fleet's graph."""

    fleet: int
    prices: Prices
    below: float
    neighbours: Flags
    rule: int = lab.EXACT
    backward: bool = False
    finish: Floats | None = None
    pinned: Flags | None = None
    most_labels: int = _MOST_LABELS
    most_routes: int = _MOST_LABELS


class Pricing:
    """Exact answers come from passes in alternate directions, each a tighter relaxation than the one before.

    What a pass learns about the cost of reaching a point bounds the cost of finishing from it in the next.
    """

    def __init__(self, run: Run, network: Network, scale: float) -> None:
        self._run, self._network, self._scale = run, network, scale
        self._words = (network.points + 63) // 64
        self._few, self._neighbours = (_nearest(network, count) for count in (_FEW_NEIGHBOURS, _NEIGHBOURS))
        self._everyone = np.ones_like(self._few)
        self._space = np.empty((_MOST_LABELS, lab.USED + 6))  # five resources at most, and the heap's keys
        self._links, self._heaps = (
            np.empty((_MOST_LABELS, 4), np.int32),
            np.empty((2, _MOST_LABELS), np.int32),
        )
        self._bits = np.empty((_MOST_LABELS, CUT_WORDS + self._words), np.uint64)
        self.steps = 0  # spent on the last exact answer

    def guess(self, prices: Prices) -> Routes:
        """Some routes of negative reduced cost. Finding none proves nothing."""
        thin = _thinned(prices)
        for rule in (lab.CHEAPER, lab.CHEAPER_AND_LIGHTER):
            passes = (
                _Pass(fleet, thin, -TOLERANCE, self._neighbours, rule, most_routes=5000)
                for fleet in _working(prices)
            )
            found = joined(*(self._best(one.fleet, self._label(one)[0]) for one in passes))
            if len(found):
                break
        return found[np.argsort(prices.of(found))[:_ROUTES_PER_ROUND]]

    def price(self, prices: Prices) -> tuple[Routes, float]:
        """Routes of negative reduced cost, and a floor under any route's: minus infinity if unfinished."""
        found, floor, self.steps = [], -TOLERANCE, 0
        for fleet in _working(prices):
            last = _Pass(fleet, prices, -TOLERANCE, self._neighbours, most_routes=20_000)
            labels, finished = self._label(replace(last, finish=self._finishing_costs(last)))
            found.append(self._best(fleet, labels))
            floor = min(floor, _reduced_costs(labels).min(initial=0) if finished else -inf)
        if floor == -inf and not any(map(len, found)):
            raise Unfinished
        return joined(*found), floor

    def narrow(self, prices: Prices, gap: float, pinned: Flags, most: int) -> tuple[Flags, Routes | None]:
        """The arcs of all routes with a reduced cost within the gap, and those routes if they are few."""
        arcs = np.isfinite(prices.arcs)
        pool: Routes | None = joined()
        for fleet in _working(prices):
            back = _Pass(
                fleet, prices, gap, self._neighbours, backward=True, most_labels=min(10 * most, _MOST_LABELS)
            )
            labels, finished = self._label(replace(back, finish=self._finishing_costs(back)))
            if not finished:
                return arcs, None
            arcs[fleet] = labels.travelled.T
            if pool is not None:
                listing = replace(
                    back, neighbours=self._everyone, rule=lab.SAME_STOPS, backward=False, pinned=pinned
                )
                labels, finished = self._label(
                    replace(listing, finish=_bounds(labels), most_routes=most - len(pool) + 1)
                )
                pool = (
                    joined(pool, _routes(fleet, labels, slice(None)))
                    if finished and len(pool) < most
                    else None
                )
        return arcs, pool

    def forbid_cycles(self, routes: Routes) -> bool:
        """Widen neighbourhoods so that these routes' cycles cannot recur. Say if any changed."""
        before = self._neighbours.sum()
        for path in routes.paths.tolist():
            last: dict[int, int] = {}
            for place, point in enumerate(path):
                between = path[last.get(point, place) + 1 : place]
                if point and self._neighbours[between].sum(axis=1).max(initial=0) < _MOST_NEIGHBOURS:
                    self._neighbours[between, point] = True
                last[point] = place
        return bool(self._neighbours.sum() > before)

    def _finishing_costs(self, main: _Pass) -> Floats | None:
        """Bounds for the main pass, from looser passes that end in the opposite direction."""
        loose = replace(main, prices=Prices.of_arcs(main.prices.arcs), most_routes=_MOST_LABELS)
        passes = [replace(loose, neighbours=self._few, backward=not main.backward)]
        if main.prices.cut_prices.any():
            passes = [replace(loose, neighbours=self._few), replace(loose, backward=not main.backward)]
        finish = None
        for one in passes:
            labels, finished = self._label(replace(one, finish=finish))
            finish = _bounds(labels) if finished else None
        return finish

    def _label(self, how: _Pass) -> tuple[Labels, bool]:
        graph = self._graph(how)
        labels = self._fresh_labels(graph, how)
        while (state := grow(graph, labels, _STEPS_BETWEEN_CHECKS)) == lab.PAUSED:
            self.steps += _STEPS_BETWEEN_CHECKS
            self._run.report(STAGE)
            if self._run.over:
                raise Unfinished
        return labels, state == lab.FINISHED

    def _graph(self, how: _Pass) -> Graph:
        network, fleet = self._network, how.fleet

        def turned(table: np.ndarray) -> np.ndarray:
            return np.ascontiguousarray(table.swapaxes(0, 1)) if how.backward else table

        finish = how.finish
        if finish is None:
            finish = np.full((network.points, 1, 1), -inf)
        finish[0] = 0
        return Graph(
            turned(how.prices.arcs[fleet]),
            turned(network.costs[fleet] * self._scale),
            self._everyone if how.pinned is None else how.pinned,
            turned(network.use[fleet]),
            (network.need_to_arrive if how.backward else network.need_to_finish)[fleet],
            packed(how.neighbours, self._words),
            *how.prices[1:],
            finish,
            float(how.below),
            how.rule,
        )

    def _fresh_labels(self, graph: Graph, how: _Pass) -> Labels:
        points, resources, most = (
            len(graph.reduced),
            graph.use.shape[2],
            max(how.most_labels, 2 * len(graph.reduced)),
        )
        width, space = lab.USED + resources, self._space.ravel()
        cells = (1, 1) if how.rule != lab.EXACT else (64, 24) if resources > 1 else (256, 1)
        labels = Labels(
            figures=space[: most * width].reshape(most, width),
            links=self._links[:most],
            bits=self._bits[:most],
            keys=space[-most:],
            heap=self._heaps[0],
            latest=np.full(most // 2 + 1 if how.rule == lab.SAME_STOPS else points, -1, np.int32),
            routes=self._heaps[1, : how.most_routes],
            counts=np.array([1, 1, 0]),
            arrival=np.full((points, *cells), inf),
            travelled=np.zeros((points, points), dtype=bool),
        )
        labels.figures[0], labels.links[0], labels.bits[0], labels.heap[0] = 0, (0, 0, -1, -1), 0, 0
        return labels

    def _best(self, fleet: int, labels: Labels) -> Routes:
        # Equal reduced costs are nearly always one route and its reverse.
        _, distinct = np.unique(_reduced_costs(labels).round(8), return_index=True)
        return _routes(fleet, labels, distinct[:_ROUTES_PER_FLEET])


def cheapest(pool: Routes, prices: Prices) -> tuple[Routes, float]:
    """Like `Pricing.price`, where every route that matters is listed."""
    reduced = prices.of(pool)
    wanted = np.flatnonzero(reduced < -TOLERANCE)
    return pool[wanted[np.argsort(reduced[wanted])[:_ROUTES_PER_ROUND]]], reduced.min(initial=-TOLERANCE)


def _working(prices: Prices) -> list[int]:
    return np.flatnonzero(np.isfinite(prices.arcs[:, 0]).any(axis=1)).tolist()


def _thinned(prices: Prices) -> Prices:
    """Only the arcs from and to the site, and the few cheapest into each customer."""
    arcs = prices.arcs.copy()
    between = arcs[:, 1:, 1:]
    if between.shape[1] > _FEW_ARCS:
        between[between > np.partition(between, _FEW_ARCS, axis=1)[:, _FEW_ARCS, None]] = inf
    return prices._replace(arcs=arcs)


def _reduced_costs(labels: Labels) -> Floats:
    return labels.figures[labels.routes[: labels.counts[lab.ROUTES]], lab.REDUCED]


def _routes(fleet: int, labels: Labels, chosen: np.ndarray | slice) -> Routes:
    ends = labels.routes[: labels.counts[lab.ROUTES]][chosen]
    return Routes(np.full(len(ends), fleet), trace(labels.links, ends))


def _bounds(labels: Labels) -> Floats:
    return np.minimum.accumulate(np.minimum.accumulate(labels.arrival, axis=1), axis=2)


def _nearest(network: Network, count: int) -> Flags:
    """Each customer's neighbourhood: itself and the others with the shortest way there and back."""
    assert network.problem.travel is not None
    sites = len(network.problem.sites)
    distance = network.problem.travel.distance[sites:, sites:]
    neighbours = np.eye(network.points, dtype=bool)
    np.put_along_axis(neighbours[1:, 1:], np.argsort(distance + distance.T, axis=1)[:, :count], True, axis=1)
    return neighbours
