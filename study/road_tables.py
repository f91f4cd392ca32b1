"""A study's tables on a map: along its roads, or as the crow flies."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from engine.problem import Distances, Measure
from engine.result import Obstacle
from geo.layers import Layer
from geo.progress import Progress
from geo.roads.arrays import Array
from geo.roads.earth import straight_table
from geo.roads.profiles import Profile
from study.model import quantity
from study.road_causes import Causes
from study.road_notes import road_notes
from study.study import Study
from study.tables import Trips
from study.travel import access_profile, access_speed, straight_speed, vehicle_profile

if TYPE_CHECKING:
    from geo.roads import Network, Snapped

Leg = tuple[int, int]  # from one point to another; the sites come first, and then the customers


@dataclass(frozen=True, eq=False)
class Way:
    """How a table was measured, so that the same trips can be drawn."""

    network: Network
    by: Measure
    points: Snapped  # the sites, then the customers
    cut_off: dict[str, Obstacle]  # the customers with no way to any site
    straight: Array | None = None  # whether each customer walks straight to each site, off the roads
    _courses: dict[Leg, Array] = field(default_factory=dict)

    def courses(self, legs: list[Leg]) -> list[Array]:
        """They are kept, as the plans of one search share most of their legs."""
        self._courses.update((leg, self.points.doors[list(leg)]) for leg in legs if self._is_straight(*leg))
        if new := [leg for leg in dict.fromkeys(legs) if leg not in self._courses]:
            origins, destinations = (self.points[rows] for rows in np.transpose(new))
            self._courses.update(zip(new, self.network.paths(origins, destinations, self.by), strict=True))
        return [self._courses[leg] for leg in legs]

    def _is_straight(self, start: int, site: int) -> bool:
        return self.straight is not None and self.straight[start - self.straight.shape[1], site]


def map_travel(study: Study, progress: Progress) -> Trips:
    """Vehicles' trips between all points, from kerb to kerb."""
    settings = study.settings
    if study.roads is None:
        return _straight(study, all_places(study), all_places(study), straight_speed(study), progress)
    by: Measure = "duration" if settings.route_by == "fastest" else "distance"
    way, notes = _way(study, vehicle_profile(study), by, progress)
    tables = way.network.matrix(way.points, way.points, by, progress, settings.threads)
    return Trips(Distances(*tables), notes=notes, way=way)


def map_access(study: Study, by_time: bool, progress: Progress) -> Trips:
    """Customers' own trips to the sites. On foot or by bike they run from door to door."""
    settings, (customers, sites) = study.settings, map(places, study.layers())
    if study.roads is None or settings.access == "straight":
        return _straight(study, customers, sites, access_speed(study), progress)
    way, notes = _way(study, access_profile(study), "duration" if by_time else "distance", progress)
    origins, destinations = way.points[len(sites) :], way.points[: len(sites)]
    metres, seconds = way.network.matrix(origins, destinations, way.by, progress, settings.threads)
    if settings.access == "drive":
        return Trips(Distances(metres, seconds), notes=notes, way=way)
    return replace(_door_to_door(study, way, Distances(metres, seconds)), notes=notes)


def places(layer: Layer) -> Array:
    return layer.table[["lon", "lat"]].to_numpy(dtype=float)


def all_places(study: Study) -> Array:
    """Of the sites, then the customers."""
    customers, sites = study.layers()
    return np.vstack([places(sites), places(customers)])


def _straight(study: Study, origins: Array, destinations: Array, speed: float, progress: Progress) -> Trips:
    metres = straight_table(origins, destinations, progress)
    metres *= study.settings.detour
    return Trips(Distances(metres, metres / speed))


def _way(study: Study, profile: Profile, by: Measure, progress: Progress) -> tuple[Way, tuple[str, ...]]:
    assert study.roads is not None
    network, limit = study.roads.network(profile, progress), _snap_limit(study)
    progress("Placing the points on the roads", None)
    points = network.snap(all_places(study), limit, sites=len(study.layers()[1]))
    cut_off = Causes(study, network, points, limit, progress).by_customer()
    return Way(network, by, points, cut_off), tuple(road_notes(study, network, points, limit, progress))


def _door_to_door(study: Study, way: Way, by_road: Distances) -> Trips:
    """Add the stretches off the road, on foot, to the trips from kerb to kerb."""
    from geo.roads.doors import straight_walks

    (customers, sites), pace = study.layers(), study.settings.walking_speed / 3.6
    origins, destinations = way.points[len(sites) :], way.points[: len(sites)]
    walks = straight_walks(way.network, origins, destinations, by_road.distance, _snap_limit(study))
    gaps = (origins.gap[:, None] + destinations.gap).astype(np.float32)
    straight = walks < by_road.distance + gaps
    metres = np.where(straight, walks, by_road.distance + gaps)
    on_foot = straight | (way.network.mode == "walk" and not study.settings.ferries)
    seconds = np.where(on_foot, metres / pace, by_road.duration + gaps / pace)
    neighbours = set(np.compress(straight.any(axis=1), customers.ids).tolist())
    cut_off = {customer: why for customer, why in way.cut_off.items() if customer not in neighbours}
    return Trips(Distances(metres, seconds), way=replace(way, cut_off=cut_off, straight=straight))


def _snap_limit(study: Study) -> float:
    limit = quantity(study, "snap_limit")
    assert limit is not None
    return limit.value
