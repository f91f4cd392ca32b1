"""A chart as a picture."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from gui.charts.of_analyses import Analysis, chart_of
from gui.charts.painter import paint_chart
from gui.drawing import font, wrapped, write
from gui.printing.paper import Picture
from gui.theme import LIGHT

MOST_REASONS = 4


def chart_picture(analysis: Analysis, titled: bool = True) -> Picture:
    chart = chart_of(analysis)
    reasons = [f"× {chart.slots[slot]}: {why}" for slot, why in chart.failures.items()][:MOST_REASONS]
    top, margin = (54, 20) if titled else (2, 2)

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.fillRect(QRectF(0, 0, width + 1, height + 1), QColor(LIGHT.panel))
        room = width - 2 * margin
        lines = [line for reason in reasons for line in wrapped(reason.split(), room, font(11))]
        foot = height - margin - 16 * len(lines)
        if titled:
            write(painter, QRectF(margin, 14, room, 26), chart.title, font(19, bold=True), LIGHT.text)
        paint_chart(painter, QRectF(margin, top, room, foot - top), chart, LIGHT)
        for index, line in enumerate(lines):
            write(painter, QRectF(margin, foot + 16 * index, room, 16), line, font(11), LIGHT.bad)

    return paint
