"""Proofs that no plan exists, the cheapest first."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from math import inf
from typing import Any

import numpy as np

from engine.diagnosis.counting import everyone_over_budget, fleet_capacity, site_rules, totals
from engine.diagnosis.customers import beyond_reach
from engine.diagnosis.wording import counted, either, number, some
from engine.location import as_location, prove_objective
from engine.problem import Problem, Size, with_tolerance
from engine.reach import Flags, Reach
from engine.result import Obstacle
from engine.run import Effort, Run

_QUICK, _THOROUGH = 0.5, 1.5  # seconds for one integer program


def prove_impossible(run: Run, thorough: bool = False) -> tuple[Obstacle, ...]:
    """What rules out every plan; empty where nothing is proved to.

    The quick proof takes milliseconds on ordinary problems. The thorough one is for when a search has failed,
    and may take a few seconds past the run's time limit.
    """
    problem = run.problem
    found = tuple(site_rules(problem))
    if problem.objective == "coverage":
        return found
    reach = Reach(problem)
    found += beyond_reach(reach)
    if found := found or tuple(totals(reach)):
        return found
    seconds = _THOROUGH if thorough else min(_QUICK, (run.effort.time_limit or inf) / 4)
    relaxations = _Relaxations(run, reach, seconds)
    return tuple(islice(relaxations.every_limit() if thorough else relaxations.sites_and_money(), 1))


def _greedy_count(reach: Reach) -> float:
    """How many sites a greedy choice needs to have everyone in reach."""
    reached = reach.serves.any(axis=1)
    return len(reach.covering_sites(np.flatnonzero(reached))) if reached.all() else inf


class _Relaxations:
    """Location models in which a visit is just another way to be served. What they cannot do, no plan can."""

    def __init__(self, run: Run, reach: Reach, seconds: float) -> None:
        self._problem, self._reach, self._stop, self._seconds = run.problem, reach, run.stop, seconds
        self._demand = run.problem.demands.sum()

    @cached_property
    def _serves(self) -> Flags:
        return self._reach.comes | self._reach.conceivable

    @cached_property
    def _linked(self) -> Flags:
        """Where there is a way at all, whatever the radius and the route limits."""
        reach = self._reach
        ways = np.isfinite(self._problem.access.distance)
        if reach.vehicles:
            ways |= np.isfinite(reach.round_trips("distance"))
        return self._serves | (ways & reach.fits)

    def sites_and_money(self) -> Iterator[Obstacle]:
        """The two limits that are most often too tight, and so worth a look before a search."""
        problem = self._problem
        if problem.max_sites is not None and _greedy_count(self._reach) > problem.max_sites:
            yield from self._too_few_sites()
        yield from self._too_little_money()

    def every_limit(self) -> Iterator[Obstacle]:
        yield from self._too_little_room()
        yield from self._too_few_sites()
        yield from self._too_few_vehicles()
        yield from self._too_little_money()

    def _too_few_sites(self) -> Iterator[Obstacle]:
        most = self._problem.max_sites
        needed = 0 if most is None else self._fewest_sites(self._serves)
        if needed == inf:
            yield from self._too_little_room()
        elif most is not None and needed > most:
            reason = (
                f"It takes at least {counted(needed, 'site')} to serve every customer, "
                f"but the plan may have only {most}."
            )
            if self._fewest_sites(self._linked, roomy=True) > most:
                reason += " The customers lie in areas that no road joins."
            best = self._solved(self._serves, objective="coverage").evaluation
            if best and best.unserved:
                reason += f" The best choice found leaves out {self._named(best.unserved)}."
            cures = [f"raise the greatest number of sites to {needed:.0f} or more"]
            cures += [cure for cure, serves in self._wider() if self._fewest_sites(serves) <= most]
            if self._fewest_sites(self._serves, roomy=True) <= most:
                cures.append("raise the capacities")
            yield Obstacle(reason, either([*cures, "choose the coverage objective to serve fewer"]))

    def _too_little_room(self) -> Iterator[Obstacle]:
        if (self._reach.capacities[self._reach.usable] >= self._demand).all():
            return
        run = self._solved(self._serves, objective="coverage", max_sites=None)
        if run.bound is not None and (short := self._shortfall(run.bound)):
            example = ""
            if run.evaluation:
                left = [self._problem.customer_index[customer] for customer in run.evaluation.unserved]
                full = [self._problem.sites[s].label for s in np.flatnonzero(self._serves[left].any(axis=0))]
                names = self._named(run.evaluation.unserved)
                example = f" For instance, there is no room for {names} at {some(full)}."
            wider = [cure for cure, _ in self._wider()]
            yield Obstacle(
                f"The sites within reach of the customers leave a demand of at least {number(short)} "
                f"without room.{example}",
                either(["raise the capacities of those sites", "add a site near them", *wider]),
            )

    def _too_few_vehicles(self) -> Iterator[Obstacle]:
        if any(fleet_capacity(self._reach, self._demand)):
            most = self._solved(self._reach.comes, objective="coverage").bound
            yield from fleet_capacity(self._reach, 0 if most is None else self._shortfall(most))

    def _too_little_money(self) -> Iterator[Obstacle]:
        problem = self._problem
        if problem.budget < inf:
            relaxed = as_location(problem, self._reach.least_costs(self._reach.conceivable))
            cost = self._run(replace(relaxed, objective="cost", budget=inf)).bound or 0
            if with_tolerance(problem.budget) * (1 + 1e-6) < cost < inf:
                yield everyone_over_budget(problem, cost)

    def _shortfall(self, served: float) -> float:
        return self._demand - served if served < self._demand * (1 - 1e-6) - 1e-6 else 0.0

    def _fewest_sites(self, serves: Flags, roomy: bool = False) -> float:
        """A lower bound. `roomy` lifts the sites' capacities."""
        return self._solved(serves, roomy, objective="sites", max_sites=None).bound or 0

    def _solved(self, serves: Flags, roomy: bool = False, **goal: Any) -> Run:
        relaxed = as_location(self._problem, np.where(serves, 0, inf))
        if roomy:
            goal["sites"] = tuple(replace(site, sizes=(Size(),)) for site in relaxed.sites)
        return self._run(replace(relaxed, budget=inf, **goal))

    def _run(self, problem: Problem) -> Run:
        run = Run(problem, Effort(time_limit=self._seconds), stop=self._stop)
        if prove_objective(run) and run.plan is None:
            run.bound = inf
        return run

    def _wider(self) -> Iterator[tuple[str, Flags]]:
        """Each limit on reach that is set and keeps someone from a site: its cure, and who is then served."""
        problem, reach = self._problem, self._reach
        lifted = {}
        if reach.vehicles:
            endless = tuple(replace(v, max_length=inf, max_duration=inf) for v in reach.vehicles)
            lifted["allow longer routes"] = Reach(replace(problem, vehicles=endless)).direct
        if any(site.radius for site in problem.sites):
            lifted["raise the radius"] = np.isfinite(problem.access.distance) & reach.fits
        return ((cure, more | self._serves) for cure, more in lifted.items() if (more & ~self._serves).any())

    def _named(self, ids: Iterable[str]) -> str:
        problem = self._problem
        return some([problem.customers[problem.customer_index[customer]].label for customer in ids])
