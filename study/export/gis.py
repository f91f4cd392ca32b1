"""A result's layers as they are handed over, each with its style."""

from typing import Any

from geo.layers import Layer
from geo.layers.headers import key
from geo.write.features import Features, Shape, with_columns
from study.export.styles import layer_styles
from study.result_layers import ResultLayers

SHAPES: dict[str, Shape] = {  # from the top of the map down
    "sites": "Point",
    "stops": "Point",
    "customers": "Point",
    "routes": "LineString",
    "access": "LineString",
    "coverage": "MultiPolygon",
    "reach": "MultiPolygon",
}
Layers = dict[str, Features]


def gis_layers(result: ResultLayers, customers: Layer, sites: Layer) -> Layers:
    frames, styles = dict(result.items()), layer_styles(result)
    # A driver needs the address and the telephone number beside the stop.
    at_stops = customers.extras.set_axis(customers.ids).loc[result.stops["customer"]]
    frames["stops"] = with_columns(result.stops, at_stops)
    extras = {"sites": sites.extras, "customers": customers.extras, "stops": at_stops}
    own = {name: _last_columns(frames[name], len(table.columns)) for name, table in extras.items()}
    if any(sites.table["name"]):
        frames |= {name: _with_names(frames[name], "site", sites) for name in SHAPES if name != "sites"}
    if any(customers.table["name"]):
        frames["access"] = _with_names(frames["access"], "customer", customers)
    return {
        name: Features(name, frames[name], shape, styles[name], own.get(name, ()))
        for name, shape in SHAPES.items()
    }


def _with_names(frame: Any, column: str, layer: Layer) -> Any:
    """The frame with names beside a column of the layer's ids. A user's own column keeps its header."""
    header = f"{column}_name"
    while key(header) in map(key, frame.columns):
        header += "_planned"
    names = frame[column].map(dict(zip(layer.ids, layer.table["name"], strict=True)))
    frame = frame.copy()
    frame.insert(frame.columns.get_loc(column) + 1, header, names.fillna("").astype(str))
    return frame


def _last_columns(frame: Any, count: int) -> tuple[str, ...]:
    names = frame.columns.drop("geometry")
    return tuple(names[len(names) - count :])
