"""Where vehicles are few, a price on each makes the estimate prefer sites that need fewer of them."""

import numpy as np

from engine.search.crew import Crew
from engine.search.draft import Draft
from engine.search.guide import Guide
from engine.search.race import first_heat, heat_steps
from engine.search.space import Mask, Space

ROUNDS = 7
FIRST_PRICE, RISE = 0.5, 4  # the first as a share of what a plan costs for each vehicle of the type


def priced_guide(crew: Crew, space: Space, share: float) -> tuple[Guide, list[Draft]]:
    """Bisect for the prices at which the estimate's favourite sites just manage, on real routes.

    Returns the guide whose sites did best, and the drafts that were made on the way.
    """
    guide, steps = Guide(space), crew.steps_in(share) // (2 * ROUNDS * crew.threads)
    if (space.model.vehicles["count"] >= space.customers).all() or space.only_choice is not None:
        return guide, []

    def attempt(adviser: Guide, seed: int) -> list[Draft]:
        crew.charge(walk := min(steps, heat_steps(space)))
        return [
            first_heat(crew, adviser, 4 * walk, sizes, seed)
            for sizes in adviser.propose(1, walk, seed, crew.over)
        ]

    tried: list[tuple[Draft, Guide]] = []
    too_low, enough = np.zeros_like(guide.vehicle_prices), np.full_like(guide.vehicle_prices, np.inf)
    for _ in range(ROUNDS):
        drafts = [draft for found in crew.map(attempt, [guide] * crew.threads) for draft in found]
        if not drafts:
            break
        crew.consider(space, drafts)
        tried.append((draft := min(drafts, key=lambda draft: draft.rank), guide))
        short, prices = _running_short(guide, draft), guide.vehicle_prices
        if not (short.any() or prices.any()):
            break
        too_low, enough = np.where(short, prices, too_low), np.where(short, enough, prices)
        enough[enough <= too_low] = np.inf
        first = FIRST_PRICE * (draft.cost or 1.0) / space.model.vehicles["count"].clip(1)
        higher = np.where(short, np.maximum(RISE * prices, first), prices)
        guide = Guide(space, vehicle_prices=np.where(enough < np.inf, (too_low + enough) / 2, higher))
    best = min(tried, key=lambda pair: pair[0].rank)[1] if tried else guide
    return best, [draft for draft, _ in tried]


def _running_short(guide: Guide, draft: Draft) -> Mask:
    """The types that are used up, where the plan fails or the estimate counts on more of them."""
    counts = guide.space.model.vehicles["count"]
    used = np.bincount(draft.visits["vehicle"][draft.visits["first"]], minlength=len(counts))
    used_up = (used == counts) & (counts > 0)
    if not draft.feasible or draft.lost > 0:
        return used_up
    replaced = used_up & (used.sum() > used)
    return replaced & (guide.vehicles_needed(draft.sizes) > counts) if replaced.any() else replaced
