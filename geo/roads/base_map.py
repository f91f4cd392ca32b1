"""A quiet map from the roads' own source, as arrays of shapes in longitude and latitude."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geo.roads.arrays import Array, owners_of
from geo.roads.earth import to_degrees
from geo.roads.facts import Label, Outlines, Tags
from geo.roads.kinds import STREET_CLASSES
from geo.roads.rules import PATHS
from geo.roads.sea import sea_within

if TYPE_CHECKING:
    from geo.roads.roads import Roads

_CLASSES = {"motorway": "motorway", "trunk": "motorway", "service": "service", "track": "service"}
_CLASSES |= dict.fromkeys(("primary", "secondary", "tertiary"), "main") | dict.fromkeys(PATHS, "path")
_CLASSES |= {"pedestrian": "service"}


@dataclass(frozen=True, eq=False)
class BaseMap:
    streets: dict[str, Array]  # by each of STREET_CLASSES
    names: dict[str, Array]  # of those streets
    sea: Array
    water: Array
    parks: Array
    buildings: Array
    rivers: Array
    railways: Array
    labels: tuple[Label, ...]


def draw_base_map(roads: Roads) -> BaseMap:
    streets = roads.streets
    lines = shapes_of(Outlines(streets.xy[streets.nodes], streets.starts))
    names = np.array(streets.names, object)
    classes = np.array([_street_class(tags) for tags in streets.tag_sets])[streets.way_tags]
    kinds = ("water", "parks", "buildings", "rivers", "railways")
    return BaseMap(
        {name: lines[classes == name] for name in STREET_CLASSES},
        {name: names[classes == name] for name in STREET_CLASSES},
        sea_within(roads.bounds, shapes_of(roads.scenery.get("coast")), streets.lon_lat),
        **{kind: shapes_of(roads.scenery.get(kind)) for kind in kinds},
        labels=roads.labels,
    )


def _street_class(tags: Tags) -> str:
    """Or nothing, for what a map leaves out: ferries, ways indoors, and paths under the ground."""
    highway = tags.get("highway", "").removesuffix("_link")
    found = _CLASSES.get(highway, "street")
    hidden = tags.get("tunnel") == "yes" and found in ("path", "service")
    return "" if hidden or highway in ("", "corridor", "elevator") else found


def shapes_of(outlines: Outlines | None) -> Array:
    if outlines is None or not len(outlines.xy):
        return np.empty(0, dtype=object)
    lon_lat, owners = to_degrees(outlines.xy), owners_of(outlines.starts)
    if outlines.polygons is None:
        return shapely.linestrings(lon_lat, indices=owners)
    return shapely.polygons(
        shapely.linearrings(lon_lat, indices=owners), indices=owners_of(outlines.polygons)
    )
