"""The lines and areas of a plan, in longitude and latitude. What has no place on a map is None, or absent."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from math import inf

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from engine.problem import Site
from geo.roads.arrays import Array
from geo.roads.earth import circle, metres_between, without_repeats
from study.outcome import Outcome
from study.road_tables import Way, all_places, places
from study.study import Benchmark
from study.travel import access_speed


def straight_lines(ends: Sequence[tuple[Point | None, Point | None]]) -> list[LineString | None]:
    return shapely.shortest_line(*np.array(ends, dtype=object).reshape(-1, 2).T).tolist()


def routes(outcome: Outcome) -> list[LineString | None]:
    """Each route of the plan: along the very roads that were costed, or else straight from stop to stop."""
    customers, sites = outcome.study.layers()
    site_rows = {site: row for row, site in enumerate(sites.ids)}
    customer_rows = {customer: row for row, customer in enumerate(customers.ids, len(sites))}
    tours = [
        [site_rows[route.site], *(customer_rows[stop] for stop in route.stops), site_rows[route.site]]
        for route in (outcome.evaluation.routes if outcome.evaluation else ())
    ]
    travel = outcome.prepared.tables.travel
    if not (travel and travel.way):
        points = all_places(outcome.study)
        return [_line(points[tour]) for tour in tours]
    courses = iter(travel.way.courses([leg for tour in tours for leg in pairwise(tour)]))
    return [_line(np.vstack(list(islice(courses, len(tour) - 1)))) for tour in tours]


def coverage(outcome: Outcome) -> dict[str, Polygon]:
    """A circle round each open site that has a radius. For a time on wheels, it holds all in reach."""
    study, way, centres = outcome.study, _access_way(outcome), places(outcome.prepared.sites)
    circles, detour = {}, 1 if way else study.settings.detour
    for row, site in _covering_sites(outcome):
        if isinstance(study.travel, Benchmark):
            metres = site.radius * study.travel.scale
        elif not study.on_map:  # the table's unit is unknown
            continue
        elif site.radius_measure == "distance":
            metres = site.radius / detour
        elif way is None or way.network.mode == "walk":
            metres = site.radius * access_speed(study) / detour
        elif area := _reach(outcome, way, row, site):
            metres = metres_between(shapely.get_coordinates(area), centres[row]).max()
        else:
            continue
        circles[site.id] = Polygon(circle(centres[row], metres))
    return circles


def reach(outcome: Outcome) -> dict[str, Polygon]:
    """For each open site, the area that is within its radius along the roads."""
    if (way := _access_way(outcome)) is None:
        return {}
    areas = {site.id: _reach(outcome, way, row, site) for row, site in _covering_sites(outcome)}
    return {site: area for site, area in areas.items() if area}


def _reach(outcome: Outcome, way: Way, row: int, site: Site) -> Polygon | None:
    place, access = way.points[[row]], outcome.prepared.tables.access
    walking = way.network.mode == "walk"
    if access is None or not (walking or place.on_road[0]):
        return None
    in_reach = access.distances.measured_in(site.radius_measure)[:, row] <= site.radius
    doors = np.vstack([places(outcome.prepared.sites)[row], places(outcome.prepared.customers)[in_reach]])
    if not walking:
        return way.network.reach(place, site.radius, site.radius_measure, doors)
    metres = site.radius * (1 if site.radius_measure == "distance" else access_speed(outcome.study))
    return way.network.reach(place, metres - place.gap[0], "distance", doors)


def _covering_sites(outcome: Outcome) -> Iterator[tuple[int, Site]]:
    problem = outcome.problem
    for opened in outcome.evaluation.sites if outcome.evaluation else ():
        row = problem.site_index[opened.id]
        if 0 < problem.sites[row].radius < inf:
            yield row, problem.sites[row]


def _access_way(outcome: Outcome) -> Way | None:
    access = outcome.prepared.tables.access
    return access.way if access else None


def _line(points: Array) -> LineString | None:
    if not len(points) or not np.isfinite(points).all():
        return None
    points = without_repeats(points)
    return LineString(points if len(points) > 1 else points[[0, 0]])
