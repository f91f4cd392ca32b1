"""Compiling the exact method's kernels where it can be neither timed nor in the way of Stop."""

from concurrent.futures import Future, wait
from functools import cache
from threading import Thread

import numpy as np

from engine.exact.cuts import capacity_cuts, subset_cuts
from engine.exact.master import Master
from engine.exact.model import Model
from engine.exact.node import Node
from engine.exact.pricing import Pricing
from engine.location.question import Question
from engine.problem import Customer, Distances, Problem, Site, VehicleType
from engine.run import Effort, Run


def wait_for_pricing(run: Run) -> bool:
    """Say whether the kernels are ready; they are not if the run was stopped first."""
    with run.off_the_clock():
        while wait([_compiling()], timeout=0.1).not_done:
            if run.stop.is_set():
                return False
            run.report("Preparing the proof (slow only the first time)")
    _compiling().result()
    return True


@cache
def _compiling() -> Future[None]:
    done: Future[None] = Future()

    def work() -> None:
        try:
            _call_every_kernel()
        except Exception as error:
            done.set_exception(error)
        else:
            done.set_result(None)

    Thread(target=work, name="compiling", daemon=True).start()
    return done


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
