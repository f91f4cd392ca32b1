"""Ways to combine two drafts: take over the other's routes in one area, or a change made side by side."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.search.draft import Draft, routes_of
from engine.search.layout import Indices
from engine.search.records import CLOSED, NONE, Records
from engine.search.space import Mask, Space


class Cross(NamedTuple):
    draft: Draft  # not costed
    kept: Mask  # the other customers have to be served anew
    seam: Mask  # where the two parents' routes meet


def crossed(
    space: Space, base: Draft, donor: Draft, wanted: int, random: np.random.Generator
) -> Cross | None:
    """The base with about `wanted` customers served as in the donor, or None if that makes nothing new.

    Where the parents open different sites, whole sites are taken over with their routes.
    """
    ours, theirs, sizes = _route_labels(base.visits), _route_labels(donor.visits), base.sizes.copy()
    our_sites, their_sites = base.visits["site"] + 1, donor.visits["site"] + 1
    disputed = np.append(False, base.sizes != donor.sizes)
    by_site = disputed.any() and random.random() < 0.7
    if by_site:
        differing = disputed[our_sites] | disputed[their_sites]
    else:
        differing = (~_same_company(ours, theirs) | (our_sites != their_sites)) & ~disputed[their_sites]
    if not differing.any():
        return None
    seed = int(random.choice(np.flatnonzero(differing)))
    taken = _area(our_sites, their_sites, seed, wanted) if by_site else _area(ours, theirs, seed, wanted)
    if by_site:
        given_up = np.isin(np.arange(len(sizes)) + 1, our_sites[_share(our_sites, taken) > 0.5])
        adopted = given_up | np.isin(np.arange(len(sizes)) + 1, their_sites[taken])
        sizes[adopted] = donor.sizes[adopted]
        if not (space.admits(sizes) and space.has_room(sizes)):
            return None
    share = _share(ours, taken)
    kept = taken | ((share <= 0.5) & np.append(True, sizes != CLOSED)[our_sites])
    visits = _without(base.visits, taken)
    visits[taken] = donor.visits[taken]
    seam = ~kept | (taken & (share <= 0.5))
    return Cross(replace(base, sizes=sizes, visits=visits), kept, seam if seam.any() else taken)


def grafted(parent: Draft, child: Draft, sibling: Draft) -> Draft | None:
    """The sibling with the child's changes too, not costed; or None if both changed the same route."""
    labels = _route_labels(parent.visits)
    changed = np.isin(labels, labels[child.visits != parent.visits])
    same_sites = (child.sizes == parent.sizes).all() and (sibling.sizes == parent.sizes).all()
    if not same_sites or (sibling.visits[changed] != parent.visits[changed]).any():
        return None
    return replace(sibling, visits=np.where(changed, child.visits, sibling.visits))


def _route_labels(visits: Records) -> Indices:
    """For each customer, the last stop of their route, or themselves if they are on none."""
    labels = np.where(visits["next"] == NONE, np.arange(len(visits)), visits["next"])
    while ((onward := labels[labels]) != labels).any():
        labels = onward
    return labels


def _share(groups: Indices, taken: Mask) -> np.ndarray:
    """For each customer, the share of their group that is taken."""
    return np.bincount(groups, taken)[groups] / np.bincount(groups)[groups]


def _same_company(ours: Indices, theirs: Indices) -> Mask:
    _, pair, shared = np.unique(ours * len(ours) + theirs, return_inverse=True, return_counts=True)
    return (shared[pair] == np.bincount(ours)[ours]) & (shared[pair] == np.bincount(theirs)[theirs])


def _area(ours: Indices, theirs: Indices, seed: int, wanted: int) -> Mask:
    """Grow an area from their groups, each time by the one that best closes the seam with ours."""
    taken = theirs == theirs[seed]
    best, shortest = taken, len(ours) + 1
    while True:
        share = _share(ours, taken)
        seam = ((share > 0.5) != taken).sum()
        if seam < shortest and (2 * taken.sum() >= wanted or not seam):
            best, shortest = taken, seam
        if taken.sum() >= wanted or not seam:
            return best
        pull = np.bincount(theirs, np.where(taken, 0, share)) / np.maximum(np.bincount(theirs), 1)
        taken = taken | (theirs == pull.argmax())


def _without(visits: Records, taken: Mask) -> Records:
    """The visits with each route closed up over its taken stops."""
    result, gone = visits.copy(), taken.tolist()
    for _, _, stops in routes_of(visits):
        rest = [stop for stop in stops if not gone[stop]]
        if 0 < len(rest) < len(stops):
            result["next"][rest] = [*rest[1:], NONE]
            result["first"][rest[0]] = True
    return result
