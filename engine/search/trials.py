"""Local search over sites with real routes: add, drop, swap or resize one, and repair the plan around it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations

import numpy as np

from engine.search.chain import Chain
from engine.search.crew import Crew
from engine.search.draft import Draft, routes_of, trimmed
from engine.search.guide import Guide
from engine.search.layout import Indices
from engine.search.race import within
from engine.search.records import CLOSED, NONE, Sizes
from engine.search.space import Space, Values

Move = tuple[tuple[int, int], ...]  # sites and their new sizes

HOT = 0.1
MOST_EFFORT = 200  # steps for each customer around the change
HOPE = 0.3  # how much dearer a move may be by the estimate, in routing cost
SWAP_PARTNERS = 8
MOST_MOVES = 1_500
MARGINS = (0.08, 0.025, 0.0)  # how far behind a trial may be after each stage, in the cost around the change


def improve_sites(crew: Crew, guide: Guide, starts: list[Draft], until: float) -> list[Draft]:
    """Descend from the first start, then from others that lie elsewhere. The best draft comes first."""
    tried: set[bytes] = set()
    found: list[Draft] = []
    for start in starts:
        if not found or (crew.spent < until and start.sizes.tobytes() not in tried):
            found += _descend(crew, guide, start, until, tried)
    return sorted(found, key=lambda draft: draft.rank)[: 1 + 4 * crew.threads]


def _descend(crew: Crew, guide: Guide, best: Draft, until: float, tried: set[bytes]) -> list[Draft]:
    """Try moves, the most promising first, until none helps. Returns the best draft, and near misses."""
    space = guide.space
    tried.add(best.sizes.tobytes())
    misses: list[Draft] = []
    effort = min(crew.steps_in(until - crew.spent) / space.customers / 16, MOST_EFFORT)
    improved = True
    while improved and crew.spent < until:
        improved, base = False, _Base(guide, best)
        waiting = _ranked_moves(crew, base, tried)
        while waiting and crew.spent < until:
            batch, waiting = waiting[: 2 * crew.threads], waiting[2 * crew.threads :]
            moves = [move for move in batch if _is_new(space, _moved(best.sizes, move), tried)]
            tried.update(_moved(best.sizes, move).tobytes() for move in moves)
            drafts = crew.map(partial(base.attempt, crew, effort), moves)
            misses = sorted(misses + drafts, key=lambda draft: draft.rank)[: 4 * crew.threads]
            winners = sorted((i for i, d in enumerate(drafts) if d.beats(best)), key=lambda i: drafts[i].rank)
            if winners:
                improved, best = True, trimmed(space, drafts[winners[0]])
                base = _Base(guide, best)
                again = [moves[index] for index in winners[1:]]
                tried.difference_update(_moved(best.sizes, move).tobytes() for move in again)
                waiting = again + waiting
                crew.consider(space, [best])
    return [best, *misses]


class _Base:
    """The draft that moves are tried on, with the estimate's view of it."""

    def __init__(self, guide: Guide, draft: Draft) -> None:
        self.guide, self.draft = guide, draft
        self.prices: Values = guide.value(draft.sizes)[1]
        self.homes = guide.homes(draft.sizes, self.prices)
        self.routes = list(routes_of(draft.visits))

    def attempt(self, crew: Crew, effort: float, move: Move, seed: int) -> Draft:
        """Repair around the move in ever longer stages, for as long as the result keeps up with the base."""
        space, sizes = self.guide.space, _moved(self.draft.sizes, move)
        homes = self.guide.homes(sizes, self.guide.value(sizes, self.prices)[1])
        visits = self._rebased(sizes, homes)
        sites = visits["site"]
        kept = (sites != NONE) & (sizes[sites] != CLOSED) & ((homes == self.homes) | (homes == sites))
        affected = np.isin(self.draft.visits["site"], [site for site, _ in move]) | (~kept & (homes != NONE))
        seeds = np.unique(space.model.neighbours[affected if affected.any() else ~affected, :6]).astype(int)
        chain = Chain(space, replace(self.draft, sizes=sizes, visits=visits), seed, kept, homes)
        for stage, margin in enumerate(MARGINS):
            steps = 100 + int(effort * len(seeds) / 4 ** (len(MARGINS) - 1 - stage))
            crew.anneal(chain, steps, HOT * 1.5**stage, 0.02, seeds)
            draft = chain.best()
            if not within(space, draft, self.draft, margin * len(seeds) / space.customers):
                return draft
        if draft.beats(self.draft):
            # The gain may come from the extra annealing alone, so the old sites get as much.
            control = Chain(space, self.draft, seed)
            crew.anneal(control, steps, HOT * 1.5**stage, 0.02, seeds)
            return min(draft, control.best(), key=lambda draft: draft.rank)
        return draft

    def _rebased(self, sizes: Sizes, homes: Indices) -> np.ndarray:
        """A closed site's route moves whole to the new home of most of its stops."""
        visits = self.draft.visits.copy()
        for site, _, stops in self.routes:
            if sizes[site] == CLOSED:
                visits["site"][stops] = np.bincount(homes[stops] + 1).argmax() - 1
        return visits


def _ranked_moves(crew: Crew, base: _Base, tried: set[bytes]) -> list[Move]:
    space, sizes = base.guide.space, base.draft.sizes
    moves = [move for move in _moves(space, sizes) if _is_new(space, _moved(sizes, move), tried)]
    moves = [
        moves[index] for index in np.random.default_rng(crew.seed()).permutation(len(moves))[:MOST_MOVES]
    ]

    def estimates(part: int, seed: int) -> list[tuple[float, Move]]:
        mine = (move for move in moves[part :: crew.threads] if not crew.over())
        return [(base.guide.value(_moved(sizes, move), base.prices, passes=20)[0], move) for move in mine]

    crew.charge(20 * len(moves))
    ranked = sorted(pair for part in crew.map(estimates, range(crew.threads)) for pair in part)
    value = base.guide.value(sizes)[0]
    routing = base.draft.cost - space.site_costs(sizes).sum()
    hopeless = value + HOPE * routing if base.draft.feasible and not space.optional else np.inf
    return [move for estimate, move in ranked if estimate <= hopeless]


def _moves(space: Space, sizes: Sizes) -> Iterator[Move]:
    choices = [np.flatnonzero(np.isfinite(costs)).tolist() for costs in space.size_cost]
    resizes = []
    for site, size in enumerate(sizes.tolist()):
        for other in choices[site]:
            yield ((site, other),)
            if size != CLOSED and abs(other - size) == 1:
                resizes.append((site, other))
        if size != CLOSED:
            yield ((site, CLOSED),)
            others = space.similar_sites[site][space.similar_sites[site] != site]
            closed = sizes[others] == CLOSED
            for near in [*others[closed][:SWAP_PARTNERS].tolist(), *others[~closed][:2].tolist()]:
                yield from (((site, CLOSED), (near, other)) for other in choices[near] if other > sizes[near])
    for up, down in permutations(resizes, 2):
        if up[1] > sizes[up[0]] and down[1] < sizes[down[0]] and up[0] != down[0]:
            yield up, down


def _moved(sizes: Sizes, move: Move) -> Sizes:
    result = sizes.copy()
    for site, size in move:
        result[site] = size
    return result


def _is_new(space: Space, sizes: Sizes, tried: set[bytes]) -> bool:
    return sizes.tobytes() not in tried and space.has_room(sizes) and space.admits(sizes)
