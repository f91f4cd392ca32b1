"""A small population of drafts, improved by crossing them and by annealing one area at a time.

Many short runs, each right in different places, combine into a better plan than one long run finds.
"""

from concurrent.futures import Future
from itertools import cycle, islice, pairwise

import numpy as np

from engine.search.chain import Chain
from engine.search.crew import Crew
from engine.search.crossover import crossed, grafted
from engine.search.draft import Draft, trimmed
from engine.search.guide import Guide
from engine.search.partition import RoutePool
from engine.search.race import contenders, from_scratch
from engine.search.space import TUNE, Space
from engine.search.trials import improve_sites

LOG = []
SEGMENT = 60_000  # steps between looks at the clock, and at the best plan so far


def evolve(crew: Crew, guide: Guide, field: list[Draft], until: float) -> Draft:
    """The best draft that descends from the field by the time that the budget is spent up to `until`."""
    if crew.spent >= 1:
        return min(field, key=lambda draft: draft.rank)
    space = guide.space
    population = _founders(crew, guide, field, until)
    LOG.append(("founders", round(crew.spent, 2), [(round(d.cost), hash(d.sizes.tobytes()) % 100) for d in population]))
    breeder, begin, most = _Breeder(crew, space, population, until), crew.spent, len(population)
    marks = np.linspace(begin, until, 11).tolist()
    for stage, mark in enumerate(marks[1:]):
        if stage == 4 and TUNE["retrial"]:
            best = breeder.population[0]
            breeder.admit(improve_sites(crew, guide, best, crew.spent + TUNE["retrial"] * (until - begin))[0])
        mixing = breeder.recombine(marks[stage + 1] - crew.spent) if stage in TUNE_SP else None
        while crew.spent < mark:
            breeder.breed(max(2, round(min(most, TUNE["P"]) ** (1 - stage / 10))))
        if mixing:
            d = crew.result(mixing)
            LOG.append(("sp", round(d.cost)))
            breeder.admit(d)
        LOG.append((stage, round(crew.spent, 2), [round(d.cost) for d in breeder.population]))
    return breeder.population[0]


TUNE_SP = (3, 7)


def _founders(crew: Crew, guide: Guide, field: list[Draft], until: float) -> list[Draft]:
    """Full runs of annealing in up to three waves, each on fewer sets of sites. Best first."""
    space = guide.space
    span, each = until - crew.spent, min(TUNE["founder"], 15 * space.customers) * space.customers
    rounds = TUNE["founding"] * crew.steps_in(span) / each / crew.threads
    share = span * (TUNE["founding"] if rounds > 1 else min(0.75, TUNE["founding"] / max(rounds, 1e-9)))
    rounds = int(np.clip(rounds, 1, -(-TUNE["most"] // crew.threads)))
    waves, end, founders = min(3, rounds), crew.spent + share, []
    for wave, margin in enumerate((0.03, 0.015, 0.008)[:waves]):
        count = crew.threads * len(range(wave, rounds, waves))
        sets = contenders(space, field + founders, -(-count // (wave + 1)), margin)
        founders += _full_runs(crew, guide, list(islice(cycle(sets), count)), (end - crew.spent) / (waves - wave))
    ranked = sorted(field + founders, key=lambda draft: draft.rank)
    return ranked[:1] + [draft for ahead, draft in pairwise(ranked) if not draft.ties(ahead)]


def _full_runs(crew: Crew, guide: Guide, starts: list[Draft], share: float) -> list[Draft]:
    """Anneal from hot to cold. Long runs go in segments, so that they end on time whatever their speed."""
    space, begin, done = guide.space, crew.spent, 0.0
    chains = crew.map(lambda start, seed: from_scratch(guide, start.sizes, seed), starts)
    while done < 1 and crew.spent < 1:
        left = crew.steps_in(begin + share - crew.spent) // len(chains)
        steps = left if left < 1.5 * SEGMENT else SEGMENT
        part = done, 1.0 if steps == left else done + (1 - done) * steps / left
        crew.map(lambda chain, seed, steps=steps, part=part: crew.anneal(chain, steps, TUNE["hot"], TUNE["cold"], part=part), chains)
        crew.consider(space, [chain.best() for chain in chains])
        done = part[1]
    return [chain.best() for chain in chains]


class _Breeder:
    """A child competes with its own parent only, which keeps the population varied."""

    def __init__(self, crew: Crew, space: Space, population: list[Draft], until: float) -> None:
        self.crew, self.space, self.population, self.until = crew, space, population, until
        self.pool = RoutePool(space)
        self.pool.add(population)
        self.effort = min(TUNE["effort"], 5 * space.customers, crew.steps_in(until - crew.spent) / space.customers / 3)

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
                if members[place] is not parents[place] and (both := grafted(parents[place], child, members[place])):
                    child = min(child, Chain(self.space, both, crew.seed()).best(), key=lambda d: d.rank)
                if child.beats(members[place]) and not any(child.ties(member) for member in members):
                    members[place] = child
        self._settle(members)

    def admit(self, draft: Draft) -> None:
        if not any(draft.ties(member) for member in self.population):
            self._settle([*self.population, draft])

    def recombine(self, share: float) -> Future[Draft] | None:
        """Start set partitioning on one thread, if there is time for enough routes to make it worthwhile."""
        crew, space, best = self.crew, self.space, self.population[0]
        routes = int(min(TUNE["columns"], crew.steps_in(share) / crew.threads / TUNE["percol"]))
        if not self.pool.suits(best, routes):
            return None
        drafts, seconds = self.pool.drafts(), crew.seconds_in(share)
        return crew.start(
            lambda seed: Chain(space, self.pool.recombine(best, drafts, routes, seconds, crew.run.stop), seed).best()
        )

    def _settle(self, members: list[Draft]) -> None:
        self.population = sorted(members, key=lambda draft: draft.rank)
        self.crew.consider(self.space, self.population[:1])

    def _child(self, parents: list[Draft], place: int, most: int, seed: int) -> Draft:
        space, random, parent = self.space, np.random.default_rng(seed), parents[place]
        neighbours, cross = space.model.neighbours, None
        if len(parents) > 1 and random.random() < TUNE["px"]:
            donor = parents[(place + random.integers(1, len(parents))) % len(parents)]
            wanted = int(min(space.customers / 2, 400) * random.uniform(0.2, 1))
            cross = crossed(space, parent, donor, wanted, random)
        if cross:
            chain = Chain(space, cross.draft, seed, cross.kept)
            seeds = np.unique(neighbours[cross.seam, :3]).astype(int)
            steps, hot = self.effort * (2.5 + TUNE["per"] * len(seeds)), TUNE["xhot"]
        else:
            chain = Chain(space, parent, seed)
            chain.soften(TUNE["soft"] ** random.random())
            size = int(TUNE["size"] * 2 ** random.uniform(-1, 1))
            seeds = neighbours[random.integers(space.customers), :size].astype(int)
            steps, hot = self.effort * len(seeds), TUNE["rhot"] * 2 ** random.uniform(-1, 1)
        self.crew.anneal(chain, min(int(steps), most), hot, 0.02, seeds)
        child = chain.best()
        return trimmed(space, child) if child.beats(parent) and child.feasible else child
