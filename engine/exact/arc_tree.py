"""Branch and cut over arcs."""

from dataclasses import dataclass
from math import floor, inf

import numpy as np

from engine.exact.arcs import Arcs, line
from engine.exact.branching import fractional
from engine.exact.cuts import capacity_cuts, link_cuts
from engine.exact.sifting import Branch, Line, SiftedProgram
from engine.exact.simplex import Unfinished
from engine.exact.tree import Tree
from engine.mip import Indices


@dataclass(eq=False)
class ArcNode:
    branches: tuple[Branch, ...] = ()
    bound: float = -inf

    @property
    def depth(self) -> int:
        return len(self.branches)


class ArcTree(Tree[ArcNode]):
    """Every cut holds in every node, so one linear program serves the whole tree."""

    def _root(self) -> ArcNode:
        self._arcs = Arcs(self._model)
        self._arcs.program.costs *= self._scale
        self._program = SiftedProgram(self._run, self._arcs.program, self._arcs.likely_columns())
        return ArcNode()

    def _explore(self, node: ArcNode) -> list[ArcNode]:
        program, gaps = self._program, []
        program.restrict(node.branches)
        while True:
            objective = program.solve()
            self._raise_bound(node, objective - self._slack)
            if node.bound > self._cutoff:
                return []
            gaps.append(self._cutoff - objective + self._slack)
            if not node.depth:
                program.rule_out(gaps[-1])
            whole = not len(fractional(program.values, 1))
            patience = 4 if node.depth else 12
            stalled = len(gaps) > patience and gaps[-1] > 0.97 * gaps[-1 - patience]
            if len(gaps) == 1 or gaps[-1] < 0.999 * gaps[-2]:
                program.drop_slack_lines()
            if (whole or not stalled) and (cuts := self._cuts(whole)):
                program.add(cuts)
            elif not whole:
                return self._split(node, objective, gaps[-1])
            else:
                self._offer(self._model.plan(program.values, self._arcs.routes(program.values)))
                if node.bound > self._cutoff:
                    return []
                raise Unfinished

    def _cuts(self, whole: bool) -> list[Line]:
        arcs, values = self._arcs, self._program.values
        flows = arcs.flows(values)
        rows = link_cuts(self._model, flows) + capacity_cuts(self._model, flows)
        cuts = [*map(arcs.translated, rows), *arcs.fleet_cuts(values)]
        if cuts or not whole:
            return cuts
        return [*arcs.limit_cuts(arcs.routes(values)), *map(arcs.translated, self._model.cuts_against(flows))]

    def _split(self, node: ArcNode, objective: float, gap: float) -> list[ArcNode]:
        def sides(columns: Indices) -> list[ArcNode]:
            total, below = line((columns, 1)), floor(self._program.values[columns].sum())
            branches = (total, -inf, below), (total, below + 1, inf)
            return [ArcNode((*node.branches, branch), node.bound) for branch in branches]

        def rise(child: ArcNode) -> float:
            self._program.restrict(child.branches)
            return float(np.clip(self._program.guess() - objective, 1e-6, gap))

        pairs = [sides(columns) for columns in self._candidates()]
        return pairs[0] if len(pairs) == 1 else max(pairs, key=lambda pair: rise(pair[0]) * rise(pair[1]))

    def _candidates(self) -> list[Indices]:
        """Sets of columns whose sum is whole in every plan, but not now."""
        model, arcs, values = self._model, self._arcs, self._program.values

        def among(sets: Indices, count: int) -> list[Indices]:
            sets = sets[:, None] if sets.ndim == 1 else sets
            return list(sets[fractional(values[sets].sum(axis=1), count)])

        first, second = np.triu_indices(arcs.between.shape[1], 1)
        edges = np.concatenate([arcs.between[:, first, second], arcs.between[:, second, first]]).T
        return (
            among(model.site_count, 1)
            or among(model.vehicles[None], 1)
            or among(model.sites.open, 1)
            or among(model.counts, 2)
            + among(edges, 3)
            + among(np.column_stack([arcs.out.ravel(), arcs.back.ravel()]), 1)
            + among(arcs.visits.T, 1)
            + among(arcs.visits.ravel(), 1)
            or among(np.arange(len(values)), 1)
        )
