"""Location-allocation: the best sites if each customer were served alone, at a known price from each site."""

from dataclasses import replace
from math import inf

import numpy as np

from engine.default import SMALL, solve_by_default
from engine.greedy import offer_greedy_plan
from engine.location import as_location, solve_location
from engine.location.answer import PATIENCE
from engine.location.formulations import NearestOpen
from engine.location.question import Question
from engine.methods.allocation import allocate
from engine.methods.model import NOWHERE, Flags, Model
from engine.methods.stage import Stage
from engine.mip import Indices
from engine.plan import Plan
from engine.problem import Problem
from engine.run import Run
from engine.search import find_plans
from engine.site_columns import opened_sites, usable_sites

EFFORT = 50_000  # iterations, which bound HiGHS's branching without making the result depend on the clock
RESCUE = 5_000  # iterations of the search, where HiGHS ended with nothing
NODES = 200  # of HiGHS's branching, where only sites are chosen
FEW_PAIRS = 50_000  # of a customer and a site, up to which a program can list them all


class _Locating(Stage):
    def report(self, stage: str, fraction: float | None = None) -> None:
        self.whole.report("Choosing sites by radial distance")


def locate(run: Run, problem: Problem, share: float) -> Plan | None:
    """Solve a problem with no vehicles: exactly, or as well as its size and a `share` of the time allow."""
    stage = _Locating(run, problem, share, EFFORT, PATIENCE)
    if stage.effort.time_limit is None and problem.access.distance.size > FEW_PAIRS:
        return _among_a_shortlist(stage)
    result = solve_by_default(stage, None)
    if result.status != "unknown":
        return result.plan
    rescue = _Locating(run, problem, share, RESCUE)
    if not run.over:
        find_plans(rescue)
    if not rescue.plan:
        offer_greedy_plan(rescue)
    return rescue.plan


def _among_a_shortlist(stage: Stage) -> Plan | None:
    """With no clock, HiGHS can spend minutes on one relaxation, so it only refines the search's plan."""
    problem = stage.problem
    find_plans(stage)
    if not stage.plan:
        offer_greedy_plan(stage)
    room = SMALL // len(problem.customers)
    if not stage.plan or not 0 < len(stage.plan.sites) < room:
        return stage.plan
    listed = _rivals(problem, stage.plan)[:room]
    sites = (
        site if s in listed else replace(site, status="excluded") for s, site in enumerate(problem.sites)
    )
    refining = _Locating(stage.whole, replace(problem, sites=tuple(sites)), 1, EFFORT)
    return solve_location(refining, stage.plan).plan


def _rivals(problem: Problem, plan: Plan) -> Indices:
    """The open sites, then the best site to take over each one's customers, then the second best..."""
    homes = np.array([plan.covered.get(customer.id, "") for customer in problem.customers])
    opening = problem.weights.sites * np.array([site.cost for site in problem.sites])
    costs = [opening + problem.cover_costs[homes == site].sum(axis=0) for site in plan.sites]
    places = np.argsort(np.argsort(np.where(usable_sites(problem), costs, inf), kind="stable"))
    return np.argsort(np.where(opened_sites(problem, plan), -1, places.min(axis=0)), kind="stable")


def radial_sites(run: Run, model: Model, share: float, count: int | None = None) -> Flags:
    """The sites, so many if `count` is given, of least opening and radial cost. At worst, central ones."""
    problem = replace(as_location(model.problem, model.prices), budget=inf)
    if count is not None:
        problem = replace(problem, min_sites=count, max_sites=count)
    if np.isfinite(model.capacities).any() and model.prices.size <= FEW_PAIRS:
        opened = _pooling_capacities(_Locating(run, problem, share, None))
        if (allocate(model, opened, model.capacities) != NOWHERE).all():
            return opened
    if plan := locate(run, problem, share):
        return opened_sites(problem, plan)
    return model.enough_sites(np.argsort(model.prices.sum(axis=0), kind="stable"), count or model.least_sites)


def _pooling_capacities(run: Run) -> Flags:
    """The best sites if capacity held only in total. Proving a packing of each site is far slower."""
    problem = run.problem
    everyone = np.ones(len(problem.customers), bool)
    formulation = NearestOpen(Question(problem, "cost"), everyone * len(problem.sites), everyone)
    values = formulation.program.solve(
        seconds=run.seconds_left, nodes=NODES, stop=run.stop, watch=lambda _: run.report("")
    ).values
    return opened_sites(problem, Plan({} if values is None else formulation.sites.chosen(values)))
