"""Branch, cut and price over routes."""

from math import inf
from typing import Any

import numpy as np

from engine.exact.branching import fractional, split, split_sites, split_undecided
from engine.exact.cuts import capacity_cuts, link_cuts, subset_cuts
from engine.exact.master import Master
from engine.exact.node import Node
from engine.exact.pricing import Pricing, cheapest
from engine.exact.routes import Routes
from engine.exact.simplex import STAGE, TOLERANCE, Unfinished
from engine.exact.tree import SCALED_OBJECTIVE, Tree

_MOST_LISTED = 150_000
_FEW_LISTED = 1_000  # HiGHS finishes a node with no more routes than this
_ROUTES_FROM_POOL = 800
_HUNTING_NODES = {8**power for power in range(8)}  # where HiGHS looks for a plan among the routes at hand
_HEAVY_PRICING = 3e7  # steps; past it, branching is a better buy than more subset cuts
# The search's plan is seldom beaten, so HiGHS's own hunt for plans would be most of its time, for nothing.
_PLAIN_BRANCHING: dict[str, Any] = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "presolve": "off",
}


class RouteTree(Tree[Node]):
    def _root(self) -> Node:
        self._pricing = Pricing(self._run, self._model.network, self._scale)
        self._explored = 0
        root = Node.root(self._model)
        if self._run.plan and self._best < inf:
            root.routes = self._model.network.routes_of(self._run.plan)
        return root

    def _explore(self, node: Node) -> list[Node]:
        self._explored += 1
        gaps: list[float] = []
        while True:
            master = Master(self._run, self._model, node, self._scale)
            if not self._converge(master, node):
                return []
            if not len(fractional(np.append(master.shares, master.values), 1)):
                self._offer(self._model.plan(master.values, master.routes[master.shares > 0.5]))
                if cuts := self._model.cuts_against(master.flows()):
                    node.rows = node.rows + cuts
                    continue
            if not gaps and self._explored in _HUNTING_NODES:
                self._solve_whole(
                    master, master.routes[np.argsort(master.route_reduced)[:_FEW_LISTED]], nodes=50
                )
            if node.bound > self._cutoff:
                return []
            gaps.append(self._cutoff - master.objective + self._slack)
            self._keep_what_helps(master, node, gaps[-1])
            if branches := split_sites(self._model, master.values):
                return [node.child(branch) for branch in branches]
            self._narrow(master, node, gaps[-1])
            stalled = len(gaps) > 2 and gaps[-1] > 0.9 * gaps[-3]
            if stalled or not self._tighten(master, node):
                break
        if node.pool is not None and len(node.pool) <= _FEW_LISTED and self._solve_whole(master, node.pool):
            return []
        branches = split(self._model, master, gaps[-1]) or split_undecided(self._model, node, master.values)
        if branches is None:
            raise Unfinished
        return [node.child(branch) for branch in branches]

    def _converge(self, master: Master, node: Node) -> bool:
        """Add routes and simple cuts until none is missing. False if the node holds no better plan."""
        while master.solve() < inf:
            prices = master.prices()
            if node.pool is None and len(routes := self._pricing.guess(prices)):
                master.drop_poor_routes()
                master.add_routes(routes)
                continue
            if master.objective <= self._cutoff and not master.has_stand_ins:
                flows = master.flows()
                if cuts := link_cuts(self._model, flows) + capacity_cuts(self._model, flows):
                    master.add_rows(cuts)
                    continue
            routes, floor = self._pricing.price(prices) if node.pool is None else cheapest(node.pool, prices)
            # No plan has more routes than customers, and none of them gains more than the floor.
            self._raise_bound(node, master.objective + floor * (self._model.network.points - 1))
            if node.bound > self._cutoff:
                return False
            if len(routes):
                master.add_routes(routes)
            elif master.has_stand_ins:
                master.raise_penalty()
            else:
                return True
        return False

    def _keep_what_helps(self, master: Master, node: Node, gap: float) -> None:
        """Fix the columns that reduced costs rule on, and drop slack cuts and unpromising routes."""
        reach = np.floor(gap / np.maximum(np.abs(master.reduced), 1e-9))
        lower = np.where(master.reduced < -TOLERANCE, np.maximum(node.lower, node.upper - reach), node.lower)
        node.upper = np.where(
            master.reduced > TOLERANCE, np.minimum(node.upper, node.lower + reach), node.upper
        )
        node.lower = lower
        own = slice(len(self._model.rows), None)
        node.rows = [
            row
            for row, dual in zip(master.rows[own], master.duals[own], strict=True)
            if dual or not row.is_cut
        ]
        node.routes = master.promising_routes()

    def _narrow(self, master: Master, node: Node, gap: float) -> None:
        """Rule out the arcs and routes whose reduced cost alone exceeds the gap."""
        prices = master.prices()
        if node.pool is not None:
            node.pool = node.pool[prices.of(node.pool) <= gap]
        elif gap < 0.7 * node.listing_failed_at:
            most = _MOST_LISTED // (1 if gap < 0.03 * SCALED_OBJECTIVE else 30)
            node.allowed, node.pool = self._pricing.narrow(prices, gap, node.pinned, most)
            node.listing_failed_at = gap
        if node.pool is not None:
            node.routes = node.pool[np.argsort(prices.of(node.pool))[:_ROUTES_FROM_POOL]]

    def _tighten(self, master: Master, node: Node) -> bool:
        """Forbid the solution's cycles and add subset cuts. Say whether there is reason to solve again."""
        (routes, shares), points = master.driven(), self._model.network.points
        listed = node.pool is not None
        if self._pricing.steps > _HEAVY_PRICING and not listed:
            return False
        widened = self._pricing.forbid_cycles(routes)
        if widened:
            node.routes = node.routes[node.routes.visits(points).max(axis=1) <= 1]
        cuts = subset_cuts(routes, shares, points, node.rows, full_memory=listed)
        node.rows = node.rows + cuts
        return widened or bool(cuts)

    def _solve_whole(self, master: Master, routes: Routes, nodes: int | None = None) -> bool:
        """Have HiGHS choose among these routes, and say whether it ruled out any better choice."""
        program, driven = master.integer_program(routes)
        run = self._run
        solution = program.solve(
            seconds=run.seconds_left,
            nodes=nodes,
            stop=run.stop,
            watch=lambda _: run.report(STAGE),
            objective_bound=self._cutoff,
            **_PLAIN_BRANCHING,
        )
        if solution.values is None or solution.objective > self._cutoff:
            return solution.proved
        self._offer(self._model.plan(solution.values, routes[solution.values[driven] > 0.5]))
        return solution.bound > self._cutoff
