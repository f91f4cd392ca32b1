"""A plan's layers as KML folders."""

from collections.abc import Iterator

from geo.write.features import Features, Values
from geo.write.kml import Look, Placemark
from resources.palette import COVERAGE_OPACITY, LIGHT, REACH_OPACITY
from study.export.gis import Layers
from study.export.styles import route_colours

# Stops and access lines would lie on top of the customers, who carry the same facts.
_FOLDERS = ("sites", "customers", "routes", "coverage", "reach")


def placemarks(layers: Layers, serves_most: bool) -> dict[str, Iterator[Placemark]]:
    return {name: _folder(layers[name], serves_most) for name in _FOLDERS}


def _folder(layer: Features, serves_most: bool) -> Iterator[Placemark]:
    ranks = layer.frame["colour"]
    colours = route_colours(layer.frame) if layer.name == "routes" else map(LIGHT.site_colour, ranks)
    for (values, geometry), colour in zip(layer.rows(), colours, strict=True):
        del values["colour"]
        look = _look(layer.name, values, colour, serves_most)
        yield Placemark(_name(layer.name, values), values, geometry, look)


def _name(layer: str, values: Values) -> str:
    if layer in ("sites", "customers"):
        return values["name"] or values["id"]
    return f"Route {values['route']}" if layer == "routes" else values.get("site_name") or values["site"]


def _look(layer: str, values: Values, colour: str, serves_most: bool) -> Look:
    match layer:
        case "sites" if values["open"]:
            return Look(colour, 1.6, "placemark_square", labelled=True)
        case "sites":
            return Look(LIGHT.unused_site, 0.8, "placemark_square")
        case "customers" if values["service"] == "unserved":
            return Look(LIGHT.unused_site, 0.4) if serves_most else Look(LIGHT.unserved, 0.7, "cross-hairs")
        case "customers":
            return Look(colour, 0.4, "donut") if values["service"] == "covered" else Look(colour, 0.8)
        case "routes":
            return Look(colour, 3)
    return Look(colour, 1, fill=COVERAGE_OPACITY if layer == "coverage" else REACH_OPACITY)
