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


def _steps(course: Course) -> None:
    model = course.model
    draft = _combined(course, construct(model, model.usable))
    course.record(draft, "Combining routes", 0)
    while draft.opened.sum() > model.least_sites and not course.over:
        best = _best_closing(course, draft)
        if best is None or best.rank > draft.rank:
            break
        draft = course.record(best, "Closing sites", _progress(best))
    course.record(_moved(course, draft, draft.opened), "Shifting routes", 1)


def _best_closing(course: Course, draft: Draft) -> Draft | None:
    trials = []
    for site in np.flatnonzero(draft.opened & ~course.model.required):
        if course.run.over:
            break
        trials.append(_closed(course, draft, int(site)))
        course.report("Closing sites", _progress(draft))
    return min(trials, key=lambda trial: trial.rank, default=None)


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
