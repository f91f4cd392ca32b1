"""The map as a picture, from the same painters as the screen."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from engine.units import Units
from geo.errors import InputError
from geo.progress import Progress, quietly
from gui.drawing import font, write
from gui.findings import one_line
from gui.map.backdrop import backdrop_of
from gui.map.content import MapContent
from gui.map.frames import PASSES
from gui.map.furniture import paint_furniture
from gui.map.scene import Scene
from gui.map.viewport import Box, Viewport
from gui.printing.paper import Picture
from study.outcome import Outcome
from study.result_layers import result_layers

TITLE_HEIGHT = 60


def content_of(outcome: Outcome, progress: Progress = quietly) -> MapContent:
    roads = outcome.study.roads
    backdrop = None if roads is None else backdrop_of(roads, progress)
    return MapContent(Scene.of(result_layers(outcome)), backdrop)


def map_picture(
    content: MapContent,
    outcome: Outcome | None,
    *,
    box: Box | None = None,
    title: str | None = None,
    progress: Progress = quietly,
) -> Picture:
    """Of `box`, or of everything. The title is the study's unless given, and an empty one leaves it out."""
    whole = content.scene.box() if content.scene else None
    if whole is None:
        raise InputError("There is no map to draw, because the customers and sites have no coordinates.")
    if title is None:
        title = (outcome and outcome.study.title) or "Sites and routes"
    subtitle = one_line(outcome, Units(outcome.study.on_map, content.miles)) if outcome else ""
    palette, top = content.palette, TITLE_HEIGHT if title else 0

    def paint(painter: QPainter, width: float, height: float) -> None:
        sheet = Viewport(width=width, height=height - top)
        view = sheet.fitted(box, margin=0) if box else sheet.fitted(whole)
        painter.translate(0, top)
        for paint_pass in PASSES:
            for _ in paint_pass(painter, content, view):
                progress("Drawing the map", None)
        paint_furniture(painter, content, view)
        if title:
            painter.fillRect(QRectF(0, -top, width, top), QColor(palette.halo))
            write(painter, QRectF(14, 8 - top, width - 28, 26), title, font(19, bold=True), palette.ink)
            write(painter, QRectF(14, 34 - top, width - 28, 18), subtitle, font(12), palette.unplanned)

    return paint
