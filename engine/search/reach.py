"""Where few sets of sites reach every customer, a small covering program finds one."""

import numpy as np

from engine.mip import Program
from engine.search.crew import Crew
from engine.search.guide import Guide
from engine.search.records import CLOSED, Sizes


def reaching_sites(crew: Crew, guide: Guide) -> list[Sizes]:
    """A cheap set that reaches everyone and has room for them, if one is found soon."""
    space = guide.space
    needs = np.unique(guide.reaches, axis=0)
    if not needs.any(axis=1).all():
        return []
    sites, sizes = np.nonzero(np.isfinite(space.size_cost))
    demand, program = space.demands.sum(), Program()
    built = program.add_columns(space.size_cost[sites, sizes] + 1e-3)
    customers, choices = np.nonzero(needs[:, sites])
    program.add_rows(len(needs), (customers, built[choices], 1), lower=1)
    program.add_rows(len(space.required), (sites, built, 1), lower=space.required, upper=1)
    program.add_row(built, lower=space.min_sites, upper=space.max_sites)
    program.add_row(built, np.minimum(space.size_capacity[sites, sizes], demand), lower=demand)
    values = program.solve(
        seconds=crew.seconds_in(0.1), nodes=200, stop=crew.run.stop, mip_rel_gap=0.02
    ).values
    if values is None:
        return []
    chosen = np.full(len(space.required), CLOSED, np.int16)
    chosen[sites[values > 0.5]] = sizes[values > 0.5]
    return [chosen] if space.admits(chosen) else []
