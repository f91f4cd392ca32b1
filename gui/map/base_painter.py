"""Paints the quiet map under the plan. Like all map painting, it yields after every small step."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath

from gui.drawing import Colour, faded, pen
from gui.map.backdrop import Backdrop
from gui.map.content import MapContent
from gui.map.shapes import Shapes
from gui.map.tiles import TileSet
from gui.map.viewport import Viewport
from resources.palette import Palette

Steps = Iterator[None]


class StreetStyle(NamedTuple):
    metres: float  # wide, on the ground
    thinnest: float  # pixels
    farthest: float  # metres to a pixel, beyond which it is left out


STREETS = {
    "service": StreetStyle(3.5, 0.6, 8),
    "street": StreetStyle(8, 0.6, 70),
    "main": StreetStyle(13, 1.0, 600),
    "motorway": StreetStyle(17, 1.4, np.inf),
}
FARTHEST = {"buildings": 7, "path": 4, "railways": 60, "rivers": 120}
EDGED_FROM = 1.8  # a street narrower than so many pixels is a plain grey line


def paint_base(painter: QPainter, content: MapContent, view: Viewport) -> Steps:
    palette, tiles = content.palette, content.tiles
    painter.fillRect(QRectF(0, 0, view.width + 1, view.height + 1), QColor(palette.land))
    if backdrop := content.offline_base(view):
        yield from _areas(painter, backdrop, palette, view)
        yield from _lines(painter, backdrop, palette, view)
        _frame(painter, backdrop, palette, view)
    if tiles and content.shows("base"):
        yield from _tiles(painter, tiles, palette, view)


def _frame(painter: QPainter, backdrop: Backdrop, palette: Palette, view: Viewport) -> None:
    """A clean edge where the extract ends, so that what lies beyond is not taken for empty land."""
    sheet, around = QRectF(-2, -2, view.width + 4, view.height + 4), QPainterPath()
    south_west, north_east = view.to_pixels([backdrop.box[:2], backdrop.box[2:]]).tolist()
    mapped = QRectF(QPointF(*south_west), QPointF(*north_east)).normalized().adjusted(-1, -1, 1, 1)
    around.addRect(sheet)
    around.addRect(mapped.intersected(sheet))
    painter.fillPath(around, QColor(palette.beyond))
    painter.strokePath(around, pen(palette.line, 0.8))


def _areas(painter: QPainter, backdrop: Backdrop, palette: Palette, view: Viewport) -> Steps:
    colours = {
        "sea": palette.water,
        "parks": palette.park,
        "water": palette.water,
        "buildings": palette.building,
    }
    for name, colour in colours.items():
        if view.metres_per_pixel < FARTHEST.get(name, np.inf):
            for path in backdrop.areas[name].paths(view, smallest=1.5):
                painter.fillPath(path, QColor(colour))
                yield


def _lines(painter: QPainter, backdrop: Backdrop, palette: Palette, view: Viewport) -> Steps:
    lines, coarseness = backdrop.lines, view.metres_per_pixel
    plain = {
        "rivers": (palette.water, 1.6),
        "path": (palette.road_edge, 0.6),
        "railways": (palette.line, 0.7),
    }
    for name, (colour, width) in plain.items():
        if coarseness < FARTHEST[name]:
            yield from _stroke(painter, lines[name], view, colour, width)
    widths = {
        name: float(np.clip(style.metres / coarseness, style.thinnest, 2 * style.metres))
        for name, style in STREETS.items()
        if coarseness < style.farthest
    }
    for name, width in widths.items():
        edged = width >= EDGED_FROM
        yield from _stroke(
            painter, lines[name], view, palette.road_edge if edged else palette.line, width + 1.2 * edged
        )
    for name, width in widths.items():
        if width >= EDGED_FROM:
            colour = palette.major_road if name in ("main", "motorway") else palette.minor_road
            yield from _stroke(painter, lines[name], view, colour, width)


def _stroke(painter: QPainter, lines: Shapes, view: Viewport, colour: Colour, width: float) -> Steps:
    line = pen(colour, width)
    if width <= 1 < (sharpness := painter.deviceTransform().m11()):
        # Qt draws a line of one device pixel many times faster than any wider one.
        line = pen(colour, min(width, 1 / sharpness))
    for path in lines.paths(view):
        painter.strokePath(path, line)
        yield


def _tiles(painter: QPainter, tiles: TileSet, palette: Palette, view: Viewport) -> Steps:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # or seams show between the tiles
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    for place, image in tiles.placed(view):
        painter.drawImage(place, image)
        painter.fillRect(place, faded(palette.land, palette.tile_veil))
        yield
    painter.restore()
