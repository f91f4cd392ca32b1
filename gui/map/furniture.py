"""The legend, the scale bar and the credit."""

from collections.abc import Callable
from math import floor, log10

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPolygonF

from engine.units import METRES_PER_MILE
from gui.drawing import CENTRE, NO_PEN, faded, font, pen, text_width, write, write_with_halo
from gui.map import symbols
from gui.map.content import MapContent
from gui.map.viewport import Viewport
from resources.palette import COVERAGE_OPACITY, REACH_OPACITY, Palette

MARGIN, ROW, SECOND_LINE, TOOLS_WIDTH = 10, 18, 12, 142
METRES_PER_FOOT = 0.3048
_PATCH = ((-8, 0), (-4, -3), (-2, -7), (3, -4), (8, -2), (5, 3), (1, 7), (-4, 4))

Symbol = Callable[[QPainter, Palette], None]  # drawn around the origin


def paint_furniture(painter: QPainter, content: MapContent, view: Viewport) -> None:
    if content.scene is None or content.scene.box() is None:
        return
    if entries := legend_entries(content, view):
        _paint_legend(painter, content.palette, entries, view)
    if content.scene.layers.on_map:
        _paint_scale_bar(painter, content, view)
    if content.credit:
        width = min(text_width(content.credit, font(10)) + 10, view.width)
        box = QRectF(view.width - width, view.height - 16, width, 16)
        painter.fillRect(box, faded(content.palette.halo, 0.8))
        write(painter, box, content.credit, font(10), content.palette.ink, CENTRE)


def covered_room(content: MapContent, view: Viewport) -> list[QRectF]:
    """Where a name would be hidden by the legend, the scale bar, the credit or the tools."""
    boxes = [QRectF(view.width - 160, view.height - 42, 160, 42)]
    if entries := legend_entries(content, view):
        boxes.append(_legend_box(entries, view))
    if content.under_tools:
        boxes += [QRectF(left, 0, TOOLS_WIDTH, 48) for left in (0, view.width - TOOLS_WIDTH)]
    return boxes


def legend_entries(content: MapContent, view: Viewport) -> list[tuple[str, Symbol]]:
    """Only what the map shows, and nothing where it is too low for a legend."""
    if (scene := content.scene) is None or not content.shows("legend") or view.height <= 260:
        return []
    services = scene.services if content.shows("customers") else {}
    statuses = set(scene.sites["status"][~scene.sites["open"]].tolist()) if content.shows("unused") else set()
    planned = scene.planned
    entries: list[tuple[object, str, Symbol]] = [
        (
            planned,
            "Open site",
            lambda p, colours: symbols.draw_open_site(p, 0, 0, colours.series[0], colours, 7),
        ),
        (
            "candidate" in statuses,
            "Unused site" if planned else "Candidate site",
            _site("candidate", planned),
        ),
        ("required" in statuses, "Required site", _site("required", planned)),
        ("excluded" in statuses, "Excluded site", _site("excluded", planned)),
        ("unplanned" in services, "Customer", _customer("unplanned", -1)),
        *(
            (True, "{}: {:,}\n{}".format(text, *services[service]), _customer(service, rank))
            for service, text, rank in (
                ("covered", "Come to a site", 0),
                ("visited", "Visited", 0),
                ("passed", "Not reached", -1),
                ("unserved", "Cannot be served" if "passed" in services else "Not served", -1),
            )
            if service in services
        ),
        (len(scene.routes) and content.shows("routes"), "Route", _route),
        (len(scene.coverage) and content.shows("coverage"), "Coverage radius", _coverage),
        (len(scene.reach) and content.shows("reach"), "Within reach", _reach),
        (len(scene.closed_areas.xy) + len(scene.closed_lines.xy), "Closed to vehicles", _closure),
    ]
    legend = [(text, symbol) for shown, text, symbol in entries if shown]
    return legend if legend and _legend_box(legend, view).top() > 0 else []


def scale_length(metres: float, miles: bool) -> tuple[float, str]:
    """The longest round length within so many metres, and its label."""
    large, small = ((METRES_PER_MILE, "mi"), (METRES_PER_FOOT, "ft")) if miles else ((1000, "km"), (1, "m"))
    unit, name = large if metres >= large[0] else small
    power = 10 ** floor(log10(metres / unit))
    amount = max(step * power for step in (1, 2, 5) if step == 1 or step * power * unit <= metres)
    return amount * unit, f"{amount:,g} {name}"


def _legend_box(entries: list[tuple[str, Symbol]], view: Viewport) -> QRectF:
    lines = [line for text, _ in entries for line in text.splitlines()]
    width = max(text_width(line, font(11)) for line in lines) + 44
    height = ROW * len(entries) + SECOND_LINE * (len(lines) - len(entries)) + 10
    return QRectF(MARGIN, view.height - MARGIN - height, width, height)


def _paint_legend(
    painter: QPainter, palette: Palette, entries: list[tuple[str, Symbol]], view: Viewport
) -> None:
    box = _legend_box(entries, view)
    painter.setPen(pen(faded(palette.ink, 0.2)))
    painter.setBrush(faded(palette.halo, 0.96))
    painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
    top = box.top() + 5
    for text, symbol in entries:
        painter.save()
        painter.translate(box.left() + 18, top + ROW / 2)
        symbol(painter, palette)
        painter.restore()
        for line, colour in zip(text.splitlines(), (palette.ink, palette.unplanned), strict=False):
            write(painter, QRectF(box.left() + 34, top, box.width() - 34, ROW), line, font(11), colour)
            top += SECOND_LINE
        top += ROW - SECOND_LINE


def _paint_scale_bar(painter: QPainter, content: MapContent, view: Viewport) -> None:
    metres, text = scale_length(110 * view.metres_per_pixel, content.miles)
    right, y = view.width - MARGIN, view.height - 24
    left = right - metres / view.metres_per_pixel
    bar = QPolygonF([QPointF(left, y - 4), QPointF(left, y), QPointF(right, y), QPointF(right, y - 4)])
    for colour, width in ((content.palette.halo, 3.6), (content.palette.ink, 1.3)):
        painter.setPen(pen(colour, width))
        painter.drawPolyline(bar)
    baseline = QPointF((left + right - text_width(text, font(10))) / 2, y - 5)
    write_with_halo(painter, baseline, text, font(10), content.palette.ink, content.palette.halo)


def _site(status: str, planned: bool) -> Symbol:
    return lambda painter, palette: symbols.draw_other_site(painter, 0, 0, status, planned, palette)


def _customer(service: str, rank: int) -> Symbol:
    return lambda painter, palette: symbols.draw_customers(
        painter, [(0, 0)], service, palette.site_colour(rank), 4, palette
    )


def _route(painter: QPainter, palette: Palette) -> None:
    painter.setPen(pen(palette.series[0], 2.2))
    painter.drawLine(QLineF(-9, 0, 9, 0))
    symbols.draw_arrow(painter, 0, 0, 0, palette.series[0], palette)


def _coverage(painter: QPainter, palette: Palette) -> None:
    painter.setPen(pen(palette.series[0], 1.1, dashes=(2.5, 3)))
    painter.setBrush(faded(palette.series[0], COVERAGE_OPACITY))
    painter.drawEllipse(QPointF(), 6.5, 6.5)


def _closure(painter: QPainter, palette: Palette) -> None:
    painter.setPen(pen(palette.unserved, 1.2))
    painter.setBrush(symbols.closure_hatching(palette))
    painter.drawRect(QRectF(-7, -5.5, 14, 11))


def _reach(painter: QPainter, palette: Palette) -> None:
    painter.setPen(NO_PEN)
    painter.setBrush(faded(palette.series[0], 2 * REACH_OPACITY))
    painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _PATCH]))
