"""A small population of drafts, improved by crossing them and by annealing one area at a time.

Many short runs, each right in different places, combine into a better plan than one long run finds.
"""

from concurrent.futures import Future
from itertools import cycle, islice

import numpy as np

from engine.search.chain import Chain
from engine.search.crew import Crew
from engine.search.crossover import Cross, crossed, grafted
from engine.search.draft import Draft, trimmed
from engine.search.founders import founders
from engine.search.guide import Guide
from engine.search.partition import RoutePool
from engine.search.space import Space
from engine.search.trials import improve_sites

POPULATION = 10  # at first; it shrinks to two over the stages
STAGES = 10
PARTITION_STAGES = (3, 7)
TRIAL_STAGE, TRIAL_SHARE = 4, 0.08  # sites are tried again once the routes are good
MOST_COLUMNS, STEPS_PER_COLUMN = 700, 250

CROSSING = 0.7  # the share of children that have two parents
EFFORT = 200  # steps for each customer of an area
AREA = 50  # customers
AREA_HOT, SEAM_HOT, COLD = 0.55, 0.1, 0.02


def evolve(crew: Crew, guide: Guide, field: list[Draft], until: float) -> Draft:
    """The best draft that descends from the field by the time that the budget is spent up to `until`."""
    breeder = _Breeder(crew, guide.space, founders(crew, guide, field, until), until)
    begin, most = crew.spent, min(len(breeder.population), POPULATION)
    for stage, mark in enumerate(np.linspace(begin, until, STAGES + 1)[1:].tolist()):
        if crew.spent >= mark:
            continue
        if stage == TRIAL_STAGE:
            end = crew.spent + TRIAL_SHARE * (until - begin)
            breeder.admit(improve_sites(crew, guide, breeder.population[:1], end)[0])
        mixing = breeder.recombine(mark - crew.spent) if stage in PARTITION_STAGES else None
        while crew.spent < mark:
            breeder.breed(max(2, round(most ** (1 - stage / STAGES))))
        if mixing:
            breeder.admit(crew.result(mixing))
    return breeder.population[0]


class _Breeder:
    """A child competes with its own parent only, which keeps the population varied."""

    def __init__(self, crew: Crew, space: Space, population: list[Draft], until: float) -> None:
        self.crew, self.space, self.population, self.until = crew, space, population, until
        self.pool = RoutePool(space)
        self.pool.add(population)
        affordable = crew.steps_in(until - crew.spent) / space.customers / 3
        self.effort = min(EFFORT, 5 * space.customers, affordable)

    def breed(self, size: int) -> None:
        """One generation, from the best `size` drafts."""
        crew, parents = self.crew, self.population[:size]
        places = list(islice(cycle(range(len(parents))), max(len(parents), 4 * crew.threads)))
        most = 50 + crew.steps_in(self.until - crew.spent) // len(places)
        children = crew.map(lambda place, seed: self._child(parents, place, most, seed), places)
        self.pool.add(children)
        members = list(parents)
        for place, child in zip(places, children, strict=True):
            if child.beats(parents[place]):
                heir = self._with_sibling(parents[place], child, members[place])
                if heir.beats(members[place]) and not any(map(heir.ties, members)):
                    members[place] = heir
        self._settle(members)

    def admit(self, draft: Draft) -> None:
        if not any(map(draft.ties, self.population)):
            self._settle([*self.population, draft])

    def recombine(self, share: float) -> Future[Draft] | None:
        """Start set partitioning on one thread, if there is time for enough routes to make it worthwhile."""
        crew, best = self.crew, self.population[0]
        routes = int(min(MOST_COLUMNS, crew.steps_in(share) / crew.threads / STEPS_PER_COLUMN))
        if not self.pool.suits(best, routes):
            return None
        drafts, seconds = self.pool.drafts(), crew.seconds_in(share)

        def partition(seed: int) -> Draft:
            mixed = self.pool.recombine(best, drafts, routes, seconds, crew.run.stop)
            return Chain(self.space, mixed, seed).best()

        return crew.start(partition)

    def _settle(self, members: list[Draft]) -> None:
        self.population = sorted(members, key=lambda draft: draft.rank)
        self.crew.consider(self.space, self.population[:1])

    def _with_sibling(self, parent: Draft, child: Draft, sibling: Draft) -> Draft:
        """Children of one parent mostly improve different areas, and then both gains can be kept."""
        both = None if sibling is parent else grafted(parent, child, sibling)
        if both is None:
            return child
        return min(child, Chain(self.space, both, self.crew.seed()).best(), key=lambda draft: draft.rank)

    def _child(self, parents: list[Draft], place: int, most: int, seed: int) -> Draft:
        space, random, parent = self.space, np.random.default_rng(seed), parents[place]
        if self.crew.over():
            return parent
        if cross := self._cross(parents, place, random):
            chain = Chain(space, cross.draft, seed, cross.kept)
            seeds = np.unique(space.model.neighbours[cross.seam, :3]).astype(int)
            steps, hot = self.effort * (2.5 + 0.3 * len(seeds)), SEAM_HOT
        else:
            chain = Chain(space, parent, seed)
            chain.soften(0.2 ** random.random())
            size = int(AREA * 2 ** random.uniform(-1, 1))
            seeds = space.model.neighbours[random.integers(space.customers), :size].astype(int)
            steps, hot = self.effort * len(seeds), AREA_HOT * 2 ** random.uniform(-1, 1)
        self.crew.anneal(chain, min(int(steps), most), hot, COLD, seeds)
        child = chain.best()
        return trimmed(space, child) if child.beats(parent) and child.feasible else child

    def _cross(self, parents: list[Draft], place: int, random: np.random.Generator) -> Cross | None:
        if len(parents) < 2 or random.random() > CROSSING:
            return None
        donor = parents[(place + random.integers(1, len(parents))) % len(parents)]
        wanted = int(min(self.space.customers / 2, 400) * random.uniform(0.2, 1))
        return crossed(self.space, parents[place], donor, wanted, random)
