"""Selcuk's greedy heuristic (2002, section 4.1): open every site, then combine, close and shift."""

from dataclasses import replace

import numpy as np

from engine.methods.allocation import allocate
from engine.methods.construction import construct, route_sites
from engine.methods.draft import Draft
from engine.methods.heuristic import Course, heuristic
from engine.methods.model import NOWHERE, Flags
from engine.methods.route_moves import make_best_move
from engine.methods.routes import pack, unpack

Change = tuple[int, float]  # in a draft's rank

REPRICED = 30  # closings in a round; with more sites open, those that saved most when they were last priced


def _steps(course: Course) -> None:
    model = course.model
    draft = _combined(course, construct(model, model.usable))
    course.record(draft, "Combining routes", 0)
    changes: dict[int, Change] = {}
    while draft.opened.sum() > model.least_sites and not course.over:
        best = _best_closing(course, draft, changes, REPRICED) or _best_closing(course, draft, changes, None)
        if best is None:
            break
        draft = course.record(best, "Closing sites", _progress(best))
    if not course.over:
        course.record(_moved(course, draft, draft.opened), "Shifting routes", 1)


def _best_closing(course: Course, draft: Draft, changes: dict[int, Change], most: int | None) -> Draft | None:
    """The best closing that costs nothing, among the `most` promising. The first round prices all."""
    sites = np.flatnonzero(draft.opened & ~course.model.required).tolist()
    best = None
    for site in sorted(sites, key=lambda site: changes.get(site, (0, 0)))[: most if changes else None]:
        if course.run.over:
            break
        trial = _closed(course, draft, site)
        changes[site] = trial.rank[0] - draft.rank[0], trial.rank[1] - draft.rank[1]
        if trial.rank < best.rank if best else trial.rank <= draft.rank:
            best = trial
        course.report("Closing sites", _progress(draft))
    return best


def _closed(course: Course, draft: Draft, site: int) -> Draft:
    """The site's routes leave one by one, each in its best way. Any customers left there are served anew."""
    model, opened = course.model, draft.opened.copy()
    opened[site] = False
    draft = replace(_moved(course, draft, opened, site), opened=opened)
    left = np.flatnonzero(draft.homes == site)
    if not len(left):
        return draft
    arrivals = np.full_like(draft.homes, NOWHERE)
    arrivals[left] = allocate(model, opened, model.capacities - draft.loads, left)
    new_routes = route_sites(model, arrivals, np.unique(arrivals[arrivals != NOWHERE]))
    tour = np.concatenate([draft.tour[draft.bases != site], new_routes])
    return _combined(course, Draft(model, opened, np.where(draft.homes == site, arrivals, draft.homes), tour))


def _combined(course: Course, draft: Draft) -> Draft:
    return _moved(course, draft, bases=np.zeros_like(draft.opened))


def _moved(course: Course, draft: Draft, bases: Flags, closing: int = NOWHERE) -> Draft:
    routes = unpack(draft, course.model.capacities)
    while not course.run.over and make_best_move(course.model.network, routes, bases, closing):
        pass
    return pack(draft, routes)


def _progress(draft: Draft) -> float:
    return 1 - draft.opened.sum() / draft.model.usable.sum()


savings = heuristic("savings", _steps)
