"""KML, for Google Earth and the like."""

import html
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import shapely

from geo.write.features import Values, as_text
from geo.write.files import atomic
from geo.write.markup import add, document, legal

_ICONS = "https://maps.google.com/mapfiles/kml/shapes/{}.png"  # KML's customary symbols, white so they tint


class Look(NamedTuple):
    colour: str  # as #rrggbb
    size: float = 1.0  # a symbol's scale, or a line's width in pixels
    icon: str = "placemark_circle"
    fill: float = 0.0  # an area's opacity
    labelled: bool = False


class Placemark(NamedTuple):
    name: str
    values: Values
    geometry: Any  # in longitude and latitude
    look: Look


def write_kml(path: Path, title: str, folders: Mapping[str, Iterable[Placemark]], credit: str = "") -> None:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    content = add(root, "Document", name=title, description=html.escape(credit))
    marks = {name: list(placemarks) for name, placemarks in folders.items()}
    looks = dict.fromkeys(mark.look for placemarks in marks.values() for mark in placemarks)
    style_ids = {look: f"style{number}" for number, look in enumerate(looks)}
    for look, identity in style_ids.items():
        _add_style(content, look, identity)
    for name in filter(marks.get, marks):
        folder = add(content, "Folder", name=name)
        for mark in marks[name]:
            _add_placemark(folder, mark, style_ids[mark.look])
    with atomic(path) as draft:
        draft.write_bytes(document(root))


def _add_style(parent: Element, look: Look, identity: str) -> None:
    style = add(parent, "Style")
    style.set("id", identity)
    icon = add(style, "IconStyle", color=_abgr(look.colour), scale=f"{look.size:g}")
    add(icon, "Icon", href=_ICONS.format(look.icon))
    add(style, "LabelStyle", scale="0.9" if look.labelled else "0")
    add(style, "LineStyle", color=_abgr(look.colour), width=f"{look.size:g}")
    add(style, "PolyStyle", color=_abgr(look.colour, look.fill))
    # A balloon is a web page. Left to itself it would show the raw name and values as markup.
    add(style, "BalloonStyle", text="$[description]")


def _abgr(colour: str, opacity: float = 1.0) -> str:
    return bytes([round(255 * opacity), *reversed(bytes.fromhex(colour[1:]))]).hex()


def _add_placemark(folder: Element, mark: Placemark, style: str) -> None:
    texts = {name: text for name, value in mark.values.items() if (text := as_text(value))}
    balloon = "<br>".join(html.escape(f"{name}: {text}") for name, text in texts.items())
    placemark = add(folder, "Placemark", name=mark.name, description=balloon, styleUrl=f"#{style}")
    data = add(placemark, "ExtendedData")
    for name, text in texts.items():
        add(data, "Data", value=text).set("name", legal(name))
    if mark.geometry is not None:
        _add_geometry(placemark, shapely.orient_polygons(mark.geometry))


def _add_geometry(parent: Element, shape: Any) -> None:
    if shape.geom_type == "Point":
        add(parent, "Point", coordinates=_coordinates(shape))
    elif shape.geom_type == "LineString":
        add(parent, "LineString", tessellate="1", coordinates=_coordinates(shape))
    elif shape.geom_type == "Polygon":
        polygon = add(parent, "Polygon")
        add(add(polygon, "outerBoundaryIs"), "LinearRing", coordinates=_coordinates(shape.exterior))
        for hole in shape.interiors:
            add(add(polygon, "innerBoundaryIs"), "LinearRing", coordinates=_coordinates(hole))
    else:
        group = add(parent, "MultiGeometry")
        for part in shape.geoms:
            _add_geometry(group, part)


def _coordinates(shape: Any) -> str:
    return " ".join(f"{lon:.7f},{lat:.7f}" for lon, lat in shapely.get_coordinates(shape).tolist())
