"""The smallest problem that makes the exact method compile all its kernels."""

import numpy as np

from engine.compilation import Compilation
from engine.exact.cuts import capacity_cuts, subset_cuts
from engine.exact.master import Master
from engine.exact.model import Model
from engine.exact.node import Node
from engine.exact.pricing import Pricing
from engine.location.question import Question
from engine.problem import Customer, Distances, Problem, Site, VehicleType
from engine.run import Effort, Run


def _call_every_kernel() -> None:
    table = np.ones((2, 2))
    access, travel = Distances(table[1:, :1], table[1:, :1]), Distances(table, table)
    problem = Problem((Customer("a"),), (Site("b"),), access, travel, (VehicleType(),))
    run, model = Run(problem, Effort()), Model(Question(problem, "cost"))
    master = Master(run, model, Node.root(model), 1.0)
    master.solve()
    Pricing(run, model.network, 1.0).guess(master.prices())
    capacity_cuts(model, master.flows())
    subset_cuts(*master.driven(), model.network.points, [], full_memory=False)


KERNELS = Compilation("proof", _call_every_kernel)
