"""A result as GIS layers: the one source for drawing and for exporting."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf, nan
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from engine.evaluate import Evaluation
from geo.errors import InputError
from geo.layers import Layer
from geo.layers.layer import WGS84
from geo.write.features import with_columns
from study import shapes
from study.model import site_radii, stop_times
from study.outcome import Outcome
from study.site_colours import colour_numbers
from study.study import Study

_TRIP = {"distance": float, "duration": float}
_AREA = {"site": str, "colour": int, "radius": float, "radius_measure": str}
_COLUMNS: dict[str, dict[str, Any]] = {
    "sites": {"id": str, "name": str, "status": str, "open": bool, "colour": int, "capacity": float}
    | {"load": float, "cost": float, "vehicles": int, "covered": int, "visited": int}
    | {"radius": float, "radius_measure": str},
    "customers": {"id": str, "name": str, "demand": float, "service": str, "site": str}
    | {"route": "Int64", "stop": "Int64", **_TRIP, "colour": int, "reason": str}
    | {"service_time": float, "probability": float},
    "stops": {"route": int, "stop": int, "customer": str, "name": str, "site": str, "vehicle": str}
    | {"arrival": float, "distance": float, "demand": float, "load": float, "colour": int},
    "routes": {"route": int, "site": str, "vehicle": str, "stops": int, "load": float}
    | {**_TRIP, "cost": float, "colour": int},
    "access": {"customer": str, "site": str, **_TRIP, "colour": int},
    "coverage": _AREA,
    "reach": _AREA,
}
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class ResultLayers:
    """In longitude and latitude, metres and seconds. Unlimited and unknown figures are NaN.

    `colour` numbers the serving site for the palette, or is -1. A point with no place has no geometry.
    """

    sites: gpd.GeoDataFrame  # all of them, in the layer's order; the cost of a closed one is its opening cost
    customers: gpd.GeoDataFrame  # likewise; distance and duration are those of a covered customer's own trip
    stops: gpd.GeoDataFrame  # arrival and distance from the site; load still on board after the stop
    routes: gpd.GeoDataFrame
    access: gpd.GeoDataFrame  # a straight line from each covered customer to the site
    coverage: gpd.GeoDataFrame  # a circle round each open site
    reach: gpd.GeoDataFrame  # what is really within its radius, along the streets
    crs: str | None = WGS84  # the input's
    credit: str = ""
    on_map: bool = True  # else distances and times are in a table's own units
    serves_most: bool = False  # under the coverage objective, being unserved is a result and no fault

    def items(self) -> list[tuple[str, gpd.GeoDataFrame]]:
        return [(name, getattr(self, name)) for name in _COLUMNS]


def result_layers(source: Outcome | Study, reach: bool = True) -> ResultLayers:
    """The layers of a result, or just the points of a study. Reach areas take the longest to find."""
    study = source.study if isinstance(source, Outcome) else source
    rows: dict[str, list[Row]] = {name: [] for name in _COLUMNS}
    sites, customers = _plain_sites(study), _plain_customers(study)
    if isinstance(source, Outcome):
        for obstacle in source.unserved:
            customers[obstacle.customer or ""] |= {"service": "unserved", "reason": obstacle.reason}
        if source.evaluation:
            _open_sites(source.evaluation, sites)
            rows["access"] = list(_access(source.evaluation, sites, customers))
            colours = _route_colours(source.evaluation, sites, customers)
            rows["routes"] = list(_routes(source, source.evaluation, colours))
            rows["stops"] = list(_stops(source, source.evaluation, colours, customers))
            rows["coverage"] = _areas(sites, shapes.coverage(source))
            rows["reach"] = _areas(sites, shapes.reach(source) if reach else {})
    rows |= {"sites": list(sites.values()), "customers": list(customers.values())}
    timed = not isinstance(source, Outcome) or source.prepared.tables.timed
    frames = {name: _frame(rows[name], columns, timed) for name, columns in _COLUMNS.items()}
    layers = [layer for layer in (study.customers, study.sites) if layer is not None]
    frames |= {layer.kind: with_columns(frames[layer.kind], layer.extras) for layer in layers}
    crs = next((layer.crs for layer in layers if layer.crs), None)
    credit, serves_most = study.roads.credit if study.roads else "", study.settings.objective == "coverage"
    return ResultLayers(**frames, crs=crs, credit=credit, on_map=study.on_map, serves_most=serves_most)


def _points(layer: Layer | None, **blank: Any) -> dict[str, Row]:
    if layer is None:
        return {}
    places = layer.table[["lon", "lat"]].to_numpy()
    points = np.where(np.isfinite(places).all(axis=1), shapely.points(places), None)
    # Going through Arrow's text row by row keeps the window's thread waiting.
    pairs = zip(layer.table.astype(object).to_dict("records"), points, strict=True)
    return {row["id"]: row | blank | {"colour": -1, "geometry": point} for row, point in pairs}


def _plain_customers(study: Study) -> dict[str, Row]:
    customers = _points(study.customers, service="unplanned", site="", reason="")
    try:
        times = stop_times(study) if customers else []
    except InputError:  # as for the radii
        times = [nan] * len(customers)
    for customer, time in zip(customers.values(), times, strict=True):
        customer["service_time"] = time
        if study.settings.probability is not None:
            customer["probability"] = study.settings.probability
    return customers


def _plain_sites(study: Study) -> dict[str, Row]:
    sites = _points(study.sites, open=False, load=0.0, vehicles=0, covered=0, visited=0)
    settings = study.settings
    for_all = {
        "cost": settings.site_cost,
        "capacity": inf if settings.uncapacitated else settings.site_capacity,
    }
    try:
        radii = site_radii(study) if sites else []
    except InputError:  # a study that is still being put together is drawn all the same
        radii = [(nan, "distance")] * len(sites)
    for site, (radius, measure) in zip(sites.values(), radii, strict=True):
        site |= {role: value for role, value in for_all.items() if value is not None}
        site |= {"radius": radius, "radius_measure": measure}
    return sites


def _open_sites(evaluation: Evaluation, sites: dict[str, Row]) -> None:
    covered = Counter(cover.site for cover in evaluation.covered)
    visited = Counter(route.site for route in evaluation.routes for _ in route.stops)
    rows = {site: row for row, site in enumerate(sites)}
    opened = [site.id for site in evaluation.sites]
    colours = colour_numbers([rows[site] for site in opened], _lon_lat(sites, opened))
    for colour, site in zip(colours, evaluation.sites, strict=True):
        counts = {"covered": covered[site.id], "visited": visited[site.id]}
        sites[site.id] |= vars(site) | counts | {"open": True, "colour": colour}


def _lon_lat(points: dict[str, Row], ids: Sequence[str]) -> Any:
    return np.reshape([(points[id]["lon"], points[id]["lat"]) for id in ids], (-1, 2))


def _route_colours(evaluation: Evaluation, sites: dict[str, Row], customers: dict[str, Row]) -> list[int]:
    """That of its site. With one site there is nothing to tell apart but the routes, so each gets its own."""
    routes = evaluation.routes
    if len(evaluation.sites) > 1 or len(routes) < 2:
        return [sites[route.site]["colour"] for route in routes]
    middles = np.array([_lon_lat(customers, route.stops).mean(axis=0) for route in routes])
    return colour_numbers(range(len(routes)), middles)


def _access(evaluation: Evaluation, sites: dict[str, Row], customers: dict[str, Row]) -> Iterator[Row]:
    ends = [(customers[cover.customer], sites[cover.site]) for cover in evaluation.covered]
    lines = shapes.straight_lines([(customer["geometry"], site["geometry"]) for customer, site in ends])
    for cover, (customer, site), line in zip(evaluation.covered, ends, lines, strict=True):
        row = vars(cover) | {"colour": site["colour"]}
        customer |= row | {"service": "covered"}
        yield row | {"geometry": line}


def _routes(outcome: Outcome, evaluation: Evaluation, colours: list[int]) -> Iterator[Row]:
    for number, (route, line) in enumerate(zip(evaluation.routes, shapes.routes(outcome), strict=True), 1):
        drawn = {"colour": colours[number - 1], "geometry": line}
        yield vars(route) | drawn | {"route": number, "stops": len(route.stops)}


def _stops(
    outcome: Outcome, evaluation: Evaluation, colours: list[int], customers: dict[str, Row]
) -> Iterator[Row]:
    problem = outcome.problem
    for number, route in enumerate(evaluation.routes, 1):
        assert problem.travel is not None
        here, distance, load = problem.site_index[route.site], 0.0, route.load
        for order, (stop, arrival) in enumerate(zip(route.stops, route.arrivals, strict=True), 1):
            customer, there = customers[stop], len(problem.sites) + problem.customer_index[stop]
            distance += float(problem.travel.distance[here, there])
            here, load = there, max(0.0, round(load - customer["demand"], 9))
            customer |= {"service": "visited", "site": route.site, "route": number, "stop": order}
            customer["colour"] = colours[number - 1]
            figures = {"arrival": arrival, "distance": distance, "load": load}
            yield customer | figures | {"customer": stop, "vehicle": route.vehicle}


def _areas(sites: dict[str, Row], areas: dict[str, Any]) -> list[Row]:
    return [sites[site] | {"site": site, "geometry": area} for site, area in areas.items()]


def _frame(rows: list[Row], columns: dict[str, Any], timed: bool) -> gpd.GeoDataFrame:
    table = pd.DataFrame(
        {name: pd.Series([row.get(name) for row in rows], dtype=kind) for name, kind in columns.items()}
    )
    for name in (name for name, kind in columns.items() if kind is float):
        known = np.isfinite(table[name]) & (timed or name not in ("duration", "arrival"))
        table[name] = table[name].where(known)
    return gpd.GeoDataFrame(table, geometry=gpd.GeoSeries([row["geometry"] for row in rows], crs=WGS84))
