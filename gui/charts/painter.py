"""Paints a chart into a rectangle."""

from itertools import pairwise
from math import ceil, isfinite

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from gui.charts.chart import Chart, Plot, Series
from gui.columns import number
from gui.drawing import CENTRE, RIGHT, faded, font, pen, text_width, write
from gui.map.symbols import draw_customers
from gui.theme import Theme

GAP, LINE = 18, 16
LOWEST_TITLED = 190  # a lower plot has no room to name its axis


def paint_chart(
    painter: QPainter, box: QRectF, chart: Chart, theme: Theme, chosen: int | None = None
) -> list["PlotPainter"]:
    """`chosen` is a slot to highlight. The plots come back, as they know what lies where."""
    boxes = _boxes(box, len(chart.plots))
    plots = [PlotPainter(*placed, chart, theme) for placed in zip(boxes, chart.plots, strict=True)]
    for plot in plots:
        plot.paint(painter, chosen)
    return plots


def _boxes(box: QRectF, count: int) -> list[QRectF]:
    """The first plot is the main one, with the others beside it if there is room, and else below."""
    if count == 1:
        return [box]
    main, rest = QRectF(box), QRectF(box)
    if box.width() > 2.3 * box.height():
        main.setWidth(box.width() * {2: 0.6, 3: 0.52}.get(count, 0.32))
        rest.setLeft(main.right() + GAP)
    else:
        main.setHeight(box.height() * 0.58)
        rest.setTop(main.bottom() + GAP)
    step = (rest.width() + GAP) / (count - 1)
    return [
        main,
        *(QRectF(rest.left() + i * step, rest.top(), step - GAP, rest.height()) for i in range(count - 1)),
    ]


class PlotPainter:
    def __init__(self, box: QRectF, plot: Plot, chart: Chart, theme: Theme) -> None:
        self.box, self.plot, self.chart, self.theme = box, plot, chart, theme
        self.face = font(11)
        self.keys = self._place_keys()
        top = max((spot.y() for spot, _ in self.keys), default=box.top()) + LINE + 10
        self.totalled = plot.form == "number" and any(series.mark == "bar" for series in plot.series)
        top += 7 * self.totalled
        self.axis_title = chart.axis if box.height() > LOWEST_TITLED else ""
        self.widest = max((text_width(slot, self.face) for slot in chart.slots), default=0) + 5
        self.wraps = not chart.axis and self.widest * len(chart.slots) > box.width() - 40
        bottom = box.bottom() - LINE * (2 if self.axis_title or self.wraps else 1) - 2
        self.ticks, self.top = plot.axis(max(2, min(6, int((bottom - top) / 22))))
        left = box.left() + max(text_width(plot.tick_text(tick), self.face) for tick in self.ticks) + 7
        self.area = QRectF(left, top, max(box.right() - left, 1), max(bottom - top, 1))
        self.step = self.area.width() / max(len(chart.slots), 1)

    def x(self, slot: int) -> float:
        return self.area.left() + (slot + 0.5) * self.step

    def y(self, value: float) -> float:
        low, high = self.ticks[0], self.top
        return self.area.bottom() - (value - low) / (high - low) * self.area.height()

    def at(self, spot: QPointF) -> tuple[int, int] | None:
        """The slot under this spot, and the nearest series there."""
        slot = int((spot.x() - self.area.left()) // self.step)
        if not self.box.contains(spot) or not 0 <= slot < len(self.chart.slots):
            return None
        values = enumerate(series.values[slot] for series in self.plot.series)
        gaps = [(abs(self.y(value) - spot.y()), index) for index, value in values if isfinite(value)]
        return slot, min(gaps, default=(0, 0))[1]

    def paint(self, painter: QPainter, chosen: int | None) -> None:
        area = self.area
        if chosen is not None:
            band = QRectF(self.x(chosen) - self.step / 2, area.top() - 5, self.step, area.height() + 5)
            painter.fillRect(band, QColor(self.theme.chosen))
        self._heading(painter)
        self._axes(painter)
        stacked = [0.0] * len(self.chart.slots)
        for series in self.plot.series:
            if series.mark in ("bar", "range", "interval"):
                self._spans(painter, series, stacked)
            else:
                self._line(painter, series)
        if self.totalled:
            self._totals(painter, stacked)
        crosses = [(self.x(slot), area.bottom() - 9) for slot in self.chart.failures]
        draw_customers(painter, crosses, "unserved", self.theme.bad, 3, self.theme.map)

    def _colour(self, series: Series) -> QColor:
        colour = self.theme.text if series.colour < 0 else self.theme.map.site_colour(series.colour)
        return faded(colour, 0.25 if series.mark == "range" else 1)

    def _place_keys(self) -> list[tuple[QPointF, Series]]:
        x, y = self.box.left() + text_width(self.plot.title, font(12, bold=True)), self.box.top()
        x += 12 if self.plot.title else 0
        keys = []
        for series in (series for series in self.plot.series if series.name):
            width = text_width(series.name, self.face) + 16
            if x + width > self.box.right():
                x, y = self.box.left(), y + LINE
            keys.append((QPointF(x, y), series))
            x += width + 9
        return keys

    def _heading(self, painter: QPainter) -> None:
        line = QRectF(self.box.left(), self.box.top(), self.box.width(), LINE)
        write(painter, line, self.plot.title, font(12, bold=True), self.theme.text)
        for spot, series in self.keys:
            x, y = spot.x(), spot.y() + LINE / 2
            if series.mark in ("bar", "range"):
                painter.fillRect(QRectF(x + 2, y - 4.5, 10, 10), self._colour(series))
            else:
                painter.setPen(pen(self._colour(series), 1.6, (2, 3) if series.mark == "dashes" else ()))
                if series.mark != "dot":
                    painter.drawLine(QLineF(x, y, x + 12, y))
                if series.mark in ("line", "dot"):
                    self._marker(painter, QPointF(x + 6, y), series)
            write(
                painter,
                line.translated(x + 16 - line.x(), spot.y() - line.y()),
                series.name,
                self.face,
                self.theme.muted,
            )

    def _axes(self, painter: QPainter) -> None:
        area, muted, slots = self.area, self.theme.muted, self.chart.slots
        for tick in self.ticks:
            painter.setPen(pen(self.theme.edge if tick == self.ticks[0] else self.theme.line))
            painter.drawLine(QLineF(area.left(), self.y(tick), area.right(), self.y(tick)))
            beside = QRectF(self.box.left(), self.y(tick) - 8, area.left() - self.box.left() - 6, LINE)
            write(painter, beside, self.plot.tick_text(tick), self.face, muted, RIGHT)
        every = ceil(self.widest / self.step) if self.chart.axis else 1  # no name follows from its neighbours
        for slot in range(0, len(slots), every):
            room = self.step * every - 2
            below = QRectF(self.x(slot) - room / 2, area.bottom() + 2, room, LINE)
            lines = self._lines(slots[slot], room)
            fitting = (f for f in map(font, (11, 10)) if all(text_width(text, f) <= room for text in lines))
            face = next(fitting, font(9))
            for index, text in enumerate(lines):
                write(painter, below.translated(0, index * (LINE - 2)), text, face, muted, CENTRE)
        foot = QRectF(area.left(), area.bottom() + LINE + 2, area.width(), LINE)
        write(painter, foot, self.axis_title, self.face, muted, CENTRE)

    def _lines(self, name: str, room: float) -> list[str]:
        """A slot's name, broken near its middle if it is too long."""
        spaces = [index for index, letter in enumerate(name) if letter == " "]
        if not (self.wraps and spaces and text_width(name, self.face) > room):
            return [name]
        middle = min(spaces, key=lambda index: abs(index - len(name) / 2))
        return [name[:middle], name[middle + 1 :]]

    def _spans(self, painter: QPainter, series: Series, stacked: list[float]) -> None:
        width = min(self.step * 0.68, 64)
        for slot, value in enumerate(series.values):
            low = series.lows[slot] if series.lows else stacked[slot]
            if not isfinite(value + low):
                continue
            high = value if series.lows else low + value
            stacked[slot] = high
            x, top, bottom = self.x(slot), self.y(high), self.y(low)
            if series.mark == "interval":
                painter.setPen(pen(self._colour(series), 1.4))
                caps = [QLineF(x - 7, y, x + 7, y) for y in (top, bottom)]
                painter.drawLines([QLineF(x, top, x, bottom), *caps])
            else:
                painter.fillRect(QRectF(x - width / 2, top, width, bottom - top), self._colour(series))

    def _totals(self, painter: QPainter, totals: list[float]) -> None:
        whole = self.step < 70 and self.top >= 100
        texts = {slot: number(round(total) if whole else total) for slot, total in enumerate(totals) if total}
        if all(text_width(text, self.face) < self.step for text in texts.values()):
            for slot, text in texts.items():
                above = QRectF(self.x(slot) - self.step / 2, self.y(totals[slot]) - LINE, self.step, LINE)
                write(painter, above, text, self.face, self.theme.text, CENTRE)

    def _line(self, painter: QPainter, series: Series) -> None:
        spots = {
            slot: QPointF(self.x(slot), self.y(value))
            for slot, value in enumerate(series.values)
            if isfinite(value)
        }
        painter.setPen(pen(self._colour(series), 1.7, (4, 4) if series.mark == "dashes" else ()))
        for first, second in pairwise(spots):
            if second == first + 1 and series.mark != "dot":
                painter.drawLine(spots[first], spots[second])
        for spot in spots.values() if series.mark != "dashes" else ():
            self._marker(painter, spot, series)

    def _marker(self, painter: QPainter, spot: QPointF, series: Series) -> None:
        painter.setPen(pen(self.theme.panel, 1))
        painter.setBrush(self._colour(series))
        painter.drawEllipse(spot, 3.3, 3.3)
