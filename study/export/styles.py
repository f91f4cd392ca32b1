"""How QGIS draws each layer: with the symbols and colours of our own map."""

from geo.write.qgis import Label, Rule, Stroke, Style, rgba
from resources.palette import ACCESS_OPACITY, COVERAGE_OPACITY, LIGHT, REACH_OPACITY
from study.result_layers import ResultLayers

_STREET_SCALE = 5_000  # zoomed out farther, stop numbers and access lines would hide the map
_CROWD = 400  # customers: with more than these, dots are drawn smaller
_HALO = rgba(LIGHT.halo)


def layer_styles(result: ResultLayers) -> dict[str, Style]:
    dot = max(1.0, 2.0 * min(1.0, _CROWD / max(len(result.customers), 1)) ** 0.25)
    names = {site.id: site.name or site.id for site in result.sites.itertuples()}
    routes = tuple(
        Rule(
            f"Route {route.route}, from {names[route.site]}", _route(route.colour), f'"route" = {route.route}'
        )
        for route in result.routes.itertuples()
    )
    access = Stroke("SimpleLine", *_by_site("line_color", "outlineColor", ACCESS_OPACITY, line_width=0.2))
    coverage = (
        Stroke("SimpleFill", *_by_site("color", "fillColor", COVERAGE_OPACITY, outline_style="no")),
        Stroke("SimpleLine", *_by_site("line_color", "outlineColor", 0.8, line_width=0.3, line_style="dash")),
    )
    reach = Stroke("SimpleFill", *_by_site("color", "fillColor", REACH_OPACITY, outline_style="no"))
    return {
        "sites": _sites(),
        "stops": Style("marker", (Rule("Stop, in order", _numbered_stop(), smallest_scale=_STREET_SCALE),)),
        "customers": _customers(dot),
        "routes": Style("line", routes or (Rule("Route", _route(0)),)),
        "access": Style("line", (Rule("To the customer's site", (access,), smallest_scale=_STREET_SCALE),)),
        "coverage": Style("fill", (Rule("Coverage radius", coverage),)),
        "reach": Style("fill", (Rule("Within reach", (reach,)),)),
    }


def _by_site(name: str, key: str, opacity: float = 1.0, /, **others: object) -> tuple[dict, dict]:
    """A stroke's properties and expressions, where one colour is that of the feature's site."""
    series = ",".join(f"'{rgba(colour, opacity)}'" for colour in LIGHT.series)
    colour = f'array_get(array({series}), "colour" % {len(LIGHT.series)})'
    return {name: rgba(LIGHT.series[0], opacity), **others}, {key: colour}


def _marker(shape: str, size: float, fill: str, edge: str, width: float) -> Stroke:
    properties = {"name": shape, "size": size, "color": fill, "outline_color": edge, "outline_width": width}
    return Stroke("SimpleMarker", properties | {"joinstyle": "round"})


def _tinted(marker: Stroke, name: str = "color", key: str = "fillColor") -> Stroke:
    properties, expressions = _by_site(name, key)
    return Stroke(marker.painter, {**marker.properties, **properties}, expressions)


def _sites() -> Style:
    unused = _marker("square", 2.6, _HALO, rgba(LIGHT.unused_site), 0.4)
    opened = (_tinted(_marker("square", 5.6, _HALO, _HALO, 0.5)), _marker("pentagon", 3.2, _HALO, _HALO, 0.1))
    name = """if("open", coalesce(nullif("name", ''), "id"), NULL)"""
    rules = Rule("Unused site", (unused,), 'NOT "open"'), Rule("Open site", opened, '"open"')
    return Style("marker", rules, Label(name, LIGHT.ink, LIGHT.halo, gap=4))


def _customers(size: float) -> Style:
    ring = _tinted(_marker("circle", 0.85 * size, _HALO, _HALO, 0.2 * size), "outline_color", "outlineColor")
    cross = (
        _marker("cross2", 2.6, _HALO, _HALO, 1.1),
        _marker("cross2", 2.6, _HALO, rgba(LIGHT.unserved), 0.5),
    )
    looks = {
        "unplanned": ("Not planned", (_marker("circle", size, rgba(LIGHT.unplanned), _HALO, 0.2),)),
        "covered": ("Comes to a site", (ring,)),
        "visited": ("Visited on a route", (_tinted(_marker("circle", size, _HALO, _HALO, 0.2)),)),
        "unserved": ("Not served", cross),
    }
    return Style(
        "marker", tuple(Rule(*look, f"\"service\" = '{service}'") for service, look in looks.items())
    )


def _numbered_stop() -> tuple[Stroke, ...]:
    number = Stroke(
        "FontMarker", {"chr": "1", "size": 2.3, "color": _HALO, "font": "Arial"}, {"char": '"stop"'}
    )
    return _tinted(_marker("circle", 4, _HALO, _HALO, 0.3)), number


def _route(rank: int) -> tuple[Stroke, ...]:
    colour, rounded = rgba(LIGHT.site_colour(rank)), {"joinstyle": "round", "capstyle": "round"}
    arrow = _marker("filled_arrowhead", 3.6, colour, _HALO, 0.15)
    spacing = {"placement": "interval", "interval": 34, "offset_along_line": 17, "rotate": 1}
    return (
        Stroke("SimpleLine", {"line_color": rgba(LIGHT.halo, 0.85), "line_width": 1.1, **rounded}),
        Stroke("SimpleLine", {"line_color": colour, "line_width": 0.6, **rounded}),
        Stroke("MarkerLine", spacing, markers=(arrow,)),
    )
