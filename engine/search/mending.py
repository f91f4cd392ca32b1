"""A draft that is just outside the limits may only need some customers served anew, or more room."""

from dataclasses import replace

import numpy as np

from engine.search.chain import Chain
from engine.search.crew import Crew
from engine.search.draft import Draft, route_cost, routes_of, site_loads
from engine.search.records import Sizes
from engine.search.space import Mask, Space

ATTEMPTS = 8  # inserting overlooks an option now and then, and one more site may not be enough


def mended(crew: Crew, space: Space, draft: Draft) -> Draft:
    """A new chain inserts at prices so high that it breaks no limit that it can keep."""
    latest = draft
    for attempt in range(ATTEMPTS):
        if latest.feasible:
            break
        start = replace(latest, sizes=_roomier(space, latest)) if attempt else latest
        latest = Chain(space, start, crew.seed(), _within_limits(space, start)).best()
        crew.charge(space.customers)
    crew.consider(space, [latest])
    return latest if latest.feasible else draft


def _within_limits(space: Space, draft: Draft) -> Mask:
    """All but the stops of routes that break a limit, and each site's last customers beyond its capacity."""
    kept, capacities = np.ones(space.customers, bool), space.capacities(draft.sizes)
    for site, vehicle, stops in routes_of(draft.visits):
        kept[stops] = route_cost(space, site, vehicle, stops) < np.inf
    for site in np.flatnonzero(site_loads(space, draft.visits) > capacities).tolist():
        served = np.flatnonzero(kept & (draft.visits["site"] == site))
        kept[served] = space.demands[served].cumsum() <= capacities[site]
    return kept


def _roomier(space: Space, draft: Draft) -> Sizes:
    """A size up at the most overfull site, or near it. Whole customers seldom fill a site to the brim."""
    capacities = space.capacities(draft.sizes)
    overflow = site_loads(space, draft.visits) - capacities
    for site in space.similar_sites[overflow.argmax()] if overflow.max() > 0 else ():
        larger = np.where(space.size_capacity[site] > capacities[site], space.size_cost[site], np.inf)
        sizes = draft.sizes.copy()
        sizes[site] = larger.argmin()
        if larger.min() < np.inf and space.admits(sizes):
            return sizes
    return draft.sizes
