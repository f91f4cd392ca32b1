"""Radial costs, and the sets of sites that come close to a plan's by them."""

from collections.abc import Collection, Iterator
from math import inf

import numpy as np

from engine.evaluate import Evaluation
from engine.problem import Problem


class RadialCosts:
    """Each customer comes to a site, or is visited by a trip out and back, whichever is cheaper."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        costs = [site.cost + min(size.cost for size in site.sizes) for site in problem.sites]
        self.opening = problem.weights.sites * np.array(costs)
        self.trips = _round_trip_costs(problem)

    def of(self, sites: Collection[str]) -> float:
        columns = [self.problem.site_index[site] for site in sites]
        serving = np.minimum(self.problem.cover_costs[:, columns], self.trips[:, columns])
        return float(self.opening[columns].sum() + serving.min(axis=1, initial=inf).sum())

    def neighbours(self, plan: Evaluation, same_number: bool) -> Iterator[tuple[str, ...]]:
        """The allowed sets that swap, add or drop one site, the most promising first."""
        problem, sites = self.problem, self.problem.sites
        opened = {problem.site_index[site.id] for site in plan.sites}
        serving = np.minimum(problem.cover_costs, self.trips * self._sharing(plan))
        closed = [i for i, site in enumerate(sites) if i not in opened and site.status != "excluded"]
        estimates = {}
        for dropped in (None, *(i for i in sorted(opened) if sites[i].status != "required")):
            kept = sorted(opened - {dropped})
            nearest = serving[:, kept].min(axis=1, initial=inf)
            estimates[tuple(kept)] = self.opening[kept].sum() + nearest.sum()
            for added in closed:
                both = sorted([*kept, added])
                estimates[tuple(both)] = (
                    self.opening[both].sum() + np.minimum(nearest, serving[:, added]).sum()
                )
        least = len(opened) if same_number else max(problem.min_sites, 1)
        most = len(opened) if same_number else problem.max_sites or len(sites)
        usual_demand = sum(customer.demand * customer.probability for customer in problem.customers)
        for members in sorted(estimates, key=estimates.__getitem__):
            allowed = set(members) != opened and least <= len(members) <= most
            if (
                allowed
                and estimates[members] < inf
                and sum(sites[i].capacity for i in members) >= usual_demand
            ):
                yield tuple(sites[i].id for i in members)

    def _sharing(self, plan: Evaluation) -> float:
        """What the plan's routes cost, as a share of separate trips to their stops."""
        index, sites = self.problem.customer_index, self.problem.site_index
        trips = np.array([self.trips[index[stop], sites[r.site]] for r in plan.routes for stop in r.stops])
        separate = trips[np.isfinite(trips)].sum()
        return (plan.costs.vehicles + plan.costs.routing) / separate or 1.0 if separate else 1.0


def _round_trip_costs(problem: Problem) -> np.ndarray:
    sites = len(problem.sites)
    if problem.travel is None or not problem.vehicles:
        return np.full(problem.access.distance.shape, inf)
    distance, duration = (
        matrix[:sites, sites:].T.astype(float) + matrix[sites:, :sites]
        for matrix in (problem.travel.distance, problem.travel.duration)
    )
    no_way = ~np.isfinite(distance + duration)
    distance[no_way] = duration[no_way] = 0
    costs = np.min([v.distance_cost * distance + v.time_cost * duration for v in problem.vehicles], axis=0)
    return np.where(no_way, inf, problem.weights.routing * costs)
