"""The first population: full runs of annealing from nothing, on the sets of sites still in the race."""

from itertools import cycle, islice, pairwise

import numpy as np

from engine.search.crew import Crew
from engine.search.draft import Draft
from engine.search.guide import Guide
from engine.search.race import contenders, from_scratch

HOT, COLD = 0.4, 0.01
STEPS = 500  # for each customer in one run
SHARE, MOST_SHARE = 0.35, 0.75  # of the budget that is left: the second where not even one run is affordable
MOST_RUNS = 24
MARGINS = (0.03, 0.015, 0.008)  # how far behind a set may be in each wave, in routing cost
SEGMENT = 60_000  # steps between looks at the clock, and at the best plan so far


def founders(crew: Crew, guide: Guide, field: list[Draft], until: float) -> list[Draft]:
    """The field and the results of up to three waves of runs, each on fewer sets. Best first, none twice."""
    space, span = guide.space, until - crew.spent
    steps = min(STEPS, 15 * space.customers) * space.customers
    affordable = SHARE * crew.steps_in(span) / steps / crew.threads
    end = crew.spent + span * float(np.clip(SHARE / max(affordable, 1e-9), SHARE, MOST_SHARE))
    rounds = int(np.clip(affordable, 1, -(-MOST_RUNS // crew.threads)))
    waves, found = min(len(MARGINS), rounds), list(field)
    for wave in range(waves):
        count = crew.threads * len(range(wave, rounds, waves))
        sets = contenders(space, found, -(-count // (wave + 1)), MARGINS[wave])
        share = (end - crew.spent) / (waves - wave)
        found += _full_runs(crew, guide, list(islice(cycle(sets), count)), share)
    ranked = sorted(found, key=lambda draft: draft.rank)
    return ranked[:1] + [draft for ahead, draft in pairwise(ranked) if not draft.ties(ahead)]


def _full_runs(crew: Crew, guide: Guide, starts: list[Draft], share: float) -> list[Draft]:
    """Anneal from hot to cold. Long runs go in segments, so that they end on time whatever their speed."""
    if crew.spent >= 1:
        return []
    end, done = crew.spent + share, 0.0
    chains = crew.map(lambda start, seed: from_scratch(guide, start.sizes, seed), starts)

    def advance(steps: int, part: tuple[float, float]) -> None:
        crew.map(lambda chain, _: crew.anneal(chain, steps, HOT, COLD, part=part), chains)
        crew.consider(guide.space, [chain.best() for chain in chains])

    while done < 1 and crew.spent < 1:
        left = crew.steps_in(end - crew.spent) // len(chains)
        steps = left if left < 1.5 * SEGMENT else SEGMENT
        reached = 1.0 if steps == left else done + (1 - done) * steps / left
        advance(steps, (done, reached))
        done = reached
    return [chain.best() for chain in chains]
