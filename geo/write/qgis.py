"""Layer styles in QML, the form that QGIS reads. Sizes are millimetres, and colours are `#rrggbb`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal
from xml.etree.ElementTree import Element, SubElement, tostring

from geo.write.markup import legal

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
    expression: str
    colour: str
    halo: str
    gap: float


@dataclass(frozen=True)
class Style:
    kind: Kind
    rules: tuple[Rule, ...]
    label: Label | None = None


def rgba(colour: str, opacity: float = 1.0) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), round(255 * opacity))))


def qml(style: Style, credit: str = "") -> str:
    root = Element("qgis", version="3.22.0", labelsEnabled=str(int(style.label is not None)))
    root.set("styleCategories", "Symbology|Labeling|Metadata")
    renderer = SubElement(root, "renderer-v2", type="RuleRenderer", symbollevels="0")
    rules, symbols = SubElement(renderer, "rules", key="root"), SubElement(renderer, "symbols")
    for number, rule in enumerate(style.rules):
        entry = SubElement(rules, "rule", key=f"rule{number}", symbol=str(number), label=legal(rule.label))
        if rule.where:
            entry.set("filter", rule.where)
        if rule.smallest_scale:
            entry.set("scalemaxdenom", str(rule.smallest_scale))
        symbols.append(_symbol(str(number), style.kind, rule.strokes))
    if style.label:
        root.append(_labeling(style.label))
    if credit:
        SubElement(SubElement(root, "resourceMetadata"), "rights").text = credit
    return f"<!DOCTYPE qgis>\n{tostring(root, encoding='unicode')}\n"


def _symbol(name: str, kind: Kind, strokes: tuple[Stroke, ...]) -> Element:
    symbol = Element("symbol", name=name, type=kind, alpha="1", clip_to_extent="1")
    for position, stroke in enumerate(strokes):
        layer = SubElement(symbol, "layer", {"class": stroke.painter, "enabled": "1"})
        layer.append(_option(stroke.properties))
        if stroke.expressions:
            properties = {
                title: {"active": True, "type": 3, "expression": expression}
                for title, expression in stroke.expressions.items()
            }
            collection = _option({"name": "", "properties": properties, "type": "collection"})
            SubElement(layer, "data_defined_properties").append(collection)
        if stroke.markers:
            layer.append(_symbol(f"@{name}@{position}", "marker", stroke.markers))
    return symbol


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
    text.attrib |= {"fontSize": "9", "fontSizeUnit": "Point", "fontWeight": "75", "namedStyle": "Bold"}
    text.attrib |= {"textColor": rgba(label.colour), "textOpacity": "1"}
    halo = SubElement(text, "text-buffer", bufferDraw="1", bufferSize="0.8", bufferSizeUnits="MM")
    halo.attrib |= {"bufferColor": rgba(label.halo), "bufferOpacity": "0.9", "bufferJoinStyle": "128"}
    SubElement(settings, "placement", placement="0", dist=str(label.gap), distUnits="MM", priority="10")
    SubElement(settings, "rendering", drawLabels="1", obstacle="0")
    return labeling
