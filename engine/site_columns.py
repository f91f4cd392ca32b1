"""The part that every integer program shares: which sites open, and at which size."""

from collections.abc import Mapping
from math import inf

import numpy as np
from numpy.typing import NDArray

from engine.mip import Program, Values
from engine.plan import Plan
from engine.problem import Problem


class SiteColumns:
    """`open` has a column for each site. `build` has one for each size, described by the arrays beside it."""

    def __init__(self, program: Program, problem: Problem, most: float = inf) -> None:
        sites = self._sites = problem.sites
        sizes = [(s, k, size) for s, site in enumerate(sites) for k, size in enumerate(site.sizes)]
        self.site = np.array([s for s, _, _ in sizes])
        self.size = np.array([k for _, k, _ in sizes])
        self.cost = problem.weights.sites * np.array([sites[s].cost + size.cost for s, _, size in sizes])
        self.capacity = np.array([size.capacity for _, _, size in sizes], dtype=float)
        self.open = program.add_columns(
            np.zeros(len(sites)), [site.status == "required" for site in sites], usable_sites(problem)
        )
        self.build = self.open
        if len(sizes) > len(sites):
            self.build = program.add_columns(np.zeros(len(sizes)))
            each = np.arange(len(sites))
            program.add_rows(len(sites), (self.site, self.build, 1), (each, self.open, -1), lower=0, upper=0)
        most = min(most, inf if problem.max_sites is None else problem.max_sites)
        program.add_row(self.open, lower=problem.min_sites, upper=most)

    def chosen(self, values: Values) -> dict[str, int]:
        """The open sites and their sizes, as a plan has them."""
        built = np.flatnonzero(values[self.build] > 0.5)
        return {self._sites[self.site[b]].id: int(self.size[b]) for b in built}

    def write(self, chosen: Mapping[str, int], values: Values) -> None:
        sizes = np.array([chosen.get(site.id, -1) for site in self._sites])
        values[self.open] = sizes >= 0
        values[self.build] = sizes[self.site] == self.size


def usable_sites(problem: Problem) -> NDArray[np.bool_]:
    return np.array([site.status != "excluded" for site in problem.sites])


def opened_sites(problem: Problem, plan: Plan) -> NDArray[np.bool_]:
    return np.array([site.id in plan.sites for site in problem.sites])
