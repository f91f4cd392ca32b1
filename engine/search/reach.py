"""Where few sets of sites reach every customer with room enough, a small covering program finds some."""

import numpy as np

from engine.mip import Program
from engine.search.balance import crowded_areas
from engine.search.crew import Crew
from engine.search.guide import Guide
from engine.search.layout import Indices
from engine.search.records import CLOSED, Sizes

SHARE = 0.25  # of the time
FILLS = (1, 0.99, 0.97, 0.92)  # of capacity: whole customers seldom fill a site to the brim
MOST_ROUNDS = 40
NEW_ROWS = 300  # for customers out of reach, in one round


def has_room_in_reach(guide: Guide, sizes: Sizes) -> bool:
    capacities = guide.space.capacities(sizes)
    return guide.reaches_everyone(sizes) and not crowded_areas(guide, sizes, capacities)


def reaching_sites(crew: Crew, guide: Guide) -> list[Sizes]:
    """Cheap sets with room in reach of everyone, and ever more to spare."""
    if not guide.reaches.any(axis=1).all():
        return []
    covering = _Covering(crew, guide)
    attempts = (covering.solve(fill) for fill in FILLS)
    found = {sizes.tobytes(): sizes for sizes in attempts if sizes is not None and guide.space.admits(sizes)}
    return list(found.values())


class _Covering:
    """Rows are added only for the customers and areas that a set has failed."""

    def __init__(self, crew: Crew, guide: Guide) -> None:
        self.run, self.guide, space = crew.run, guide, guide.space
        self.deadline = crew.run.seconds + crew.seconds_in(SHARE)
        self.sites, self.sizes = np.nonzero(np.isfinite(space.size_cost))
        self.program = Program()
        self.built = self.program.add_columns(space.size_cost[self.sites, self.sizes] + 1e-3)
        self.program.add_rows(len(space.required), (self.sites, self.built, 1), lower=space.required, upper=1)
        self.program.add_row(self.built, lower=space.min_sites, upper=space.max_sites)
        self.areas = [np.arange(space.customers)]
        self._reach(self.areas[0])

    def solve(self, fill: float) -> Sizes | None:
        """A set that needs only this share of its capacity, or the last attempt at one."""
        guide, crowded, chosen = self.guide, list(self.areas), None
        for _ in range(MOST_ROUNDS):
            for area in crowded:
                self._make_room(area, fill)
            seconds = self.deadline - self.run.seconds
            values = self.program.solve(
                seconds=seconds, nodes=50, stop=self.run.stop, mip_rel_gap=0.02
            ).values
            if values is None:
                break
            chosen = np.full(len(guide.space.required), CLOSED, np.int16)
            chosen[self.sites[values > 0.5]] = self.sizes[values > 0.5]
            crowded = crowded_areas(guide, chosen, fill * guide.space.capacities(chosen))
            if not crowded and guide.reaches_everyone(chosen):
                break
            self.areas += crowded
            self._reach(np.flatnonzero(~guide.reaches[:, chosen != CLOSED].any(axis=1)))
        return chosen

    def _reach(self, customers: Indices) -> None:
        needs = np.unique(self.guide.reaches[customers], axis=0)
        hardest = needs[needs.sum(axis=1).argsort(kind="stable")[:NEW_ROWS]]
        rows, choices = np.nonzero(hardest[:, self.sites])
        self.program.add_rows(len(hardest), (rows, self.built[choices], 1), lower=1)

    def _make_room(self, area: Indices, fill: float) -> None:
        space = self.guide.space
        in_reach = space.demands[area] @ self.guide.reaches[area]
        room = np.minimum(fill * space.size_capacity[self.sites, self.sizes], in_reach[self.sites])
        self.program.add_row(self.built, room, lower=space.demands[area].sum())
