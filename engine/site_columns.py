"""The part that every integer program shares: which sites open, and at which size."""

from collections.abc import Iterator, Mapping
from math import inf

import numpy as np
from numpy.typing import NDArray

from engine.mip import Indices, Program, Values
from engine.plan import Plan
from engine.problem import Problem, with_rounding


class SiteColumns:
    """`open` has a column for each site. `build` has one for each size, described by the arrays beside it.

    At `most` so many sites open, and no size is built that costs more than the `ceiling`.
    Costs leave out what is sunk.
    """

    def __init__(self, program: Program, problem: Problem, most: float = inf, ceiling: float = inf) -> None:
        sites = self._sites = problem.sites
        sizes = [(s, k, size) for s, site in enumerate(sites) for k, size in enumerate(site.sizes)]
        self.site = np.array([s for s, _, _ in sizes])
        self.size = np.array([k for _, k, _ in sizes])
        self.cost = problem.weights.sites * np.array(
            [sites[s].cost + size.cost for s, _, size in sizes], dtype=float
        )
        self.cost -= sunk_costs(problem)[self.site]
        self.capacity = np.array([size.capacity for _, _, size in sizes], dtype=float)
        self.open = program.add_columns(
            np.zeros(len(sites)), [site.status == "required" for site in sites], usable_sites(problem)
        )
        self.build = self.open
        if len(sizes) > len(sites):
            self.build = program.add_columns(np.zeros(len(sizes)))
            each = np.arange(len(sites))
            program.add_rows(len(sites), (self.site, self.build, 1), (each, self.open, -1), lower=0, upper=0)
        affordable = self.cost <= ceiling
        self.cost = np.where(affordable, self.cost, 0)
        if not affordable.all():
            program.add_row(self.build[~affordable], upper=0)
        self.free = affordable & (self.cost == 0)
        most = min(most, inf if problem.max_sites is None else problem.max_sites)
        program.add_row(self.open, lower=problem.min_sites, upper=most)

    def chosen(self, values: Values) -> dict[str, int]:
        """The open sites and their sizes, as a plan has them."""
        built = np.flatnonzero(values[self.build] > 0.5)
        return {self._sites[self.site[b]].id: int(self.size[b]) for b in built}

    def overloaded(self, loads: Values) -> Iterator[tuple[int, Indices]]:
        """The columns of each site's sizes that cannot hold its load, where there are any."""
        too_small = loads[self.site] > self.capacity * with_rounding(1)
        for site in np.unique(self.site[too_small]):
            yield site, self.build[too_small & (self.site == site)]

    def write(self, chosen: Mapping[str, int], values: Values) -> None:
        sizes = np.array([chosen.get(site.id, -1) for site in self._sites])
        values[self.open] = sizes >= 0
        values[self.build] = sizes[self.site] == self.size


def sunk_costs(problem: Problem) -> Values:
    """What every plan pays for each site: the cheapest size of one that is required."""
    cheapest = [site.cost + min(size.cost for size in site.sizes) for site in problem.sites]
    required = [site.status == "required" for site in problem.sites]
    return problem.weights.sites * np.where(required, cheapest, 0.0)


def usable_sites(problem: Problem) -> NDArray[np.bool_]:
    return np.array([site.status != "excluded" for site in problem.sites])


def opened_sites(problem: Problem, plan: Plan) -> NDArray[np.bool_]:
    return np.array([site.id in plan.sites for site in problem.sites])
