"""Tordecilla and others' biased-randomised iterated local search with sizes (2022, section 4).

The first phase draws sites and sizes at random, and builds a quick plan for each draw. The second keeps the
sites and sizes of the best few, and again and again reallocates some customers and routes their sites anew.
"""

from dataclasses import dataclass

import numpy as np

from engine.methods.allocation import allocate
from engine.methods.bias import biased
from engine.methods.construction import route_sites
from engine.methods.draft import Draft
from engine.methods.heuristic import Course, heuristic
from engine.methods.local_search import improve
from engine.methods.model import NOWHERE, Flags, Indices, Values

DRAWS, PERTURBATIONS = 5_000, 350  # the paper's, the latter for each of the best few
ALLOCATION_GREED, ROUTING_GREED = (0.05, 0.8), (0.07, 0.23)
BEST_FEW = 6
FULL_EFFORT = 200  # customers, above which the number of iterations falls in proportion
MOST_MOVED = 0.1  # of the customers, in one perturbation


@dataclass(frozen=True)
class _Base:
    draft: Draft
    capacities: Values  # of the sizes that were drawn


def _steps(course: Course) -> None:
    second_phase = BEST_FEW * PERTURBATIONS
    usual = (DRAWS + second_phase) * min(1, FULL_EFFORT / len(course.model.demands))
    pace = _Pace(course, min(usual, course.run.effort.iterations or usual))
    split = DRAWS / (DRAWS + second_phase)
    bases = _best_draws(course, pace, split)
    for number, base in enumerate(bases, start=1):
        _iterate(course, pace, base, split + (1 - split) * number / len(bases))


@dataclass(frozen=True)
class _Pace:
    course: Course
    iterations: float

    @property
    def spent(self) -> float:
        """The share of the iterations or of the time that is gone, whichever is more."""
        run = self.course.run
        timed = run.seconds / (run.effort.time_limit or np.inf)
        return 1.0 if run.over else min(1.0, max(run.iterations / self.iterations, timed))


def _best_draws(course: Course, pace: _Pace, until: float) -> list[_Base]:
    """The number of sites starts at the least possible, and then keeps within one of the best plan's."""
    model, random, fewest = course.model, course.random, course.model.fewest_sites()
    found: dict[bytes, _Base] = {}
    leader = None
    while leader is None or pace.spent < until:
        count = fewest if leader is None else max(fewest, leader.opened.sum() + random.integers(-1, 2))
        opened = model.enough_sites(random.permutation(len(model.usable)), count)
        capacities = _draw_sizes(course, opened)
        homes = allocate(model, opened, capacities, reorder=biased(random, random.uniform(*ALLOCATION_GREED)))
        draft = _routed(course, Draft(model, opened, homes, homes[:0]), np.flatnonzero(opened), capacities)
        course.record(draft, "Drawing sites and sizes", pace.spent)
        key = capacities.tobytes() + opened.tobytes()
        if key not in found or draft.rank < found[key].draft.rank:
            found[key] = _Base(draft, capacities)
        if leader is None or draft.rank < leader.rank:
            leader = draft
    return sorted(found.values(), key=lambda base: base.draft.rank)[:BEST_FEW]


def _draw_sizes(course: Course, opened: Flags) -> Values:
    """In random order, each site takes a random size among those that leave enough room in all."""
    model, capacities = course.model, np.where(opened, course.model.capacities, 0)
    for site in course.random.permutation(np.flatnonzero(opened)):
        capacities[site] = 0
        sizes = model.size_capacity[site]
        needed = np.clip(model.demands.sum() - capacities.sum(), 0, model.capacities[site])
        capacities[site] = course.random.choice(sizes[sizes >= needed])
    return capacities


def _iterate(course: Course, pace: _Pace, base: _Base, until: float) -> None:
    """The demon accepts a worse plan if it loses no more than the last improvement gained."""
    draft, credit = base.draft, 0.0
    while pace.spent < until:
        trial = course.record(
            _perturbed(course, draft, base.capacities), "Improving the best draws", pace.spent
        )
        if trial.rank <= (draft.rank[0], draft.rank[1] + credit):
            draft, credit = trial, max(0.0, draft.rank[1] - trial.rank[1])


def _perturbed(course: Course, draft: Draft, capacities: Values) -> Draft:
    """Send a few customers to another site that has room, and route the sites concerned anew."""
    model, random, homes = course.model, course.random, draft.homes.copy()
    everyone = np.arange(len(homes))
    chosen = random.choice(everyone, random.integers(1, 2 + int(MOST_MOVED * len(homes))), replace=False)
    # The local search can leave a customer at a site from which savings could not start a route to them.
    moved = np.union1d(chosen, everyone[(homes == NOWHERE) | ~model.reaches[everyone, homes]])
    homes[moved] = NOWHERE
    room = capacities - Draft(model, draft.opened, homes, draft.tour).loads
    homes[moved] = allocate(model, draft.opened, room, moved, random.permutation)
    sites = np.setdiff1d(np.union1d(draft.homes[moved], homes[moved]), NOWHERE)
    kept = Draft(model, draft.opened, homes, draft.tour[~np.isin(draft.bases, sites)])
    return _routed(course, kept, sites, capacities)


def _routed(course: Course, draft: Draft, sites: Indices, capacities: Values) -> Draft:
    """Add biased savings routes for these sites, and apply the local search."""
    reorder = biased(course.random, course.random.uniform(*ROUTING_GREED))
    tour = np.concatenate([draft.tour, route_sites(course.model, draft.homes, sites, reorder=reorder)])
    return improve(Draft(course.model, draft.opened, draft.homes, tour), capacities, lambda: course.run.over)


br_ils = heuristic("br-ils", _steps)
