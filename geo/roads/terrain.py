"""What the map shows between two places off the roads. Points are rows of longitude and latitude."""

from functools import cached_property

import numpy as np
import shapely

from geo.roads.arrays import Array, select
from geo.roads.base_map import shapes_of
from geo.roads.earth import METRES_PER_DEGREE
from geo.roads.facts import Outlines, Streets, Tags
from geo.roads.rules import is_motorway

COMPASS = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(16) * np.pi / 8])
_POND = 300 / METRES_PER_DEGREE  # one walks round water that is no wider
_NEAR = 1000 / METRES_PER_DEGREE


class Terrain:
    def __init__(self, scenery: dict[str, Outlines], streets: Streets) -> None:
        self._scenery, self._streets = scenery, streets

    def water_between(self, here: Array, there: Array) -> Array:
        """Whether the sea, a lake or a river parts each pair."""
        return _crossed(self._waters, here, there)

    def anything_between(self, here: Array, there: Array) -> Array:
        """Whether water, a railway, a motorway or a building other than their own parts each pair."""
        lines = _straight(here, there)
        pairs, met = self._buildings.query(lines, predicate="intersects")
        houses = self._buildings.geometries[met]
        own = shapely.intersects_xy(houses, *here[pairs].T) | shapely.intersects_xy(houses, *there[pairs].T)
        return np.isin(np.arange(len(lines)), pairs[~own]) | _crossed(self._barriers, here, there)

    def is_waterbound(self, lon_lat: Array) -> bool:
        """Whether some points lie by the sea, or have water on all sides."""
        coast, centre = shapely.STRtree(self._shapes("coast")), lon_lat.mean(axis=0)
        if len(coast.query(shapely.multipoints(lon_lat), "dwithin", _NEAR)):
            return True
        around = centre + COMPASS * (np.ptp(lon_lat, axis=0).max() + 2 * _NEAR)
        return bool(self.water_between(np.broadcast_to(centre, around.shape), around).all())

    @cached_property
    def _waters(self) -> shapely.STRtree:
        water = self._shapes("water")
        lakes = water[2 * shapely.minimum_bounding_radius(water) > _POND]
        return shapely.STRtree(np.append(self._shapes("coast", "rivers"), shapely.boundary(lakes)))

    @cached_property
    def _barriers(self) -> shapely.STRtree:
        streets = self._streets
        is_barrier = np.array([_is_barrier(tags) for tags in streets.tag_sets])[streets.way_tags]
        starts, positions = select(streets.starts, np.flatnonzero(is_barrier))
        motorways = shapes_of(Outlines(streets.xy[streets.nodes[positions]], starts))
        shores = shapely.boundary(self._shapes("water"))
        return shapely.STRtree(
            np.concatenate([self._shapes("coast", "rivers", "railways"), shores, motorways])
        )

    @cached_property
    def _buildings(self) -> shapely.STRtree:
        return shapely.STRtree(self._shapes("buildings"))

    def _shapes(self, *kinds: str) -> Array:
        return np.concatenate([shapes_of(self._scenery.get(kind)) for kind in kinds])


def _is_barrier(tags: Tags) -> bool:
    """A road on the surface that nobody may cross on foot."""
    return (is_motorway(tags) or tags.get("foot") == "no") and tags.get("tunnel", "no") == "no"


def _straight(here: Array, there: Array) -> Array:
    return shapely.linestrings(np.stack([here, there], axis=1))


def _crossed(tree: shapely.STRtree, here: Array, there: Array) -> Array:
    return np.isin(np.arange(len(here)), tree.query(_straight(here, there), predicate="intersects")[0])
