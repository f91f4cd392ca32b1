"""A heuristic's plan in the making, and its cost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.methods.model import NOWHERE, Flags, Indices, Model, Values
from engine.plan import Plan, Route


@dataclass(frozen=True, eq=False)
class Draft:
    """Each open site is built at the cheapest size that holds its load."""

    model: Model
    opened: Flags
    homes: Indices  # each customer's site, or NOWHERE. Whoever has one and is not on the tour comes to it
    tour: Indices  # the points of every route in turn: its site, then its stops

    @cached_property
    def bases(self) -> Indices:
        """The site that each entry of the tour belongs to."""
        starts = self.tour < len(self.opened)
        return self.tour[starts][starts.cumsum() - 1]

    @cached_property
    def covered(self) -> Flags:
        covered = self.homes != NOWHERE
        covered[self.tour[self.tour != self.bases] - len(self.opened)] = False
        return covered

    @cached_property
    def loads(self) -> Values:
        return np.bincount(self.homes + 1, self.model.demands, len(self.opened) + 1)[1:].astype(float)

    @cached_property
    def routing_costs(self) -> Values:
        """For each site, with its vehicles' fixed costs."""
        onward = np.concatenate([self.tour[1:], self.tour[:1]])
        legs = self.model.network.cost[self.tour, np.where(onward < len(self.opened), self.bases, onward)]
        return np.bincount(self.bases, legs, len(self.opened)).astype(float)

    @cached_property
    def rank(self) -> tuple[int, float]:
        """The number of customers left out and of sites too many, then the cost."""
        model, sites, covered = self.model, np.flatnonzero(self.opened), self.covered
        vehicles = np.bincount(self.tour[self.tour == self.bases], minlength=len(self.opened))
        cost = (
            model.sized_costs(sites, self.loads[sites]).min(axis=1).sum()
            + model.network.fleet_cost[sites, vehicles[sites]].sum()
            + model.problem.cover_costs[covered, self.homes[covered]].sum()
            + self.routing_costs.sum()
        )
        return int((self.homes == NOWHERE).sum()) + max(0, len(sites) - model.most_sites), float(cost)

    def plan(self) -> Plan:
        problem, opened = self.model.problem, np.flatnonzero(self.opened)
        names = [place.id for place in problem.sites] + [place.id for place in problem.customers]
        sizes = self.model.sized_costs(opened, self.loads[opened]).argmin(axis=1)
        routes = np.split(self.tour, np.flatnonzero(self.tour == self.bases))[1:]
        return Plan(
            {names[site]: int(size) for site, size in zip(opened, sizes, strict=True)},
            {problem.customers[c].id: names[self.homes[c]] for c in np.flatnonzero(self.covered)},
            tuple(
                Route(names[site], problem.vehicles[0].name, tuple(names[stop] for stop in stops))
                for site, *stops in routes
            ),
        )
