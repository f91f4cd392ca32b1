"""Which area to ask for, and what in it. Nothing else about a study is sent."""

from __future__ import annotations

from math import ceil, cos, floor, prod, radians
from typing import TYPE_CHECKING

from geo.errors import InputError

if TYPE_CHECKING:
    from geo.layers import Layer

Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees

_KM_PER_DEGREE = 111.2
_LEAST_MARGIN = 1.5  # kilometres: routes between points near the edge need the roads beyond them
_MARGIN_SHARE = 0.1
_GRID = 100  # steps in a degree
_ALWAYS = (
    'way["highway"]',
    'way["route"="ferry"]',
    'relation["type"~"^restriction"]',
    'node["place"]',
    'nwr["highway"="bus_stop"]',
    'nwr["railway"~"^(station|halt|tram_stop)$"]',
)
_DETAILS = ("building", "addr:housenumber")
_TOWN = 60  # square kilometres. Beyond that, the details would weigh on the server too much.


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
    narrowing = cos(radians((south + north) / 2))
    return (east - west) * _KM_PER_DEGREE * narrowing, (north - south) * _KM_PER_DEGREE


def keys_left_out(bounds: Bounds) -> tuple[str, ...]:
    """What is not asked for. Shops bring a few of these tags along, which must not pass for all of them."""
    return _DETAILS if prod(size(bounds)) > _TOWN else ()


def statements(bounds: Bounds) -> str:
    """Overpass QL for all that is read from an extract. The ways' nodes bring signals, signs and barriers."""
    from geo.roads.kinds import PLACE_KEYS
    from geo.roads.osm.tags import AREAS, LINES

    scenery = [pair for kind in (AREAS | LINES).values() for pair in kind.items()]
    wanted = (
        *_ALWAYS,
        *(f'nwr["{key}"]' for key in (*PLACE_KEYS, *_DETAILS) if key not in keys_left_out(bounds)),
        *(f'wr["{key}"~"^({values.replace(" ", "|")})$"]' for key, values in scenery),
    )
    west, south, east, north = bounds
    box = f"({south:.6f},{west:.6f},{north:.6f},{east:.6f})"
    found = "".join(f"{selector}{box};" for selector in wanted)
    return f"({found});(._;way(r){box};);(._;node(w););out qt;"
