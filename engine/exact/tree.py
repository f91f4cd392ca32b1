"""Branch, cut and price for one question."""

import heapq
from collections.abc import Callable
from itertools import count
from math import inf

import numpy as np

from engine.evaluate import evaluate
from engine.exact.branching import split, split_sites
from engine.exact.cuts import Flows, capacity_cuts, link_cuts, subset_cuts
from engine.exact.master import Master, Unfinished
from engine.exact.model import Model
from engine.exact.node import Node
from engine.exact.pricing import TOLERANCE, Pricing
from engine.exact.routes import Routes
from engine.location.question import Question
from engine.plan import Plan
from engine.run import Run

_SCALED_OBJECTIVE = 1e4  # so that one set of tolerances fits any currency
_MOST_LISTED = 150_000
_FEW_LISTED = 1_000  # HiGHS finishes a node with no more routes than this
_ROUTES_FROM_POOL = 800
_HEAVY_PRICING = 3e7  # steps; past it, branching is a better buy than more subset cuts


class Tree:
    """Plans go to the run. Inside, all objectives and bounds are scaled."""

    def __init__(self, run: Run, question: Question, on_bound: Callable[[float], None] | None = None) -> None:
        self._run, self._question, self._on_bound = run, question, on_bound
        model = self._model = Model(question)
        self._best = question.score(run.evaluation)
        ceiling = 1.01 * model.dearest_plan + 1 if model.by_cost else len(model.problem.sites) + 1
        size = min(self._best, ceiling) if model.by_cost else np.abs(model.program.costs).sum()
        self._scale = _SCALED_OBJECTIVE / (size or 1)
        self._ceiling = ceiling
        self._slack = TOLERANCE * model.network.points
        amounts = np.append(model.program.costs, model.network.costs[model.network.allowed] * model.by_cost)
        self._whole = bool((amounts == amounts.round()).all())
        self._pricing = Pricing(run, model.network, self._scale)
        self._waiting: list[tuple[tuple[float, ...], Node]] = []
        self._explored = 0

    def prove(self) -> bool:
        """Say whether the question is settled: the run's plan is the best, or no plan meets the limits."""
        root, order = Node.root(self._model), count()
        if self._run.plan and self._best < inf:
            root.routes = self._model.network.routes_of(self._run.plan)
        if self._model.by_cost:
            root.bound = 0.0
        self._waiting = [((), root)]
        diving = self._question.minimise == "nothing"
        try:
            while self._waiting and not (diving and self._best < inf):
                _, node = heapq.heappop(self._waiting)
                for child in self._explore(node):
                    key = (0 if diving else child.bound, -child.depth, -next(order))
                    heapq.heappush(self._waiting, (key, child))
        except Unfinished:
            return False
        return True

    @property
    def _cutoff(self) -> float:
        """Any plan worth finding has an objective of at most this."""
        best = min(self._best, self._ceiling) * self._scale
        return min(best - 2 * self._slack, best - self._whole * self._scale + 2 * self._slack)

    def _explore(self, node: Node) -> list[Node]:
        if node.bound > self._cutoff:
            return []
        self._explored += 1
        gaps: list[float] = []
        while True:
            master = Master(self._run, self._model, node, self._scale)
            if not self._converge(master, node):
                return []
            if np.abs(master.shares - master.shares.round()).max(initial=0) < 1e-6:
                self._offer(self._model.plan(master.values, master.routes[master.shares > 0.5]))
            if not gaps and self._explored.bit_count() == 1 and self._explored.bit_length() % 3 == 1:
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
        branches = split(self._model, master, gaps[-1])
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
                flows = Flows(self._model, master)
                if cuts := link_cuts(self._model, flows) + capacity_cuts(self._model, flows):
                    master.add_rows(cuts)
                    continue
            if node.pool is None:
                routes, floor = self._pricing.price(prices)
            else:
                reduced = prices.of(node.pool)
                wanted = np.flatnonzero(reduced < -TOLERANCE)
                routes = node.pool[wanted[np.argsort(reduced[wanted])[:150]]]
                floor = reduced.min(initial=-TOLERANCE)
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
            most = _MOST_LISTED // (1 if gap < 0.03 * _SCALED_OBJECTIVE else 30)
            node.allowed, node.pool = self._pricing.narrow(prices, gap, node.pinned, most)
            node.listing_failed_at = gap
        if node.pool is not None:
            node.routes = node.pool[np.argsort(prices.of(node.pool))[:_ROUTES_FROM_POOL]]

    def _tighten(self, master: Master, node: Node) -> bool:
        """Forbid the solution's cycles and add subset cuts. Say whether there is reason to solve again."""
        flows, listed = Flows(self._model, master), node.pool is not None
        if self._pricing.steps > _HEAVY_PRICING and not listed:
            return False
        widened = self._pricing.forbid_cycles(flows.routes)
        if widened:
            node.routes = node.routes[node.routes.visits(len(flows.arcs)).max(axis=1) <= 1]
        cuts = subset_cuts(flows, node.rows, full_memory=listed)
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
            watch=lambda _: run.report("Proving the best plan"),
            objective_bound=self._cutoff,
        )
        if solution.values is None or solution.objective > self._cutoff:
            return solution.proved
        sound = self._offer(self._model.plan(solution.values, routes[solution.values[driven] > 0.5]))
        return sound and (solution.proved or self._question.minimise == "nothing")

    def _offer(self, plan: Plan) -> bool:
        evaluation = evaluate(self._model.problem, plan)
        if evaluation.feasible:
            self._run.offer(plan)
            self._best = min(self._best, self._question.score(evaluation))
        return evaluation.feasible

    def _raise_bound(self, node: Node, bound: float) -> None:
        node.bound = max(node.bound, bound)
        if self._on_bound:
            least = min(node.bound, self._waiting[0][1].bound if self._waiting else inf) / self._scale
            self._on_bound(min(float(np.ceil(least - 1e-6)) if self._whole else least, self._best))
        self._run.report("Proving the best plan")
