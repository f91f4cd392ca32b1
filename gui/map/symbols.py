"""The symbols of sites and customers, for the map and its legend."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPolygonF

from gui.drawing import CENTRE, NO_BRUSH, NO_PEN, Colour, faded, font, pen, write
from resources.palette import Palette

Spots = Iterable[Sequence[float]]

OPEN_SITE, OTHER_SITE, NUMBERED_STOP = 11.0, 4.2, 7.5  # from the centre to the edge
_ROOF = ((0, -6.2), (6, -1.2), (6, 5.2), (2, 5.2), (2, 0.8), (-2, 0.8), (-2, 5.2), (-6, 5.2), (-6, -1.2))


def draw_customers(
    painter: QPainter, spots: Spots, service: str, colour: Colour, radius: float, palette: Palette
) -> None:
    """Rings come to a site, dots are visited, and crosses cannot be served. Pale dots are passed over."""
    if service == "unserved":
        _draw_crosses(painter, spots, max(radius + 0.8, 3.5), palette)
        return
    if service == "covered":
        painter.setPen(pen(colour, max(radius * 0.42, 0.8)))
        painter.setBrush(QColor(palette.halo))
        radius *= 0.85
    elif service == "passed":
        painter.setPen(NO_PEN)
        painter.setBrush(faded(palette.unused_site, 0.6))
        radius = max(radius * 0.8, 1.6)
    else:
        painter.setPen(pen(palette.halo, 0.9) if radius > 2.2 else NO_PEN)
        painter.setBrush(QColor(colour))
    for x, y in spots:
        painter.drawEllipse(QPointF(x, y), radius, radius)


def draw_stop(painter: QPainter, x: float, y: float, number: int, colour: Colour, palette: Palette) -> None:
    painter.setPen(pen(palette.halo, 1.2))
    painter.setBrush(QColor(colour))
    painter.drawEllipse(QPointF(x, y), NUMBERED_STOP, NUMBERED_STOP)
    face = font(9 if number < 100 else 7, bold=True)
    write(painter, QRectF(x - 12, y - 8.3, 24, 16), str(number), face, palette.halo, CENTRE)


def draw_open_site(
    painter: QPainter, x: float, y: float, colour: Colour, palette: Palette, size: float = OPEN_SITE
) -> None:
    painter.save()
    painter.translate(x, y)
    painter.scale(size / OPEN_SITE, size / OPEN_SITE)
    square = QRectF(-OPEN_SITE, -OPEN_SITE, 2 * OPEN_SITE, 2 * OPEN_SITE)
    painter.setPen(NO_PEN)
    painter.setBrush(faded("black", 0.28))
    painter.drawRoundedRect(square.adjusted(-1.8, -1.4, 1.8, 2.6), 7, 7)
    painter.setPen(pen(palette.halo, 2))
    painter.setBrush(QColor(colour))
    painter.drawRoundedRect(square, 5, 5)
    painter.setPen(NO_PEN)
    painter.setBrush(QColor(palette.halo))
    painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _ROOF]))
    painter.restore()


def draw_other_site(
    painter: QPainter,
    x: float,
    y: float,
    status: str,
    planned: bool,
    palette: Palette,
    size: float = OTHER_SITE,
) -> None:
    """Hollow for a candidate, filled if required, struck through if excluded. Bolder before a plan."""
    size = size if planned else size + 1.5
    colour = palette.unused_site if planned or status == "excluded" else palette.series[1]
    painter.setPen(pen(colour, 1.4 if planned else 1.9))
    painter.setBrush(QColor(colour if status == "required" else palette.halo))
    painter.drawRoundedRect(QRectF(x - size, y - size, 2 * size, 2 * size), 2, 2)
    if status == "excluded":
        painter.drawLine(QLineF(x - size - 2, y + size + 2, x + size + 2, y - size - 2))


def draw_arrow(
    painter: QPainter, x: float, y: float, degrees: float, colour: Colour, palette: Palette
) -> None:
    painter.save()
    painter.translate(x, y)
    painter.rotate(degrees)
    painter.setPen(pen(palette.halo, 0.8))
    painter.setBrush(QColor(colour))
    painter.drawPolygon(QPolygonF([QPointF(6, 0), QPointF(-4, 4.8), QPointF(-2, 0), QPointF(-4, -4.8)]))
    painter.restore()


def closure_hatching(palette: Palette) -> QBrush:
    return QBrush(faded(palette.unserved, 0.6), Qt.BrushStyle.BDiagPattern)


def draw_ring(painter: QPainter, x: float, y: float, radius: float, palette: Palette) -> None:
    """Marks what is selected or under the pointer."""
    painter.setBrush(NO_BRUSH)
    for colour, width in ((palette.ink, 4.4), (palette.selection, 2.6)):
        painter.setPen(pen(colour, width))
        painter.drawEllipse(QPointF(x, y), radius, radius)


def _draw_crosses(painter: QPainter, spots: Spots, arm: float, palette: Palette) -> None:
    lines = [
        QLineF(x - arm, y - slope * arm, x + arm, y + slope * arm) for x, y in spots for slope in (1, -1)
    ]
    for colour, width in ((palette.halo, 4.2), (palette.unserved, 2)):
        painter.setPen(pen(colour, width))
        painter.drawLines(lines)
