"""Paints the quiet map under the plan. Like all map painting, it yields after every small step."""

from collections.abc import Iterator
from math import atan2, degrees, hypot
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath

from gui.drawing import Colour, faded, font, pen, text_width, write_with_halo
from gui.map.backdrop import Backdrop, StreetNames
from gui.map.content import MapContent
from gui.map.labels import Labels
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
FARTHEST = {"buildings": 7, "path": 4, "railways": 60, "rivers": 120, "street names": 3.2}
PLACE_RANGES = ((18, 3000), (8, 300), (3, 45), (1, 7))  # metres to a pixel, for each rank of place name
EDGED_FROM = 1.8  # a street narrower than so many pixels is a plain grey line
MOST_NAMES = 45


def paint_base(painter: QPainter, content: MapContent, view: Viewport) -> Steps:
    palette, tiles = content.palette, content.tiles
    painter.fillRect(QRectF(0, 0, view.width + 1, view.height + 1), QColor(palette.land))
    if backdrop := content.offline_base(view):
        yield from _areas(painter, backdrop, palette, view)
        yield from _lines(painter, backdrop, palette, view)
        if content.shows("labels") and view.metres_per_pixel < FARTHEST["street names"]:
            yield from _street_names(painter, backdrop.street_names, palette, view)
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


def paint_place_names(labels: Labels, backdrop: Backdrop, palette: Palette, view: Viewport) -> Steps:
    """Last of all, in the room that the plan leaves."""
    spots = view.to_pixels(backdrop.places)
    places = [(row, *backdrop.place_names[row]) for row in np.flatnonzero(view.shows(spots)).tolist()]
    places = [
        place
        for place in places
        if PLACE_RANGES[place[2]][0] < view.metres_per_pixel < PLACE_RANGES[place[2]][1]
    ]
    for row, name, rank in places[:MOST_NAMES]:
        x, y = spots[row].tolist()
        labels.add(x, y, name, font(13 if rank < 2 else 11, bold=rank < 2), palette.place_name, margin=8)
        yield


def _street_names(painter: QPainter, streets: StreetNames, palette: Palette, view: Viewport) -> Steps:
    labels, spots, face = Labels(painter, view, palette.land), view.to_pixels(streets.middles), font(10)
    written: set[str] = set()
    for row in np.flatnonzero(view.shows(spots, margin=-20))[: 8 * MOST_NAMES].tolist():
        name, (x, y), (east, north) = streets.names[row], spots[row].tolist(), streets.steps[row].tolist()
        width, span = text_width(name, face), hypot(east, north)
        across, down = abs(east) / span * width + 10, abs(north) / span * width + 10
        if name in written or width > 1.15 * span * view.scale:
            continue
        if labels.claim(QRectF(x - across / 2, y - down / 2, across, down)):
            written.add(name)
            painter.save()
            painter.translate(x, y)
            painter.rotate((90 - degrees(atan2(north, east))) % 180 - 90)  # never upside down
            write_with_halo(
                painter, QPointF(-width / 2, 3.5), name, face, palette.place_name, palette.minor_road
            )
            painter.restore()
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
