"""Noticing from the roads that a layer has latitude and longitude the wrong way round."""

from dataclasses import replace

import numpy as np

from geo.layers.layer import WGS84, Layer
from geo.layers.projection import is_plane

Bounds = tuple[float, float, float, float]
_MARGIN = 0.05  # degrees: a few kilometres


def looks_swapped(layer: Layer, bounds: Bounds) -> bool:
    """Whether most points lie outside these bounds (west, south, east, north), and inside once swapped."""
    if not layer.has_coordinates:
        return False
    return _share_inside(layer, bounds) < 0.25 and _share_inside(swapped(layer), bounds) >= 0.5


def swapped(layer: Layer) -> Layer:
    """The layer as if its file's x and y had been read the other way round."""
    lon, lat = layer.table["lon"].tolist(), layer.table["lat"].tolist()
    if is_plane(layer.crs):
        from pyproj import Transformer

        projection = Transformer.from_crs(WGS84, layer.crs, always_xy=True)
        x, y = projection.transform(lon, lat)
        lat, lon = projection.transform(y, x, direction="INVERSE")
    table = layer.table.assign(lon=lat, lat=lon)
    return replace(layer, table=table, notes=(*layer.notes, "The file's x and y were swapped."))


def _share_inside(layer: Layer, bounds: Bounds) -> float:
    points = layer.table[["lon", "lat"]].to_numpy()
    inside = (points >= np.subtract(bounds[:2], _MARGIN)) & (points <= np.add(bounds[2:], _MARGIN))
    return float(inside.all(axis=1).mean())
