"""Serving customers from sites that already stand, over capacity if there is no other way."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf
from threading import Event

from engine.evaluate import Evaluation, evaluate
from engine.plan import Plan
from engine.problem import Problem, Site, with_rounding
from engine.run import Effort


@dataclass(frozen=True)
class Served:
    plan: Plan
    evaluation: Evaluation
    exceeded: bool  # it took more than a site's capacity, or more vehicles than there are

    @property
    def sites(self) -> tuple[str, ...]:
        return tuple(site.id for site in self.evaluation.sites)


def serve_from(
    problem: Problem, sizes: Mapping[str, int | None], start: Plan, effort: Effort, stop: Event
) -> Served | None:
    """Open exactly these sites, each at the given size or, for None, at the best one."""
    from engine.solve import solve

    for lifted in (False, True):
        # Where demand is over capacity anyway, a site of free size is built as large as it can be.
        built = {
            s.id: _largest(s) if lifted and sizes[s.id] is None else sizes[s.id]
            for s in problem.sites
            if s.id in sizes
        }
        fixed = _standing(problem, built, lifted)
        if problem.demands.sum() > with_rounding(sum(s.capacity for s in fixed.sites if s.id in built)):
            continue
        first = Plan(dict.fromkeys(built, 0), start.covered, start.routes)
        found = solve(fixed, effort, start=first, stop=stop).plan if problem.customers else Plan(first.sites)
        if found:
            chosen = {site: found.sites[site] if size is None else size for site, size in built.items()}
            evaluation = evaluate(problem, plan := replace(found, sites=chosen))
            exceeded = any(item.kind in ("over capacity", "too many used") for item in evaluation.violations)
            return Served(plan, evaluation, exceeded)
    return None


def _standing(problem: Problem, built: Mapping[str, int | None], lifted: bool) -> Problem:
    def standing(site: Site) -> Site:
        if site.id not in built:
            return replace(site, status="excluded")
        size = built[site.id]
        sizes = site.sizes if size is None else (site.sizes[size],)
        return replace(site, status="required", sizes=(replace(sizes[0], capacity=inf),) if lifted else sizes)

    vehicles = tuple(replace(vehicle, count=None) if lifted else vehicle for vehicle in problem.vehicles)
    sites = tuple(map(standing, problem.sites))
    return replace(problem, sites=sites, vehicles=vehicles, min_sites=0, max_sites=None)


def _largest(site: Site) -> int:
    return max(range(len(site.sizes)), key=lambda index: site.sizes[index].capacity)
