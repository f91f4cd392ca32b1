"""Layer styles in QML, the form that QGIS reads. Sizes are millimetres, and colours are `#rrggbb`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal
from xml.etree.ElementTree import Element, SubElement, tostring

from geo.write.markup import legal

VERSION = "3.22.0"
Kind = Literal["marker", "line", "fill"]


@dataclass(frozen=True)
class Stroke:
    """One coat of a symbol: a symbol layer, in QGIS's own class and property names."""

    painter: str
    properties: Mapping[str, object]
    expressions: Mapping[str, str] = field(default_factory=dict)  # properties that depend on the feature
    markers: tuple["Stroke", ...] = ()  # what a MarkerLine repeats along the line


@dataclass(frozen=True)
class Rule:
    """An entry of the legend. Later rules are painted over earlier ones."""

    label: str
    strokes: tuple[Stroke, ...]
    where: str = ""
    smallest_scale: int | None = None  # hidden when zoomed out beyond 1 to this


@dataclass(frozen=True)
class Label:
    """Text beside a point, or on a disc over it. Labels lie above all layers, and never on each other."""

    expression: str
    colour: str
    halo: str
    gap: float = 0
    disc: str = ""  # an expression for its colour
    smallest_scale: int | None = None


@dataclass(frozen=True)
class Style:
    kind: Kind
    rules: tuple[Rule, ...]
    label: Label | None = None


def rgba(colour: str, opacity: float = 1.0) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), round(255 * opacity))))


def qml(style: Style, credit: str = "") -> str:
    root = Element("qgis", version=VERSION, styleCategories="Symbology|Labeling|Metadata")
    add_style(root, style, credit)
    return f"<!DOCTYPE qgis>\n{tostring(root, encoding='unicode')}\n"


def add_style(root: Element, style: Style, credit: str) -> None:
    """To the root of a style file, or to a project's layer."""
    root.set("labelsEnabled", str(int(style.label is not None)))
    renderer = SubElement(root, "renderer-v2", type="RuleRenderer", symbollevels="0")
    rules, symbols = SubElement(renderer, "rules", key="root"), SubElement(renderer, "symbols")
    for number, rule in enumerate(style.rules):
        entry = SubElement(rules, "rule", key=f"rule{number}", symbol=str(number), label=legal(rule.label))
        if rule.where:
            entry.set("filter", rule.where)
        if rule.smallest_scale:
            entry.set("scalemaxdenom", str(rule.smallest_scale))
        symbols.append(_symbol(str(number), style.kind, rule.strokes, number))
    if style.label:
        root.append(_labeling(style.label))
    if credit:
        SubElement(SubElement(root, "resourceMetadata"), "rights").text = credit


def _symbol(name: str, kind: Kind, strokes: tuple[Stroke, ...], level: int = 0) -> Element:
    symbol = Element("symbol", name=name, type=kind, alpha="1", clip_to_extent="1")
    for position, stroke in enumerate(strokes):
        layer = SubElement(symbol, "layer", {"class": stroke.painter, "enabled": "1", "pass": str(level)})
        layer.append(_option(stroke.properties))
        if stroke.expressions:
            SubElement(layer, "data_defined_properties").append(_by_feature(stroke.expressions))
        if stroke.markers:
            layer.append(_symbol(f"@{name}@{position}", "marker", stroke.markers))
    return symbol


def _by_feature(expressions: Mapping[str, str]) -> Element:
    properties = {
        title: {"active": True, "type": 3, "expression": expression}
        for title, expression in expressions.items()
    }
    return _option({"name": "", "properties": properties, "type": "collection"})


def _option(value: object, **name: str) -> Element:
    if isinstance(value, Mapping):
        option = Element("Option", name, type="Map")
        option.extend(_option(item, name=title) for title, item in value.items())
        return option
    if isinstance(value, bool):
        return Element("Option", name, type="bool", value=str(value).lower())
    return Element("Option", name, type="QString", value=str(value))


def _labeling(label: Label) -> Element:
    labeling = Element("labeling", type="simple")
    settings = SubElement(labeling, "settings")
    text = SubElement(settings, "text-style", fieldName=label.expression, isExpression="1", allowHtml="0")
    text.attrib |= {"fontSize": "7" if label.disc else "9", "fontSizeUnit": "Point"}
    text.attrib |= {
        "fontWeight": "75",
        "namedStyle": "Bold",
        "textColor": rgba(label.colour),
        "textOpacity": "1",
    }
    if label.disc:
        disc = SubElement(text, "background", shapeDraw="1", shapeType="3", shapeOpacity="1")  # a circle
        disc.attrib |= {"shapeSizeType": "1", "shapeSizeX": "4.2", "shapeSizeY": "4.2", "shapeSizeUnit": "MM"}
        disc.attrib |= {
            "shapeBorderColor": rgba(label.halo),
            "shapeBorderWidth": "0.3",
            "shapeBorderWidthUnit": "MM",
        }
        SubElement(settings, "dd_properties").append(_by_feature({"ShapeFillColor": label.disc}))
        SubElement(settings, "placement", placement="1", quadOffset="4", priority="3")  # over the point
    else:
        halo = SubElement(text, "text-buffer", bufferDraw="1", bufferSize="0.8", bufferSizeUnits="MM")
        halo.attrib |= {"bufferColor": rgba(label.halo), "bufferOpacity": "0.9", "bufferJoinStyle": "128"}
        SubElement(settings, "placement", placement="0", dist=str(label.gap), distUnits="MM", priority="10")
    rendering = SubElement(settings, "rendering", drawLabels="1", obstacle=str(int(not label.disc)))
    if label.smallest_scale:
        rendering.attrib |= {"scaleVisibility": "1", "scaleMin": "1", "scaleMax": str(label.smallest_scale)}
    return labeling
