"""Which area to ask for, and what in it. Nothing else about a study is sent."""

from __future__ import annotations

from math import ceil, cos, floor, radians
from typing import TYPE_CHECKING

from geo.errors import InputError

if TYPE_CHECKING:
    from geo.layers import Layer

Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees

_KM_PER_DEGREE = 111.2
_LEAST_MARGIN = 1.5  # kilometres: routes between points near the edge need the roads beyond them
_MARGIN_SHARE = 0.1
_GRID = 100  # steps in a degree
_ROADS = ('way["highway"]', 'way["route"="ferry"]', 'relation["type"~"^restriction"]')
_SCENERY = (
    'way["natural"~"^(coastline|water|wood|beach)$"]',
    'way["waterway"~"^(river|canal)$"]',
    'way["leisure"~"^(park|garden)$"]',
    'way["railway"="rail"]',
    'node["place"]',
)
_PLACES = ('nw["amenity"]', 'nw["shop"]')
_TOWN = 150  # square kilometres. Beyond that, places would weigh on the server too much.


def area_around(*layers: Layer | None) -> Bounds:
    """The layers' box with a margin, widened to a grid.

    So a small change to the layers needs no new download, and the box gives no customer's place away.
    """
    boxes = [layer.bounds for layer in layers if layer is not None and layer.bounds]
    if not boxes:
        raise InputError(
            "Roads are downloaded around the layers. Add customers or sites with coordinates first."
        )
    wests, souths, easts, norths = zip(*boxes, strict=True)
    west, south, east, north = box = min(wests), min(souths), max(easts), max(norths)
    up = max(_LEAST_MARGIN, _MARGIN_SHARE * max(size(box))) / _KM_PER_DEGREE
    across = up / cos(radians((south + north) / 2))
    return (
        max(floor((west - across) * _GRID) / _GRID, -180),
        max(floor((south - up) * _GRID) / _GRID, -90),
        min(ceil((east + across) * _GRID) / _GRID, 180),
        min(ceil((north + up) * _GRID) / _GRID, 90),
    )


def size(bounds: Bounds) -> tuple[float, float]:
    """Width and height in kilometres."""
    west, south, east, north = bounds
    return (east - west) * _KM_PER_DEGREE * cos(radians((south + north) / 2)), (
        north - south
    ) * _KM_PER_DEGREE


def statements(bounds: Bounds) -> str:
    """Overpass QL for the area's roads and scenery, each with its nodes, which include the barriers."""
    west, south, east, north = bounds
    width, height = size(bounds)
    wanted = (*_ROADS, *_SCENERY, *(_PLACES if width * height <= _TOWN else ()))
    found = "".join(f"{selector}({south:.6f},{west:.6f},{north:.6f},{east:.6f});" for selector in wanted)
    return f"({found});(._;node(w););out;"
