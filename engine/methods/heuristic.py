"""What the published heuristics have in common: what they refuse, their compiling, and their bookkeeping."""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from engine.compilation import Compilation
from engine.default import solve_by_default
from engine.errors import ProblemError
from engine.methods.bias import biased
from engine.methods.construction import construct
from engine.methods.draft import Draft
from engine.methods.local_search import improve
from engine.methods.model import NOWHERE, Model
from engine.methods.route_moves import make_best_move
from engine.methods.routes import unpack
from engine.plan import Plan
from engine.problem import Customer, Distances, Problem, Site, VehicleType
from engine.result import Obstacle, Result
from engine.run import Run

MOST_CUSTOMERS = 3_000  # savings weighs every pair


class Course:
    """One run of a heuristic. An iteration is one whole plan, made and costed."""

    def __init__(self, run: Run) -> None:
        self.run, self.model = run, Model(run.problem)
        self.random = np.random.default_rng(run.effort.seed % 2**64)
        self._best, self._reported = (1, -inf), -inf

    @property
    def over(self) -> bool:
        return self.run.over or self.run.iterations >= (self.run.effort.iterations or inf)

    def record(self, draft: Draft, stage: str, fraction: float | None = None) -> Draft:
        """Count an iteration, and offer its plan if that is the best so far."""
        self.run.iterations += 1
        if draft.rank < self._best and self.run.offer(draft.plan()):
            self._best = draft.rank
        self.report(stage, fraction)
        return draft

    def report(self, stage: str, fraction: float | None = None) -> None:
        if self.run.seconds > self._reported + 0.1:
            self._reported = self.run.seconds
            self.run.report(stage, fraction)


def heuristic(name: str, steps: Callable[[Course], None]) -> Callable[[Run, Plan | None], Result]:
    """The method that takes these steps. It starts where its paper does, never from a given plan."""

    def method(run: Run, start: Plan | None) -> Result:
        if refused := list(_refusals(run.problem)):
            raise ProblemError(
                f"The {name} method does not take {' or '.join(refused)}. Use the search, which does."
            )
        if not run.problem.customers:
            return solve_by_default(run, None)
        course = Course(run)
        if stranded := tuple(_stranded(name, course.model)):
            return run.result(obstacles=stranded)
        if KERNELS.ready_for(run) and not run.stop.is_set():
            steps(course)
        if run.plan or run.over:
            return run.result()
        failure = Obstacle(
            f"The {name} method found no plan within the limits, though one may exist.",
            "Use the search, which copes with tighter limits.",
        )
        return run.result(obstacles=(failure,))

    return method


def _refusals(problem: Problem) -> Iterator[str]:
    if problem.objective != "cost":
        yield f"the objective {problem.objective!r}"
    if not problem.vehicles:
        yield "a problem with no vehicles"
    if len(problem.vehicles) > 1:
        yield "several vehicle types"
    if any(vehicle.count is not None for vehicle in problem.vehicles):
        yield "a limit on the number of vehicles"
    if len(problem.customers) > MOST_CUSTOMERS:
        yield f"more than {MOST_CUSTOMERS:,} customers"


def _stranded(name: str, model: Model) -> Iterator[Obstacle]:
    for index in np.flatnonzero(~model.reaches.any(axis=1)):
        yield Obstacle(
            f"The {name} method starts from trips there and straight back, and none is within the limits.",
            "Use the search, which can go by way of other customers.",
            model.problem.customers[index].id,
        )


def _call_every_kernel() -> None:
    legs = np.ones((2, 2))
    access = Distances(legs[1:, :1], legs[1:, :1])
    model = Model(Problem((Customer("a"),), (Site("b"),), access, Distances(legs, legs), (VehicleType(),)))
    draft = improve(construct(model, model.usable), model.capacities, lambda: False)
    make_best_move(model.network, unpack(draft, model.capacities), model.usable, NOWHERE)
    biased(np.random.default_rng(0), 0.5)(draft.tour)


KERNELS = Compilation("method", _call_every_kernel)
