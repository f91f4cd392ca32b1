"""A race between sets of sites: many get a short run, and the best quarter a run four times as long."""

from functools import partial
from itertools import chain, cycle, islice, zip_longest

import numpy as np

from engine.search.balance import balanced
from engine.search.chain import Chain
from engine.search.crew import Crew
from engine.search.draft import Draft
from engine.search.guide import OUTLOOKS, Guide, Outlook
from engine.search.reach import has_room_in_reach, reaching_sites
from engine.search.records import CLOSED, Sizes, nobody_served
from engine.search.space import Space

MARGINS = (0.2, 0.07, 0.035)  # how far behind the leader a set may be after each heat, in routing cost
RUNNERS_UP = 6
MOST_ENTRANTS = 300
FEW_SITES = 40
FIRST_STEPS = 10  # for each customer, in the first heat; fewer for one who may come
WARM = 0.3


def entrants(crew: Crew, guide: Guide, count: int, steps: int) -> list[Sizes]:
    """The estimate's favourite sets under each outlook, taken in turns."""
    space = guide.space
    if (only := space.only_choice) is not None:
        return [only] if space.admits(only) else []
    # Among many sites a longer walk gains more than trying moves on real routes, whose time it takes.
    steps = int(steps * np.clip(space.buildable.sum() / FEW_SITES, 1, 4))
    crew.charge(steps)
    walks = crew.threads * -(-len(OUTLOOKS) // crew.threads)

    def propose(outlook: Outlook, seed: int) -> list[Sizes]:
        adviser = guide if outlook is OUTLOOKS[0] else Guide(space, outlook, guide.vehicle_prices)
        return adviser.propose(count, steps // walks, seed, crew.over)

    in_turns = chain.from_iterable(zip_longest(*crew.map(propose, islice(cycle(OUTLOOKS), walks))))
    found = list({sizes.tobytes(): sizes for sizes in in_turns if sizes is not None}.values())[:count]
    if not space.optional and not any(has_room_in_reach(guide, sizes) for sizes in found[:walks]):
        found = reaching_sites(crew, guide) + found
        # The estimate knows only direct trips, and a detour through other customers may be shorter.
        everything = np.where(space.buildable, space.size_capacity.argmax(axis=1), CLOSED).astype(np.int16)
        found += [everything] if space.admits(everything) else []
    return found


def from_scratch(guide: Guide, sizes: Sizes, seed: int) -> Chain:
    empty = Draft(sizes, nobody_served(guide.space.customers), np.inf)
    homes = guide.homes(sizes, guide.value(sizes)[1])
    if not guide.space.problem.vehicles:
        homes = balanced(guide, sizes, homes)
    return Chain(guide.space, empty, seed, homes=homes)


def heat_steps(space: Space) -> int:
    in_reach = np.isfinite(space.model.cover_cost).any(axis=1).sum()
    return int(FIRST_STEPS * (space.customers - 0.7 * in_reach))


def first_heat(crew: Crew, guide: Guide, steps: int, sizes: Sizes, seed: int) -> Draft:
    runner = from_scratch(guide, sizes, seed)
    crew.anneal(runner, steps, WARM, 0.03)
    return runner.best()


def race(
    crew: Crew, guide: Guide, starts: list[Draft], share: float, any_will_do: bool = False
) -> list[Draft]:
    """The best drafts of the winner and the runners-up, in order. The `starts` take part as they are."""
    space, first = guide.space, heat_steps(guide.space)
    heat_share = share / (len(MARGINS) + 2)
    count = int(np.clip(crew.steps_in(heat_share) // first, 1, MOST_ENTRANTS))

    def go_on(draft: Draft, seed: int) -> Draft:
        runner = Chain(space, draft, seed)
        crew.anneal(runner, steps, WARM, 0.02)
        return runner.best()

    field: list[Draft] = list(starts)
    waiting = entrants(crew, guide, count, crew.steps_in(heat_share))
    steps = min(crew.steps_in(heat_share) // max(1, len(waiting)), 4 * first)
    deadline = crew.spent + 2 * heat_share
    batch = crew.threads * int(np.clip(2_000 // space.customers, 1, 8))
    for start in range(0, len(waiting), batch):
        field += crew.map(partial(first_heat, crew, guide, steps), waiting[start : start + batch])
        crew.consider(space, field)
        if crew.spent > deadline or (any_will_do and any(draft.feasible for draft in field)):
            break
    everyone = list(field)
    for heat, margin in enumerate(MARGINS, start=1):
        count = max(4, -(-count // 4))
        field = contenders(space, field, count, margin)
        decided = len(field) <= (2 if heat > 1 else 0) or (any_will_do and field[0].feasible)
        if decided or crew.spent >= 1:
            break
        steps = min(crew.steps_in(heat_share) // len(field), 4 ** (heat + 1) * first)
        field = crew.map(go_on, field)
        everyone += field
        crew.consider(space, field)
    return contenders(space, everyone, 1 + RUNNERS_UP, MARGINS[0])


def contenders(space: Space, drafts: list[Draft], count: int, margin: float) -> list[Draft]:
    """The best draft of the best sets, best first. A set that has yet to meet every limit may still win."""
    by_set: dict[bytes, Draft] = {}
    for draft in sorted(drafts, key=lambda draft: draft.rank):
        by_set.setdefault(draft.sizes.tobytes(), draft)
    ranked = list(by_set.values())
    if not ranked or not ranked[0].feasible:
        return ranked[:count]
    close = [draft for draft in ranked if within(space, draft, ranked[0], margin)]
    sure = close[: -(-count // 2)]
    return sure + sorted(close[len(sure) :], key=lambda draft: draft.promise)[: count - len(sure)]


def within(space: Space, draft: Draft, leader: Draft, margin: float) -> bool:
    """Whether improving the draft's routes by this share would let it catch up with the leader."""
    if not leader.feasible:
        return draft.feasible or draft.breach <= leader.breach * (1 + 10 * margin)
    if draft.lost > leader.lost or (space.optional and leader.lost > 0):
        return draft.lost <= leader.lost + margin * (space.demands.sum() - leader.lost)
    routing = max(draft.cost - space.site_costs(draft.sizes).sum(), 0)  # rounding may leave less
    return draft.cost + draft.breach - margin * routing <= leader.cost
