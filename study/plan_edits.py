"""Changing a plan by hand. The new cost and any broken limit come back at once, without solving."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from engine.evaluate import evaluate
from engine.plan import Plan, Route
from engine.problem import Problem, Site, with_rounding
from engine.result import Result, Status
from geo.errors import InputError
from study.outcome import Outcome
from study.prepared import Prepared


def move_to_site(outcome: Outcome, customer: str, site: str) -> Outcome:
    """Let the customer come to this site, which opens if it is closed."""
    plan = _opening(outcome.problem, _without(outcome, customer), site)
    return _settled(outcome, replace(plan, covered={**plan.covered, customer: site}))


def move_to_route(outcome: Outcome, customer: str, route: int, stop: int | None = None) -> Outcome:
    """Visit the customer on this route, as this stop or where the detour is least. Both count from 1."""
    plan = _without(outcome, customer)
    if not 1 <= route <= len(plan.routes):
        raise InputError(f"There is no route {route}. The plan has {len(plan.routes)}.")
    old = plan.routes[route - 1]
    at = _least_detour(outcome.problem, old, customer) if stop is None else max(stop - 1, 0)
    new = replace(old, stops=(*old.stops[:at], customer, *old.stops[at:]))
    return _settled(outcome, replace(plan, routes=(*plan.routes[: route - 1], new, *plan.routes[route:])))


def move_to_new_route(outcome: Outcome, customer: str, site: str, vehicle: str | None = None) -> Outcome:
    """Send a vehicle from this site to the customer alone: of this type, or else the first."""
    types = [kind.name for kind in outcome.problem.vehicles]
    if not types or vehicle not in (None, *types):
        raise InputError(f"The study has no such vehicle. It has: {', '.join(types) or 'none'}.")
    plan = _opening(outcome.problem, _without(outcome, customer), site)
    route = Route(site, vehicle or types[0], (customer,))
    return _settled(outcome, replace(plan, routes=(*plan.routes, route)))


def apply_plan(prepared: Prepared, plan: Plan) -> Outcome:
    """Cost an earlier plan under a changed study, leaving out whatever no longer exists."""
    problem = prepared.problem
    customers, types = problem.customer_index, {vehicle.name for vehicle in problem.vehicles}
    sites = {
        site.id: min(plan.sites[site.id], len(site.sizes) - 1)
        for site in problem.sites
        if site.id in plan.sites
    }
    covered = {
        customer: site for customer, site in plan.covered.items() if customer in customers and site in sites
    }
    routes = tuple(
        replace(route, stops=stops)
        for route in plan.routes
        if route.site in sites and route.vehicle in types
        if (stops := tuple(stop for stop in route.stops if stop in customers))
    )
    return costed(prepared, Plan(sites, covered, routes))


def costed(prepared: Prepared, plan: Plan) -> Outcome:
    """The plan as it is, with any limits that it breaks."""
    evaluation = evaluate(prepared.problem, plan)
    status: Status = "feasible" if evaluation.feasible else "unknown"
    return Outcome(prepared, Result(status, plan, evaluation), origin="given")


def with_fitting_sizes(problem: Problem, plan: Plan) -> Plan:
    """Build each open site at the cheapest size that holds its load, or else at the largest."""
    sites = [site for site in problem.sites if site.id in plan.sites]
    if all(len(site.sizes) == 1 for site in sites):
        return replace(plan, sites=dict.fromkeys(plan.sites, 0))
    loads: defaultdict[str, float] = defaultdict(float)
    for customer, site_id in (
        *plan.covered.items(),
        *((stop, r.site) for r in plan.routes for stop in r.stops),
    ):
        loads[site_id] += problem.demands[problem.customer_index[customer]]

    def best_size(site: Site) -> int:
        ranks = [(max(loads[site.id] - with_rounding(size.capacity), 0), size.cost) for size in site.sizes]
        return ranks.index(min(ranks))

    return replace(plan, sites={site.id: best_size(site) for site in sites})


def _without(outcome: Outcome, customer: str) -> Plan:
    """An emptied route stays for now, so that the routes keep their numbers."""
    plan = outcome.plan
    if plan is None:
        raise InputError("There is no plan to change. Solve first.")
    if customer not in outcome.problem.customer_index:
        raise InputError(f"Customer {customer!r} is unknown, or was left out because nothing can serve it.")
    covered = {other: site for other, site in plan.covered.items() if other != customer}
    routes = tuple(replace(r, stops=tuple(stop for stop in r.stops if stop != customer)) for r in plan.routes)
    return Plan(plan.sites, covered, routes)


def _opening(problem: Problem, plan: Plan, site: str) -> Plan:
    if site not in problem.site_index:
        raise InputError(f"There is no site with the id {site!r}. Check its spelling.")
    return replace(plan, sites={site: 0, **plan.sites})


def _settled(before: Outcome, plan: Plan) -> Outcome:
    """Close the site that the move has emptied, unless it has to be open, and fit sizes to the new loads."""
    assert before.plan is not None
    problem = before.problem
    for site in _used_sites(before.plan) - _used_sites(plan):
        if (
            problem.sites[problem.site_index[site]].status != "required"
            and len(plan.sites) > problem.min_sites
        ):
            plan = replace(plan, sites={other: size for other, size in plan.sites.items() if other != site})
    return replace(apply_plan(before.prepared, with_fitting_sizes(problem, plan)), origin="hand")


def _used_sites(plan: Plan) -> set[str]:
    return {*plan.covered.values(), *(route.site for route in plan.routes if route.stops)}


def _least_detour(problem: Problem, route: Route, customer: str) -> int:
    assert problem.travel is not None
    home, first_customer = problem.site_index[route.site], len(problem.sites)
    points = np.array([home, *(first_customer + problem.customer_index[stop] for stop in route.stops), home])
    new, distance = first_customer + problem.customer_index[customer], problem.travel.distance
    # Mending a leg that has no way is the best detour of all.
    replaced = np.minimum(distance[points[:-1], points[1:]].astype(float), 1e30)
    return int(np.argmin(distance[points[:-1], new] + distance[new, points[1:]] - replaced))
