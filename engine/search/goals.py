"""The search's strategy for each objective.

Cost and coverage are annealed directly. For the number of sites and the worst trip, a limit on that figure is
tightened until no plan is found, and cost is then lowered under the last limit that held.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.evaluate import evaluate
from engine.search.chain import Chain
from engine.search.crew import Crew
from engine.search.draft import Draft, to_plan, trimmed
from engine.search.evolve import evolve
from engine.search.mending import mended
from engine.search.race import race
from engine.search.scarcity import priced_guide
from engine.search.space import Space, Values
from engine.search.trials import improve_sites

# Shares of the budget.
PRICING, RACE, TRIALS = 0.08, 0.3, 0.2
TIGHTENING, PROBE = 0.65, 0.04

LAST_TRIES = 4  # to get below the best level, each longer than the one before


def pursue(crew: Crew, space: Space, start: Draft | None) -> Draft | None:
    """The best draft found, which is the least infeasible if none is feasible."""
    if space.problem.objective in ("cost", "coverage"):
        return _optimise(crew, space, start)
    best = _optimise(crew, space, start, until=0.5, any_will_do=True)
    if best is None or not _succeeds(space, best):
        best = _optimise(crew, space, best, until=0.9)
    if best is None or not _succeeds(space, best):
        return best
    space, best = _tighten(crew, space, best)
    return _optimise(crew, space, best)


def _optimise(
    crew: Crew, space: Space, start: Draft | None, until: float = 1.0, any_will_do: bool = False
) -> Draft | None:
    starts = [Chain(space, start, crew.seed()).best()] if start and space.admits(start.sizes) else []
    crew.consider(space, starts)
    crew.stage = "Choosing sites"
    guide, priced = priced_guide(crew, space, PRICING * (until - crew.spent))
    begin = crew.spent
    field = race(crew, guide, starts + priced, RACE * (until - begin), any_will_do)
    if field:
        field = list(dict.fromkeys([mended(crew, space, field[0]), *field]))
    if not field or (any_will_do and _succeeds(space, field[0])):
        return field[0] if field else None
    field += improve_sites(crew, guide, field, begin + (RACE + TRIALS) * (until - begin))
    best = min(field, key=lambda draft: draft.rank)
    if any_will_do and _succeeds(space, best):
        return best
    crew.stage = "Improving routes"
    return mended(crew, space, evolve(crew, guide, field, until))


def _succeeds(space: Space, draft: Draft) -> bool:
    if not draft.feasible:
        return False
    return draft.cost - space.site_costs(draft.sizes).sum() <= space.budget_left(trimmed(space, draft).sizes)


def _tighten(crew: Crew, space: Space, best: Draft) -> tuple[Space, Draft]:
    """Bisect over the values that the objective is likely to take, then try to get just below the best."""
    levels, limited = _levels(space)

    failed, reached, stride, last_tries = -1.0, _level(space, best), 0.0, 0
    while crew.spent < TIGHTENING and reached > 0 and last_tries < LAST_TRIES:
        between = levels[(levels > failed) & (levels < reached * (1 - 1e-6))]
        last_try = not len(between) and not stride
        limit = between[len(between) // 2] if len(between) else reached * (1 - 1e-6 - stride)
        share = min(PROBE * (2 + last_tries if last_try else 1), TIGHTENING + PROBE - crew.spent)
        tighter = limited(limit)
        found = _optimise(crew, tighter, trimmed(space, best), crew.spent + share, any_will_do=True)
        if found and _succeeds(space, found):
            best, reached, last_tries = found, _level(tighter, found), 0
            stride = 0 if len(between) or space.problem.objective == "sites" else min(0.2, 2 * stride + 0.01)
        elif last_try:
            last_tries += 1
        else:
            failed, stride = max(failed, limit) if len(between) else failed, 0.0
    return limited(reached), trimmed(space, best)


def _level(space: Space, draft: Draft) -> float:
    return evaluate(space.problem, to_plan(space, trimmed(space, draft))).objective


def _levels(space: Space) -> tuple[Values, Callable[[float], Space]]:
    """The likely values of the objective, and the space in which it is limited to one."""
    if space.problem.objective == "sites":
        counts = np.arange(max(space.min_sites, space.required.sum(), 1), space.max_sites + 1, dtype=float)
        return counts, lambda limit: replace(space, max_sites=int(limit))
    problem, sites = space.problem, len(space.required)
    trips = np.where(problem.within_radius, problem.access.measured_in(problem.trip_measure), np.inf)
    if problem.vehicles and problem.travel:
        rides = problem.travel.measured_in(problem.trip_measure)[sites:, :sites].astype(float)
        if problem.trip_measure == "duration":
            rides += np.array([[customer.service_time] for customer in problem.customers])
        trips = np.hstack([trips, rides])
    return np.unique(trips[np.isfinite(trips) & (trips >= trips.min(axis=1).max())]), space.with_max_trip
