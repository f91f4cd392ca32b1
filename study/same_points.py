"""Which ids name the same points in two studies. Numbered layers all begin with S1 or C1."""

from dataclasses import replace

import numpy as np

from engine.plan import Plan
from geo.layers import Layer
from study.study import Study

_DEGREES = 1e-5  # about a metre


def same_points(old: Layer | None, new: Layer | None) -> set[str]:
    """The ids of the points that lie where they did, or are among a few of one layer that were moved."""
    if old is None or new is None:
        return set()
    if old is new:
        return set(new.ids)
    both = old.table.merge(new.table, on="id", suffixes=("_old", ""))
    before, now = both[["lon_old", "lat_old"]].to_numpy(float), both[["lon", "lat"]].to_numpy(float)
    moved = (np.abs(now - before) > _DEGREES).any(axis=1)  # without coordinates, the id is the place
    edited = old.source == new.source and moved.sum() <= max(1, len(both) / 2)
    return set(both["id"][~moved | (edited & (both["name"] == both["name_old"]).to_numpy())])


def carried_over(plan: Plan, old: Study, new: Study) -> Plan | None:
    """What the plan for one study says about the points of another. None if it has none of its sites."""
    sites, customers = same_points(old.sites, new.sites), same_points(old.customers, new.customers)
    opened = {site: size for site, size in plan.sites.items() if site in sites}
    covered = {one: site for one, site in plan.covered.items() if one in customers and site in sites}
    routes = tuple(
        replace(route, stops=stops)
        for route in plan.routes
        if route.site in sites and (stops := tuple(stop for stop in route.stops if stop in customers))
    )
    return Plan(opened, covered, routes) if opened or not plan.sites else None
