"""One part of the space of plans, with what has been learnt about it."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from engine.exact.labels import Floats
from engine.exact.model import Model
from engine.exact.routes import Flags, Routes, joined
from engine.exact.rows import FlowRow, Row


@dataclass(eq=False)
class Node:
    lower: Floats  # of the model's columns
    upper: Floats
    allowed: Flags  # arcs, by fleet; shared with other nodes, so replaced and never changed
    pinned: Flags  # arcs that a branch counts
    rows: list[Row]
    routes: Routes  # to start from
    pool: Routes | None = None  # once known, every route that a better plan could use
    bound: float = -inf
    depth: int = 0
    listing_failed_at: float = inf  # the gap at which there were too many such routes

    @classmethod
    def root(cls, model: Model) -> "Node":
        program, arcs = model.program, model.network.allowed
        return cls(program.lower, program.upper, arcs, np.zeros(arcs.shape[1:], dtype=bool), [], joined())

    def child(self, branch: Row) -> "Node":
        child = replace(self, lower=self.lower.copy(), upper=self.upper.copy(), depth=self.depth + 1)
        if not isinstance(branch, FlowRow):
            column = np.asarray(branch.columns)
            child.lower[column] = np.maximum(self.lower[column], branch.lower)
            child.upper[column] = np.minimum(self.upper[column], branch.upper)
            return child
        arcs = branch.tails[:, None] & (branch.heads > 0)
        if not (branch.tails.all() or branch.tails[0]):
            child.pinned = self.pinned | arcs
        if branch.upper == 0:
            child.allowed = self.allowed & ~(branch.fleets[:, None, None] & arcs)
        child.rows = [*self.rows, branch]
        return child

    def usable_arcs(self, model: Model) -> Flags:
        """Without closed sites, and without customers who are sure not to be visited."""
        network = model.network
        sure_open = self.lower[model.sites.open] > 0.5
        unvisited = (network.better_covered & sure_open & model.roomy).any(axis=1) | (
            self.upper[model.served] < 0.5
        )
        unvisited[model.customer[self.lower[model.comes] > 0.5]] = True
        based = (self.upper[model.sites.open] > 0.5) & (self.upper[model.vehicles] > 0.5)
        return self.allowed & based[network.site, None, None] & ~np.append(False, unvisited)
