"""How QGIS draws each layer: with the symbols and colours of our own map."""

from base64 import b64encode

import pandas as pd

from geo.write.qgis import Label, Rule, Stroke, Style, rgba
from resources.palette import ACCESS_OPACITY, COVERAGE_OPACITY, LIGHT, REACH_OPACITY
from study.result_layers import ResultLayers

_STREET_SCALE = 5_000  # zoomed out farther, stop numbers and access lines would hide the map
_CROWD = 400  # customers: with more than these, dots are drawn smaller
_HALO = rgba(LIGHT.halo)
_HOUSE = f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="-12 -12 24 24">
<rect x="-11" y="-11" width="22" height="22" rx="5" fill="param(fill)"
 stroke="{LIGHT.halo}" stroke-width="2"/>
<path d="M0-6.2 6-1.2V5.2H2V.8H-2V5.2H-6V-1.2Z" fill="{LIGHT.halo}"/></svg>"""


def layer_styles(result: ResultLayers) -> dict[str, Style]:
    dot = max(1.0, 2.0 * min(1.0, _CROWD / max(len(result.customers), 1)) ** 0.25)
    names = {site.id: site.name or site.id for site in result.sites.itertuples()}
    routes = tuple(
        Rule(f"Route {route.route}, from {names[route.site]}", _route(colour), f'"route" = {route.route}')
        for route, colour in zip(result.routes.itertuples(), route_colours(result.routes), strict=True)
    )
    access = Stroke("SimpleLine", *_by_site("line_color", "outlineColor", ACCESS_OPACITY, line_width=0.2))
    coverage = (
        Stroke("SimpleFill", *_by_site("color", "fillColor", COVERAGE_OPACITY, outline_style="no")),
        Stroke("SimpleLine", *_by_site("line_color", "outlineColor", 0.8, line_width=0.3, line_style="dash")),
    )
    reach = Stroke("SimpleFill", *_by_site("color", "fillColor", REACH_OPACITY, outline_style="no"))
    return {
        "sites": _sites(),
        "stops": _stops(dot),
        "customers": _customers(dot, result.serves_most),
        "routes": Style("line", routes or (Rule("Route", _route(LIGHT.series[0])),)),
        "access": Style("line", (Rule("To the customer's site", (access,), smallest_scale=_STREET_SCALE),)),
        "coverage": Style("fill", (Rule("Coverage radius", coverage),)),
        "reach": Style("fill", (Rule("Within reach", (reach,)),)),
    }


def route_colours(routes: pd.DataFrame) -> list[str]:
    return list(map(LIGHT.route_colour, routes["colour"], routes.groupby("colour").cumcount()))


def _by_site(name: str, key: str, opacity: float = 1.0, /, **others: object) -> tuple[dict, dict]:
    """A stroke's properties and expressions, where one colour is that of the feature's site."""
    return {name: rgba(LIGHT.series[0], opacity), **others}, {key: _site_colour(opacity)}


def _site_colour(opacity: float = 1.0) -> str:
    series = ",".join(f"'{rgba(colour, opacity)}'" for colour in LIGHT.series)
    return f'array_get(array({series}), "colour" % {len(LIGHT.series)})'


def _marker(shape: str, size: float, fill: str, edge: str, width: float) -> Stroke:
    properties = {"name": shape, "size": size, "color": fill, "outline_color": edge, "outline_width": width}
    return Stroke("SimpleMarker", properties | {"joinstyle": "round"})


def _tinted(marker: Stroke, name: str = "color", key: str = "fillColor") -> Stroke:
    properties, expressions = _by_site(name, key)
    return Stroke(marker.painter, {**marker.properties, **properties}, expressions)


def _sites() -> Style:
    unused = _marker("square", 2.6, _HALO, rgba(LIGHT.unused_site), 0.4)
    opened = (
        _tinted(Stroke("SvgMarker", {"name": f"base64:{b64encode(_HOUSE.encode()).decode()}", "size": 6.4})),
    )
    name = """if("open", coalesce(nullif("name", ''), "id"), NULL)"""
    rules = Rule("Unused site", (unused,), 'NOT "open"'), Rule("Open site", opened, '"open"')
    return Style("marker", rules, Label(name, LIGHT.ink, LIGHT.halo, gap=4))


def _customers(size: float, serves_most: bool) -> Style:
    ring = _tinted(_marker("circle", 0.85 * size, _HALO, _HALO, 0.2 * size), "outline_color", "outlineColor")
    cross = (
        _marker("cross2", 2.6, _HALO, _HALO, 1.1),
        _marker("cross2", 2.6, _HALO, rgba(LIGHT.unserved), 0.5),
    )
    grey = _marker("circle", 0.8 * size, rgba(LIGHT.unused_site, 0.6), rgba(LIGHT.halo, 0), 0)
    looks = {
        "unplanned": ("Not planned", (_marker("circle", size, rgba(LIGHT.unplanned), _HALO, 0.2),)),
        "covered": ("Comes to a site", (ring,)),
        "visited": ("Visited on a route", (_tinted(_marker("circle", size, _HALO, _HALO, 0.2)),)),
        "unserved": ("Not served", (grey,) if serves_most else cross),
    }
    return Style(
        "marker", tuple(Rule(*look, f"\"service\" = '{service}'") for service, look in looks.items())
    )


def _stops(size: float) -> Style:
    dot = _tinted(_marker("circle", size, _HALO, _HALO, 0.2))
    number = Label('"stop"', LIGHT.halo, LIGHT.halo, disc=_site_colour(), smallest_scale=_STREET_SCALE)
    return Style("marker", (Rule("Stop, in order", (dot,), smallest_scale=_STREET_SCALE),), number)


def _route(shade: str) -> tuple[Stroke, ...]:
    colour, rounded = rgba(shade), {"joinstyle": "round", "capstyle": "round"}
    arrow = _marker("filled_arrowhead", 3.6, colour, _HALO, 0.15)
    spacing = {"placement": "interval", "interval": 34, "offset_along_line": 17, "rotate": 1}
    return (
        Stroke("SimpleLine", {"line_color": rgba(LIGHT.halo, 0.85), "line_width": 1.1, **rounded}),
        Stroke("SimpleLine", {"line_color": colour, "line_width": 0.6, **rounded}),
        Stroke("MarkerLine", spacing, markers=(arrow,)),
    )
