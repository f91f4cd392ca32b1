"""GPX 1.1, for satnavs and phones."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import shapely

from geo.write.markup import add, document

_CREATOR = "Depotwise"


class Waypoint(NamedTuple):
    name: str
    description: str
    point: Any  # in longitude and latitude


class Trip(NamedTuple):
    name: str
    stops: Sequence[Waypoint]
    line: Any  # the way along the roads, if known


def gpx_bytes(title: str, waypoints: Sequence[Waypoint], trips: Sequence[Trip], credit: str = "") -> bytes:
    """Waypoints, then each trip's stops as a route, then its road as a track: the order that GPX requires."""
    root = Element("gpx", creator=_CREATOR, version="1.1", xmlns="http://www.topografix.com/GPX/1/1")
    add(root, "metadata", name=title, desc=credit)
    for waypoint in waypoints:
        _add_waypoint(root, "wpt", waypoint)
    for trip in trips:
        route = add(root, "rte", name=trip.name)
        for stop in trip.stops:
            _add_waypoint(route, "rtept", stop)
    for trip in (trip for trip in trips if trip.line is not None):
        track = add(root, "trk", name=trip.name)
        for part in shapely.get_parts(trip.line):
            segment = add(track, "trkseg")
            for lon, lat in shapely.get_coordinates(part).tolist():
                _place(add(segment, "trkpt"), lon, lat)
    return document(root)


def is_ours(path: Path) -> bool:
    """Whether `gpx_bytes` wrote this file."""
    with path.open("rb") as file:
        return f'<gpx creator="{_CREATOR}"'.encode() in file.read(200)


def _add_waypoint(parent: Element, tag: str, waypoint: Waypoint) -> None:
    _place(
        add(parent, tag, name=waypoint.name, desc=waypoint.description), waypoint.point.x, waypoint.point.y
    )


def _place(element: Element, lon: float, lat: float) -> None:
    lon = -180 if round(lon, 7) == 180 else lon  # GPX's longitudes end just short of 180
    element.attrib |= {"lat": f"{lat:.7f}", "lon": f"{lon:.7f}"}
