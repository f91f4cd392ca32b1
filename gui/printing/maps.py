"""The map as a picture, from the same painters as the screen."""

from dataclasses import replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from geo.errors import InputError
from geo.progress import Progress, quietly
from gui.display import for_tables
from gui.drawing import font, wrapped, write
from gui.findings import caption
from gui.map.backdrop import backdrop_of
from gui.map.content import MapContent
from gui.map.frames import PASSES
from gui.map.furniture import paint_furniture
from gui.map.scene import Scene
from gui.map.viewport import Box, Viewport
from gui.printing.paper import Picture
from study.outcome import Outcome
from study.result_layers import result_layers

TITLE_HEIGHT, LINE = 42, 18


def content_of(outcome: Outcome, progress: Progress = quietly) -> MapContent:
    roads = outcome.study.roads
    backdrop = None if roads is None else backdrop_of(roads, progress)
    layers = for_tables(result_layers(outcome), outcome.study, outcome)
    return MapContent(Scene.of(layers, outcome.study), backdrop)


def map_picture(
    content: MapContent,
    outcome: Outcome | None,
    *,
    box: Box | None = None,
    title: str | None = None,
    progress: Progress = quietly,
) -> Picture:
    """Of `box`, or of the whole plan. The title is the study's unless given; an empty one is left out."""
    whole = content.scene.plan_box() if content.scene else None
    if whole is None:
        raise InputError("There is no map to draw, because the customers and sites have no coordinates.")
    if title is None:
        title = (outcome and outcome.study.title) or "Sites and routes"
    parts = caption(outcome, replace(outcome.problem.units, miles=content.miles)) if outcome else []
    palette = content.palette

    def paint(painter: QPainter, width: float, height: float) -> None:
        lines = wrapped(parts, width - 28, font(12), " · ")[: int(height / 3 // LINE)]
        top = TITLE_HEIGHT + LINE * len(lines) if title else 0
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
            for index, line in enumerate(lines):
                room = QRectF(14, 34 - top + index * LINE, width - 28, LINE)
                write(painter, room, line, font(12), palette.unplanned)

    return paint
