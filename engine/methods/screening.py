"""Capshaw's screening (1979, sections 4.4 and 4.5): rank sites by radial distance, and route the best few.

He is given the number of sites. Here it rises from the least possible until more stop paying.
"""

import numpy as np

from engine.methods.allocation import allocate
from engine.methods.construction import route_sites
from engine.methods.draft import Draft
from engine.methods.heuristic import Course, heuristic
from engine.methods.locating import radial_sites
from engine.methods.model import Flags, Model

SHAPES = (1.0, 0.2, 0.4, 0.6, 0.8, 1.2, 1.4, 1.6, 1.8, 2.0)  # plain savings first, in case time runs out
SHORTLIST = 4  # the most that any of his sixty trials needed
PATIENCE = 2  # numbers of sites in a row that bring nothing better


def _steps(course: Course) -> None:
    model, best, idle = course.model, None, 0
    for count in range(model.fewest_sites(), model.most_sites + 1):
        stage = f"Routing the best few choices of {count} site{'s' * (count > 1)}"
        idle += 1
        for opened in _shortlist(course, count):
            draft = course.record(shaped_routes(course, opened), stage)
            if best is None or draft.rank < best.rank or best.rank[0]:
                best, idle = draft, 0
            if course.over:
                return
        if idle == PATIENCE:
            return


def _shortlist(course: Course, count: int) -> list[Flags]:
    """The p-median, then the best sets that differ from it in one site. For one site, that is the ranking."""
    model = course.model
    median = radial_sites(course.run, model, 1 / 4, count)
    others = []
    for leaving in np.flatnonzero(median & ~model.required):
        kept = median & (np.arange(len(median)) != leaving)
        costs = _radial_costs(model, kept)
        costs[median | ~model.usable] = np.inf
        for entering in np.argsort(costs, kind="stable")[: SHORTLIST - 1]:
            if costs[entering] < np.inf:
                others.append((costs[entering], kept | (np.arange(len(median)) == entering)))
    return [median, *(opened for _, opened in sorted(others, key=lambda pair: pair[0])[: SHORTLIST - 1])]


def _radial_costs(model: Model, kept: Flags) -> np.ndarray:
    """The opening and radial cost of these sites with each site in turn; infinite without enough room."""
    nearest = model.prices[:, kept].min(axis=1, initial=np.inf)
    opening = model.size_cost.min(axis=1)
    costs = np.minimum(nearest[:, None], model.prices).sum(axis=0) + opening[kept].sum() + opening
    return np.where(model.capacities[kept].sum() + model.capacities >= model.demands.sum(), costs, np.inf)


def shaped_routes(course: Course, opened: Flags) -> Draft:
    """Savings routes from these sites, each site's under the route shaper that suits it best."""
    model = course.model
    homes, tours = allocate(model, opened, model.capacities), []
    for site in np.flatnonzero(opened).tolist():
        trials: list[Draft] = []
        for shape in SHAPES:
            if not trials or not course.run.over:
                trials.append(Draft(model, opened, homes, route_sites(model, homes, [site], shape)))
        tours.append(min(trials, key=lambda trial: trial.rank).tour)
    return Draft(model, opened, homes, np.concatenate(tours))


screening = heuristic("screening", _steps)
