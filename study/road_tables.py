"""A study's tables on a map: along its roads, or as the crow flies."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from engine.problem import Distances, Measure
from engine.result import Obstacle
from geo.layers import Layer
from geo.progress import Progress
from geo.roads.arrays import Array
from geo.roads.earth import straight_table
from study.model import quantity
from study.study import Study
from study.tables import Trips
from study.wording import counted, some

if TYPE_CHECKING:
    from geo.roads import Mode, Network, Snapped

Leg = tuple[int, int]  # from one point to another; the sites come first, and then the customers


@dataclass(frozen=True, eq=False)
class Way:
    """How a table was measured, so that the same trips can be drawn."""

    network: Network
    by: Measure
    points: Snapped  # the sites, then the customers
    off_road: dict[str, Obstacle]  # by customer
    _courses: dict[Leg, Array] = field(default_factory=dict)

    def courses(self, legs: list[Leg]) -> list[Array]:
        """They are kept, as the plans of one search share most of their legs."""
        if new := [leg for leg in dict.fromkeys(legs) if leg not in self._courses]:
            origins, destinations = (self.points[rows] for rows in np.transpose(new))
            self._courses.update(zip(new, self.network.paths(origins, destinations, self.by), strict=True))
        return [self._courses[leg] for leg in legs]


def map_travel(study: Study, progress: Progress) -> Trips:
    """Vehicles' trips between all points, from kerb to kerb."""
    if study.roads is None:
        metres = straight_table(all_places(study), all_places(study), progress)
        return Trips(_at_speed(metres, study.settings.straight_speed / 3.6))
    way = _way(study, "drive", "duration" if study.settings.route_by == "fastest" else "distance", progress)
    tables = way.network.matrix(way.points, way.points, way.by, progress, study.settings.threads)
    return Trips(Distances(*tables), notes=_notes(study, way), way=way)


def map_access(study: Study, by_time: bool, progress: Progress) -> Trips:
    """Customers' own trips to the sites. A walk runs from door to door."""
    settings, (customers, sites) = study.settings, map(places, study.layers())
    if study.roads is None or settings.access == "straight":
        return Trips(_at_speed(straight_table(customers, sites, progress), access_speed(study)))
    mode: Mode = "walk" if settings.access == "walk" else "drive"
    way = _way(study, mode, "duration" if by_time else "distance", progress)
    origins, destinations = way.points[len(sites) :], way.points[: len(sites)]
    metres, seconds = way.network.matrix(origins, destinations, way.by, progress, settings.threads)
    if settings.access == "drive":
        return Trips(Distances(metres, seconds), notes=_notes(study, way), way=way)
    metres += origins.gap[:, None] + destinations.gap
    metres[(customers[:, None] == sites).all(axis=2)] = 0  # one door, so no walk to the road and back
    return Trips(_at_speed(metres, access_speed(study)), notes=_notes(study, way), way=way)


def access_speed(study: Study) -> float:
    """Customers' metres per second, unless they drive on roads."""
    settings = study.settings
    return (settings.straight_speed if settings.access == "drive" else settings.walking_speed) / 3.6


def places(layer: Layer) -> Array:
    return layer.table[["lon", "lat"]].to_numpy(dtype=float)


def all_places(study: Study) -> Array:
    """Of the sites, then the customers."""
    customers, sites = study.layers()
    return np.vstack([places(sites), places(customers)])


def _at_speed(metres: Array, speed: float) -> Distances:
    return Distances(metres, metres / speed)


def _way(study: Study, mode: Mode, by: Measure, progress: Progress) -> Way:
    limit, (customers, sites) = quantity(study, "snap_limit"), study.layers()
    assert study.roads is not None and limit is not None
    network = study.roads.network(mode, progress)
    progress("Placing the points on the roads", None)
    points = network.snap(all_places(study), limit.value)
    own = points[len(sites) :]
    cure = f"Check its coordinates, add roads that reach it, or raise the snap limit of {limit}."
    off_road = {
        customer: Obstacle(f"It is {_length(gap)} from the nearest road.", cure, customer)
        for customer, gap, on_road in zip(customers.ids, own.gap.tolist(), own.on_road, strict=True)
        if not on_road
    }
    return Way(network, by, points, off_road)


def _notes(study: Study, way: Way) -> tuple[str, ...]:
    assert study.roads is not None
    sites, notes = study.layers()[1].ids, list(study.roads.notes)
    far_sites = [site for site, on_road in zip(sites, way.points.on_road, strict=False) if not on_road]
    road, verb = ("road for vehicles", "driven") if way.network.mode == "drive" else ("footway", "walked")
    for noun, far in (("site", far_sites), ("customer", list(way.off_road))):
        if far:
            notes.append(
                f"Nothing is {verb} to or from {counted(len(far), noun)} over {study.settings.snap_limit} "
                f"from any {road} (the snap limit): {some(far)}."
            )
    if not study.roads.covers(all_places(study)):
        notes.append(
            f"Some points lie outside the part of {study.roads.name} that was read. Load the roads again."
        )
    return tuple(notes)


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"
