"""Answer one question by ever tighter relaxations, stopping at the first whose bound a real plan meets."""

from collections.abc import Callable
from math import inf

import numpy as np

from engine.location.formulations import NOISE, Assignment, Formulation, NearestOpen, Shares
from engine.location.question import Question
from engine.mip import Indices, Solution
from engine.plan import Plan
from engine.run import Run
from engine.site_columns import opened_sites, usable_sites

PATIENCE = 60.0  # seconds, for a run with no limit of its own
_MOST_PAIRS = 250_000  # beyond this HiGHS takes gigabytes, and would not finish
_FEW_PAIRS = 5_000
_CUSTOMERS_AT_A_TIME = 300
_ITERATIONS_PER_NODE = 500
_PRECISION = 2e-10


class Answer:
    """Plans go to the run. `bound` is on the question's score, infinite where no plan meets its limits."""

    def __init__(self, run: Run, question: Question, on_bound: Callable[[float], None] | None = None) -> None:
        self._run, self._question, self._on_bound = run, question, on_bound
        self._problem = question.problem
        self._cut_short = False
        self._dearest = 0.0  # the largest cost in any program so far
        self.bound = -inf

    @property
    def proved(self) -> bool:
        return bool(self._meets(self.bound))

    def find(self) -> "Answer":
        self._raise_bound(self._plain_bound())
        while True:
            self._question, self._dearest = self._question.narrowed(self._run.evaluation), 0.0
            for stage in (self._without_capacities, self._with_split_demand, self._in_full):
                if self._unsettled:
                    stage()
            if self._ended or not self._too_coarse:
                return self

    @property
    def _ended(self) -> bool:
        return self.proved or self._cut_short or self._run.over

    @property
    def _too_coarse(self) -> bool:
        return self._question.too_coarse_for(self._run.evaluation, self._dearest)

    @property
    def _unsettled(self) -> bool:
        return not (self._ended or self._too_coarse)

    def _meets(self, value: float) -> bool:
        question = self._question
        counts_demand = question.optional and question.minimise == "rank"
        size = self._problem.demands @ question.allowed.any(axis=1) if counts_demand else abs(value)
        return value > -inf and question.score(self._run.evaluation) <= value + _PRECISION * float(size)

    def _plain_bound(self) -> float:
        question, reachable = self._question, self._question.allowed.any(axis=1)
        if question.optional:
            return -self._problem.demands[reachable].sum() if question.minimise == "rank" else 0.0
        if not reachable.all():
            return inf
        return float(question.costs.min(axis=1).sum()) if question.minimise == "cost" else 0.0

    def _without_capacities(self) -> None:
        question, depth = self._question, self._first_depth()
        choices = question.allowed.sum(axis=1)
        listed = np.zeros(len(depth), dtype=bool)
        missed = np.arange(len(depth))
        while self._unsettled:
            listed[missed[np.argsort(choices[missed], kind="stable")[:_CUSTOMERS_AT_A_TIME]]] = True
            sites = self._choose_sites(NearestOpen(question, depth, listed))
            if sites is None:
                return
            goes = question.best_open(opened_sites(self._problem, sites))
            missed = np.flatnonzero(goes < 0)
            needed = np.where(goes < 0, 0, question.place[np.arange(len(goes)), goes])
            if question.optional or not (len(missed) or ((needed > depth).any() and not question.free)):
                self._fill(sites)
                return
            depth = np.where(needed > depth, 2 * needed, depth)

    def _with_split_demand(self) -> None:
        question = self._question
        if question.free and question.allowed.sum() <= _MOST_PAIRS:
            sites = self._choose_sites(Shares(question))
            if sites is not None:
                self._fill(sites)

    def _in_full(self) -> None:
        question = self._question
        depth = (
            np.full(len(question.costs), len(self._problem.sites)) if question.free else self._first_depth()
        )
        while self._unsettled:
            listed = question.allowed & (question.place <= depth[:, None])
            if listed.sum() > _MOST_PAIRS:
                return
            formulation = Assignment(question, listed, elsewhere=True)
            values, strict = self._relax(formulation).values, False
            while values is not None and self._unsettled and not len(formulation.strayed(values)):
                # HiGHS calls it best and the evaluator does not, so HiGHS's tolerances are to blame.
                if not formulation.forbid_near_misses(values) and strict:
                    return
                values, strict = self._relax(formulation, mip_feasibility_tolerance=1e-9).values, True
            if values is None:
                return
            self._fill(formulation.plan(values))
            strays = formulation.strayed(values)
            depth[strays] = 2 * depth[strays] + 2

    def _first_depth(self) -> Indices:
        """Far enough down each customer's order to pass a few of the sites that are likely to open."""
        question, plan = self._question, self._run.plan
        customers, sites = question.costs.shape
        if question.allowed.sum() <= _FEW_PAIRS:
            return np.full(customers, sites)
        if plan is None or not plan.sites:
            return np.full(customers, 2 * sites // (self._problem.max_sites or sites) + 4)
        opened = opened_sites(self._problem, plan)
        return np.where(opened, question.place, sites).min(axis=1) + 2 * sites // int(opened.sum()) + 2

    def _choose_sites(self, formulation: Formulation) -> Plan | None:
        values = self._relax(formulation).values
        return None if values is None else Plan(formulation.sites.chosen(values))

    def _fill(self, sites: Plan) -> None:
        """Look briefly for the best way to share the customers among these sites."""
        question = self._question
        if not self._ended:
            usable = question.allowed & opened_sites(self._problem, sites)
            formulation = Assignment(question, _nearest_few(question, usable), elsewhere=False)
            formulation.keep_sites(sites)
            self._solve(formulation, lambda solution: None, nodes=200, start=None)

    def _relax(self, formulation: Formulation, **options: float) -> Solution:
        run, effort = self._run, self._run.effort
        start = (
            formulation.start(run.plan) if run.plan and self._question.score(run.evaluation) < inf else None
        )
        nodes = None if effort.iterations is None else 1 + effort.iterations // _ITERATIONS_PER_NODE
        solution = self._solve(formulation, self._raise_bound, nodes, start, **options)
        self._cut_short = not (
            solution.proved or solution.objective <= self.bound + NOISE / formulation.scale
        )
        self._dearest = max(self._dearest, formulation.dearest)
        return solution

    def _solve(
        self,
        formulation: Formulation,
        on_bound: Callable[[float], None],
        nodes: int | None,
        start: np.ndarray | None,
        **options: float,
    ) -> Solution:
        run, question, seen = self._run, self._question, None

        def take(solution: Solution) -> None:
            nonlocal seen
            if solution.values is not None and solution.values is not seen:
                seen = solution.values
                if isinstance(formulation, Assignment):
                    question.offer(run, formulation.plan(seen))
                question.offer(run, _nearest_plan(question, Plan(formulation.sites.chosen(seen))))
            on_bound(formulation.bound(solution))
            run.report("Proving the best sites")

        solution = formulation.program.solve(
            seconds=_seconds_left(run),
            nodes=nodes,
            start=start,
            stop=run.stop,
            watch=take,
            objective_target=self.bound * formulation.scale + NOISE / 10,
            presolve="choose" if formulation.wants_presolve else "off",
            **options,
        )
        take(solution)
        return formulation.unscaled(solution)

    def _raise_bound(self, bound: float) -> None:
        bound = float(min(bound, self._question.score(self._run.evaluation)))
        if bound > self.bound:
            self.bound = bound
            if self._on_bound and bound < inf:
                self._on_bound(bound)


def _seconds_left(run: Run) -> float:
    unlimited = run.effort.time_limit is None and run.effort.iterations is None
    return PATIENCE - run.seconds if unlimited else run.seconds_left


def _nearest_few(question: Question, usable: np.ndarray) -> np.ndarray:
    """Each customer's first usable sites, as many as keep a program small."""
    few = max(4, 4 * _FEW_PAIRS // max(len(usable), 1))
    counted = np.take_along_axis(usable, question.order, axis=1).cumsum(axis=1)
    return usable & (np.take_along_axis(counted, question.place, axis=1) <= few)


def _nearest_plan(question: Question, sites: Plan) -> Plan:
    """Everyone at their first open site, each built at the cheapest size that holds them, if any does."""
    problem = question.problem
    opened = opened_sites(problem, sites) & usable_sites(problem)
    goes = question.best_open(opened)
    loads = np.bincount(goes + 1, problem.demands, len(opened) + 1)[1:]
    sizes = {problem.sites[s].id: problem.sites[s].cheapest_size(loads[s]) for s in np.flatnonzero(opened)}
    return Plan(
        sizes, {c.id: problem.sites[s].id for c, s in zip(problem.customers, goes, strict=True) if s >= 0}
    )
