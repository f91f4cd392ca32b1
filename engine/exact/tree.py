"""Branch and bound for one question, whichever relaxation gives the bounds."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Callable
from itertools import count
from math import inf
from typing import Generic, Protocol, TypeVar

import numpy as np

from engine.evaluate import evaluate
from engine.exact.model import Model
from engine.exact.simplex import STAGE, TOLERANCE, Unfinished
from engine.mip import Refused
from engine.plan import Plan
from engine.run import Run

SCALED_OBJECTIVE = 1e4  # so that one set of tolerances fits any currency


class Bounded(Protocol):
    bound: float

    @property
    def depth(self) -> int: ...


Part = TypeVar("Part", bound=Bounded)


class Tree(ABC, Generic[Part]):
    """Plans go to the run. Inside, all objectives and bounds are scaled."""

    def __init__(self, run: Run, model: Model, on_bound: Callable[[float], None] | None = None) -> None:
        self._run, self._model, self._question, self._on_bound = run, model, model.question, on_bound
        self._best = model.question.score(run.evaluation)
        ceiling = 1.01 * model.dearest_plan + 1 if model.by_cost else len(model.problem.sites) + 1
        size = min(self._best, ceiling) if model.by_cost else np.abs(model.program.costs).sum()
        self._scale = SCALED_OBJECTIVE / (size or 1)
        self._ceiling = ceiling
        self._slack = TOLERANCE * model.network.points
        amounts = np.append(model.program.costs, model.network.costs[model.network.allowed] * model.by_cost)
        self._whole = bool((amounts == amounts.round()).all())
        self._waiting: list[tuple[tuple[float, ...], Part]] = []

    def prove(self) -> bool:
        """Say whether the question is settled: the run's plan is the best, or no plan meets the limits."""
        diving, order = self._question.minimise == "nothing", count()
        try:
            root = self._root()
            root.bound = 0.0 if self._model.by_cost else -inf
            self._waiting = [((), root)]
            while self._waiting:
                _, node = heapq.heappop(self._waiting)
                for child in self._explore(node) if node.bound <= self._cutoff else ():
                    key = (0 if diving else child.bound, -child.depth, -next(order))
                    heapq.heappush(self._waiting, (key, child))
        except (Unfinished, Refused):
            return False
        return True

    @abstractmethod
    def _root(self) -> Part:
        """Set up the relaxation, and return the node that holds every plan."""

    @abstractmethod
    def _explore(self, node: Part) -> list[Part]:
        """Raise the node's bound, and return nodes that between them hold all of its better plans."""

    @property
    def _cutoff(self) -> float:
        """Any plan worth finding has an objective of at most this."""
        if self._question.minimise == "nothing" and self._best < inf:
            return -inf
        best = min(self._best, self._ceiling) * self._scale
        return min(best - 2 * self._slack, best - self._whole * self._scale + 2 * self._slack)

    def _offer(self, plan: Plan) -> None:
        evaluation = evaluate(self._model.problem, plan)
        if evaluation.feasible:
            self._question.offer(self._run, plan)
            self._best = min(self._best, self._question.score(evaluation))

    def _raise_bound(self, node: Part, bound: float) -> None:
        node.bound = max(node.bound, bound)
        if self._on_bound:
            least = min(node.bound, self._waiting[0][1].bound if self._waiting else inf) / self._scale
            self._on_bound(float(min(np.ceil(least - 1e-6) if self._whole else least, self._best)))
        self._run.report(STAGE)
