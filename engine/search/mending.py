"""When time runs out on a draft that is just outside the limits, serving a few customers anew may do."""

import numpy as np

from engine.search.chain import Chain
from engine.search.crew import Crew
from engine.search.draft import Draft, route_cost, routes_of, site_loads
from engine.search.space import Mask, Space

ATTEMPTS = 4  # since inserting overlooks an option now and then


def mended(crew: Crew, space: Space, draft: Draft) -> Draft:
    """A new chain inserts at prices so high that it breaks no limit that it can keep."""
    for _ in range(ATTEMPTS):
        if not draft.feasible:
            anew = Chain(space, draft, crew.seed(), _within_limits(space, draft)).best()
            draft = min(draft, anew, key=lambda draft: draft.rank)
    return draft


def _within_limits(space: Space, draft: Draft) -> Mask:
    """All but the stops of routes that break a limit, and each site's last customers beyond its capacity."""
    kept, capacities = np.ones(space.customers, bool), space.capacities(draft.sizes)
    for site, vehicle, stops in routes_of(draft.visits):
        kept[stops] = route_cost(space, site, vehicle, stops) < np.inf
    for site in np.flatnonzero(site_loads(space, draft.visits) > capacities).tolist():
        served = np.flatnonzero(kept & (draft.visits["site"] == site))
        kept[served] = space.demands[served].cumsum() <= capacities[site]
    return kept
