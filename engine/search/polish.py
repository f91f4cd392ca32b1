"""The long runs on the last sets of sites standing, whose routes are then recombined."""

from itertools import cycle, islice

from engine.search.chain import Chain
from engine.search.crew import Crew
from engine.search.draft import Draft
from engine.search.partition import recombine
from engine.search.race import contenders
from engine.search.space import TUNE, Space

SEGMENT = 40_000  # steps between looks at the clock, and at the best plan so far


def polish(crew: Crew, space: Space, field: list[Draft], until: float) -> Draft:
    rounds = int(TUNE["finals"])
    pool: list[Draft] = list(field)
    for done in range(rounds):
        field = contenders(
            space, field, crew.threads, 0.02 if done == 0 else 0.005 if done < rounds - 1 else 0
        )
        left = until - TUNE["sp"] - crew.spent
        field += _long_runs(
            crew,
            space,
            list(islice(cycle(field), crew.threads)),
            left / (rounds - done),
            pool,
            TUNE["hot"] if done < rounds - 1 else TUNE["lasthot"],
        )
        LOG.append(("round", round(crew.spent, 2), [round(d.cost) for d in field[-2:]]))
    best = min(field, key=lambda draft: draft.rank)
    POOL[:] = [space, best, pool]
    if best.feasible and not space.optional and len(space.model.vehicles) and TUNE["sp"]:
        start = recombine(space, best, pool, crew.seconds_in(0.8 * (until - crew.spent)), crew.run.stop)
        field.append(Chain(space, start, crew.seed()).best())
        LOG.append(("sp", round(crew.spent, 2), round(field[-1].cost)))
        best = min(field, key=lambda draft: draft.rank)
        field += _long_runs(crew, space, [best] * crew.threads, until - crew.spent, [], 0.1)
    crew.consider(space, field)
    return min(field, key=lambda draft: draft.rank)


LOG = []
POOL = []


def _long_runs(
    crew: Crew, space: Space, starts: list[Draft], share: float, pool: list[Draft], hot: float
) -> list[Draft]:
    begin, cold = crew.spent, TUNE["cold"]
    chains = crew.map(lambda start, seed: Chain(space, start, seed), starts)

    def segment(chain: Chain, seed: int) -> list[Draft]:
        seen = []
        for part in range(10):
            high, low = (hot * (cold / hot) ** (done + (ahead - done) * p / 10) for p in (part, part + 1))
            crew.anneal(chain, steps // 10 + 1, high, low)
            seen.append(chain.current())
        return seen

    while share > 0 and (done := (crew.spent - begin) / share) < 1 and crew.spent < 1:
        left = crew.steps_in(share * (1 - done)) // len(chains)
        steps = min(left, SEGMENT)
        ahead = done + (1 - done) * (steps + 1) / (left + 1)
        for seen in crew.map(segment, chains):
            pool += seen if space.customers <= 1000 else []
        crew.consider(space, [chain.best() for chain in chains])
        if steps == left:
            break
    return [chain.best() for chain in chains]
