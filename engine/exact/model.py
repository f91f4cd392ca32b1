"""The master problem without its routes: sites, sizes, fleets and those who come by themselves."""

from bisect import bisect_right
from math import inf
from typing import Any, NamedTuple

import numpy as np

from engine.exact.labels import Floats
from engine.exact.network import Network
from engine.exact.routes import Flags, Routes
from engine.exact.rows import CostRow, FlowRow, Row
from engine.location.question import Question
from engine.mip import Indices, Program, scale_into_range
from engine.plan import Plan
from engine.problem import TRAVEL_SLACK, with_rounding
from engine.site_columns import SiteColumns


class Flows(NamedTuple):
    """A fractional solution: the model's own columns, and its routes added up."""

    values: Floats
    arcs: Floats  # by tail and head
    visits: Floats  # by fleet and point


class Model:
    """`program` holds the columns and rows that routes have no part in, and `rows` the rest.

    The objective is the plan's cost where `by_cost`, and otherwise its rank.
    """

    def __init__(self, question: Question) -> None:
        problem = self.problem = question.problem
        self.question, self.network = question, Network(question)
        self.by_cost = question.minimise != "rank"
        self.everywhere = np.ones(self.network.points, dtype=bool)
        self.customers = np.arange(self.network.points) > 0
        self.all_fleets = np.ones(len(self.network.fleets), dtype=bool)
        program = self.program = Program()
        most_sites = question.limit if problem.objective == "sites" else inf
        self.sites = SiteColumns(program, problem, most_sites, question.ceiling)
        program.costs[self.sites.build] = self.sites.cost
        if problem.max_sites is None and problem.objective != "sites":
            # A site that costs nothing may as well be open, which spares branching on it.
            free = self.sites.open[self.sites.site[self.sites.free]]
            program.lower[free] = program.upper[free]
        self.site_count = program.add_columns([0], upper=len(problem.sites))
        program.add_rows(1, (0, self.sites.open, 1), (0, self.site_count, -1), lower=0, upper=0)
        self.customer, self.site = np.nonzero(question.allowed)
        self.comes = program.add_columns(problem.cover_costs[question.allowed])
        self.served = program.add_columns(np.zeros(len(problem.customers)), lower=question.needed)
        servable = question.allowed.any(axis=1) | self.network.allowed[:, :, 1:].any(axis=(0, 1))
        self.demands = problem.demands * servable  # the others' could only upset the scale of a row
        self.roomy = np.array([min(k.capacity for k in s.sizes) >= self.demands.sum() for s in problem.sites])
        self.rows: list[Row] = []
        self._add_customers()
        self._add_capacities()
        self.vehicles = np.concatenate([self._add_fleet(site) for site in range(len(problem.sites))])
        self._add_limits()
        self.counts = np.setdiff1d(np.arange(len(program.costs)), np.append(self.comes, self.served))
        self.dearest_plan = min(self._dearest_plan(), question.ceiling)
        if not self.by_cost:
            program.costs[:] = 0
            program.costs[self.served if question.optional else self.sites.open] = (
                -self.demands if question.optional else 1
            )

    def only(self, *points: int) -> Flags:
        flags = ~self.everywhere
        flags[list(points)] = True
        return flags

    def visits(self, customer: int, fleets: Flags, **terms: Any) -> FlowRow:
        return FlowRow(fleets=fleets, tails=self.everywhere, heads=self.only(customer + 1), **terms)

    def departures(self, fleets: Flags, **terms: Any) -> FlowRow:
        return FlowRow(fleets=fleets, tails=~self.customers, heads=self.customers, **terms)

    def plan(self, values: Floats, routes: Routes) -> Plan:
        taken, problem = values[self.comes] > 0.5, self.problem
        pairs = zip(self.customer[taken], self.site[taken], strict=True)
        covered = {problem.customers[c].id: problem.sites[s].id for c, s in pairs}
        sites, named = self.sites.chosen(values), tuple(self.network.named(routes))
        used = {*covered.values(), *(route.site for route in named)}
        for site in problem.sites:  # one that costs nothing may be open for no reason
            if site.id not in used and site.status != "required" and len(sites) > problem.min_sites:
                sites.pop(site.id, None)
        return Plan(sites, covered, named)

    def cuts_against(self, flows: Flows) -> list[Row]:
        """Rows that forbid a whole solution which overfills a site, or serves too little, by a hair."""
        values = flows.values.round()
        cuts: list[Row] = []
        goes = np.zeros(self.question.allowed.shape)
        goes[self.customer, self.site] = values[self.comes]
        np.add.at(goes.T, self.network.site, flows.visits[:, 1:].round())
        for site, too_small in self.sites.overloaded(self.demands @ goes):
            if values[too_small].any():
                together = (goes[:, site] > 0) & (self.demands > 0)
                comes = self.comes[(self.site == site) & together[self.customer]]
                cuts.append(
                    FlowRow(
                        fleets=self.network.site == site,
                        tails=self.everywhere,
                        heads=np.append(False, together),
                        upper=together.sum(),
                        columns=np.append(comes, too_small),
                    )
                )
        left_out = (values[self.served] == 0) & (self.demands > 0)
        if self.question.optional and self.demands[~left_out].sum() < -self.question.limit:
            cuts.append(Row(lower=1, columns=self.served[left_out]))
        return cuts

    def _add_customers(self) -> None:
        for customer, served in enumerate(self.served):
            comes = self.comes[self.customer == customer]
            terms = {"columns": [served, *comes], "coefficients": [-1] + [1] * len(comes)}
            self.rows.append(self.visits(customer, self.all_fleets, lower=0, upper=0, **terms))
            # Whoever can come for nothing to an open site that never fills up is not visited.
            for site in np.flatnonzero(self.network.better_covered[customer] & self.roomy):
                self.program.add_rows(1, (0, comes, 1), (0, self.sites.open[site], -1), lower=0)

    def _add_capacities(self) -> None:
        sites, demands, question = self.sites, self.demands, self.question
        room = np.minimum(sites.capacity, demands.sum()) * with_rounding(1)
        for site in np.flatnonzero(~self.roomy):
            here, sizes = self.site == site, sites.site == site
            scale = scale_into_range(room[sizes].max())
            loads = scale * np.where(demands <= room[sizes].max(), demands, 0)  # no others can be served here
            self.rows.append(
                FlowRow(
                    fleets=self.network.site == site,
                    tails=self.everywhere,
                    heads=np.append(0, loads),
                    upper=0,
                    columns=np.append(self.comes[here], sites.build[sizes]),
                    coefficients=np.append(loads[self.customer[here]], -scale * room[sizes]),
                )
            )
        self.program.add_rows(1, (0, sites.build, room), (0, self.served, -demands), lower=0)
        if question.optional:
            self.program.add_row(self.served, demands, lower=-question.limit)

    def _add_fleet(self, index: int) -> Indices:
        """The count of a site's vehicles, with a column for each step of a fleet cost that is not linear."""
        program, site, weight = self.program, self.problem.sites[index], self.problem.weights.sites
        counts = range(1, len(self.problem.customers) + 1)
        most = bisect_right(counts, self.question.ceiling, key=lambda count: weight * site.fleet_cost(count))
        steps = weight * np.diff([0, *(site.fleet_costs[:most] or [0])])
        count = program.add_columns(steps[-1:], upper=most)
        program.add_rows(1, (0, count, 1), (0, self.sites.open[index], -most), upper=0)
        self.rows.append(
            self.departures(self.network.site == index, lower=0, upper=0, columns=count, coefficients=-1)
        )
        if np.ptp(steps):
            # The last of these stands for the table's last count and everything above it.
            exactly = program.add_columns(np.cumsum(steps - steps[-1]))
            fewest = np.arange(1, len(steps) + 1)
            program.add_rows(1, (0, exactly, 1), (0, self.sites.open[index], -1), upper=0)
            program.add_rows(1, (0, exactly, fewest), (0, count, -1), upper=0)
            program.add_rows(1, (0, exactly, np.append(fewest[:-1], most)), (0, count, -1), lower=0)
        return count

    def _add_limits(self) -> None:
        for vehicle in self.problem.vehicles:
            if vehicle.count:
                fleets = np.array([own is vehicle for _, own in self.network.fleets], dtype=bool)
                self.rows.append(self.departures(fleets, upper=vehicle.count))
        if self.problem.budget < inf:
            scale, costs = float(scale_into_range(self.question.ceiling)), self.program.costs.copy()
            costs[self.comes] *= 1 - TRAVEL_SLACK
            self.rows.append(
                CostRow(
                    upper=scale * self.question.budget_left,
                    columns=np.flatnonzero(costs),
                    coefficients=scale * costs[costs != 0],
                    rate=scale * (1 - TRAVEL_SLACK),
                )
            )

    def _dearest_plan(self) -> float:
        dearest_arc = self.network.costs[self.network.allowed].max(initial=0)
        return float(self.program.costs.clip(min=0) @ self.program.upper + 2 * len(self.served) * dearest_arc)
