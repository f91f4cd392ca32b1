"""Two integer programs for a question, each kept small by listing only the choices likely to matter.

Whatever is not listed is priced too low, never too high, so their optimum is always a valid bound.
"""

from dataclasses import replace
from math import inf, isfinite, log2

import numpy as np
from numpy.typing import ArrayLike

from engine.location.question import Question
from engine.mip import Indices, Program, Solution, Values
from engine.plan import Plan
from engine.problem import TRAVEL_SLACK
from engine.reach import Flags
from engine.site_columns import SiteColumns, opened_sites

NOISE = 1e-6  # HiGHS overlooks smaller differences in a scaled objective
_FEW_COLUMNS = 300
_TOO_FAINT = 1e-5


class Formulation:
    """Sites, totals and goal. Subclasses say what their own columns cost, and how much demand they serve."""

    def __init__(self, question: Question) -> None:
        self.question, self.problem = question, question.problem
        self.program = Program()
        most = question.limit if self.problem.objective == "sites" else inf
        self.sites = SiteColumns(self.program, self.problem, most, question.ceiling)
        self.program.costs[self.sites.build] = self.sites.cost
        self.demands = self.problem.demands * question.allowed.any(axis=1)
        self.room = np.minimum(self.sites.capacity, (self.demands @ question.allowed)[self.sites.site])
        self.scale, self.dearest, self._whole = 1.0, 0.0, True

    @property
    def wants_presolve(self) -> bool:
        """HiGHS's presolve can discard sound plans where figures differ by about its tolerance."""
        return len(self.program.costs) > _FEW_COLUMNS and bool(self.program.faintest > _TOO_FAINT)

    def start(self, plan: Plan) -> Values:
        values = np.full(len(self.program.costs), np.nan)
        self.sites.write(plan.sites, values)
        return values

    def bound(self, solution: Solution) -> float:
        """What HiGHS's bound proves of the question's score."""
        bound = solution.bound - NOISE
        if self._whole:
            return (
                float(np.ceil(bound / self.scale - 1e-12 * abs(bound / self.scale)))
                if isfinite(bound)
                else bound
            )
        return bound / self.scale

    def unscaled(self, solution: Solution) -> Solution:
        return replace(solution, objective=solution.objective / self.scale, bound=solution.bound / self.scale)

    def _finish(self, served: ArrayLike, demands: ArrayLike) -> None:
        program, question = self.program, self.question
        everything = np.arange(len(program.costs))
        if question.optional:
            program.add_rows(1, (0, self.sites.build, self.room), (0, served, np.negative(demands)), lower=0)
            program.add_row(served, demands, lower=-question.limit)
        else:
            program.add_row(self.sites.build, self.room, lower=self.problem.demands.sum())
        if isfinite(self.problem.budget):
            counted = program.costs * (1 - TRAVEL_SLACK)
            counted[self.sites.build] = self.sites.cost
            program.add_row(everything, counted, upper=question.budget_left)
        if question.minimise != "cost":
            program.costs = np.zeros(len(everything))
        if question.minimise == "rank" and question.optional:
            program.costs[np.asarray(served)] = np.negative(demands)
        elif question.minimise == "rank":
            program.costs[self.sites.open] = 1
        # HiGHS's tolerances are absolute, so very large and very small costs are both brought to its range.
        self.dearest = np.abs(program.costs).max()
        if question.minimise == "cost":
            self.dearest = min(self.dearest, question.ceiling)
        self._whole = not (program.costs % 1).any()
        if self.dearest > 2**16 or not self._whole:
            self.scale = 2.0 ** (16 - round(log2(self.dearest)))
            program.costs *= self.scale


class NearestOpen(Formulation):
    """Everyone goes to their first open site, and capacity holds only in total.

    It has no column for a customer and a site. Instead, a column says that a set of sites is all closed, and
    it is paid for by every customer whose order starts with that set. Neighbours share nearly all of them.
    `depth` is how far down each order that goes, and `listed` marks who must have some site open.
    """

    def __init__(self, question: Question, depth: Indices, listed: Flags) -> None:
        super().__init__(question)
        program = self.program
        if question.optional:
            reach, group = distinct_rows(question.allowed)
            served = program.add_columns(np.zeros(len(reach)), integer=False)
            rows, sites = np.nonzero(reach)
            program.add_rows(
                len(reach), (rows, self.sites.open[sites], 1), (np.arange(len(reach)), served, -1), lower=0
            )
            self._finish(served, np.bincount(group, self.demands, len(reach)))
            return
        reach, _ = distinct_rows(question.allowed[listed])
        rows, sites = np.nonzero(reach)
        program.add_rows(len(reach), (rows, self.sites.open[sites], 1), lower=1)
        if not question.free:
            self._add_detours(np.minimum(depth, question.allowed.sum(axis=1) - 1))
        self._finish([], [])

    def _add_detours(self, depth: Indices) -> None:
        program, order = self.program, self.question.order
        costs = np.take_along_axis(self.question.costs, order, axis=1)
        always = program.add_columns([costs[:, 0].sum()], lower=1, integer=False)
        closed_so_far = np.repeat(always, len(order))
        passed = np.zeros(order.shape, dtype=bool)
        for level in range(depth.max()):
            who = np.flatnonzero(depth > level)
            passed[who, order[who, level]] = True
            sets, group = distinct_rows(passed[who])
            one, rows = np.zeros(len(sets), dtype=int), np.arange(len(sets))
            one[group] = who
            closed = program.add_columns(
                np.bincount(group, costs[who, level + 1] - costs[who, level]), integer=False
            )
            last = self.sites.open[order[one, level]]
            program.add_rows(
                len(sets), (rows, closed, 1), (rows, closed_so_far[one], -1), (rows, last, 1), lower=0
            )
            closed_so_far[who] = closed[group]


class Assignment(Formulation):
    """A column for each customer and site marked in `listed`, with every capacity in force.

    With `elsewhere`, a customer may take any unlisted site at the cheapest one's price, using no room.
    """

    def __init__(self, question: Question, listed: Flags, elsewhere: bool) -> None:
        super().__init__(question)
        program, demands = self.program, self.demands
        self.customer, self.site = np.nonzero(listed)
        self.comes = program.add_columns(question.costs[listed])
        unlisted = np.where(listed | (not elsewhere), inf, question.costs).min(axis=1)
        self.strays = np.flatnonzero(np.isfinite(unlisted))
        self.elsewhere = program.add_columns(unlisted[self.strays])
        columns, whose = (
            np.concatenate([self.comes, self.elsewhere]),
            np.concatenate([self.customer, self.strays]),
        )
        program.add_rows(len(demands), (whose, columns, 1), lower=question.needed, upper=1)
        _add_capacities(self, self.comes, self.site, demands[self.customer])
        self._finish(columns, demands[whose])

    def start(self, plan: Plan) -> Values:
        values = super().start(plan)
        goes = np.array(
            [self.problem.site_index.get(plan.covered.get(c.id, ""), -1) for c in self.problem.customers]
        )
        taken = goes[self.customer] == self.site
        values[self.comes] = taken
        goes[self.customer[taken]] = -1
        values[self.elsewhere] = goes[self.strays] >= 0
        return values

    def plan(self, values: Values) -> Plan:
        """Without the customers who went elsewhere."""
        taken = values[self.comes] > 0.5
        pairs = zip(self.customer[taken], self.site[taken], strict=True)
        covered = {self.problem.customers[c].id: self.problem.sites[s].id for c, s in pairs}
        return Plan(self.sites.chosen(values), covered)

    def strayed(self, values: Values) -> Indices:
        return self.strays[values[self.elsewhere] > 0.5]

    def forbid_near_misses(self, values: Values) -> bool:
        """Rule out these values if they overfill a site, or serve too little, by a hair. Say if they do."""
        program, rows = self.program, len(self.program.row_lower)
        taken = (values[self.comes] > 0.5) & (self.demands[self.customer] > 0)
        loads = np.bincount(self.site[taken], self.demands[self.customer[taken]], len(self.sites.open))
        for site, too_small in self.sites.overloaded(loads.astype(float)):
            if (values[too_small] > 0.5).any():
                together = self.comes[taken & (self.site == site)]
                program.add_row(np.append(together, too_small), upper=len(together))
        if self.question.optional and loads.sum() < -self.question.limit:
            left_out = self.demands > 0
            left_out[self.customer[taken]] = False
            others = self.comes[left_out[self.customer]], self.elsewhere[left_out[self.strays]]
            program.add_row(np.concatenate(others), lower=1)
        return len(program.row_lower) > rows

    def keep_sites(self, plan: Plan) -> None:
        opened = opened_sites(self.problem, plan)
        self.program.lower[self.sites.open] = self.program.upper[self.sites.open] = opened


class Shares(Formulation):
    """Customers with the same sites in reach are one pool of demand, which may be split. Access is free."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        reach, group = distinct_rows(question.allowed)
        pool, site = np.nonzero(reach)
        demands = np.bincount(group, self.demands, len(reach)).astype(float)[pool]
        share = self.program.add_columns(np.zeros(len(pool)), integer=False)
        self.program.add_rows(len(reach), (pool, share, 1), lower=0 if question.optional else 1, upper=1)
        _add_capacities(self, share, site, demands)
        self._finish(share, demands)


def _add_capacities(formulation: Formulation, columns: Indices, site: Indices, demands: Values) -> None:
    program, sites, each = formulation.program, formulation.sites, np.arange(len(columns))
    program.add_rows(len(columns), (each, columns, 1), (each, sites.open[site], -1), upper=0)
    program.add_rows(
        len(sites.open), (site, columns, demands), (sites.site, sites.build, -formulation.room), upper=0
    )


def distinct_rows(flags: Flags) -> tuple[Flags, Indices]:
    """The different rows, and which of them each row is."""
    packed = np.ascontiguousarray(np.packbits(flags, axis=1))
    _, first, group = np.unique(
        packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True
    )
    return flags[first], group
