"""A chart on screen, with a tooltip and a click for each slot."""

from math import isfinite

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from gui.charts.chart import Chart
from gui.charts.painter import PlotPainter, paint_chart
from gui.columns import number
from gui.drawing import CENTRE
from gui.session import Session
from gui.widgets import tip
from study.wording import counted, without_flags


class ChartView(QWidget):
    picked = Signal(int, int)  # the slot, and the nearest series

    def __init__(self, session: Session, placeholder: str) -> None:
        super().__init__()
        self.session, self.placeholder = session, placeholder
        self.chart: Chart | None = None
        self.chosen: int | None = None
        self.plots: list[PlotPainter] = []
        self.setMouseTracking(True)

    def show_chart(self, chart: Chart | None, chosen: int | None = None) -> None:
        self.chart, self.chosen, self.plots = chart, chosen, []
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            box = QRectF(self.rect()).adjusted(12, 4, -14, -4)
            if self.chart:
                self.plots = paint_chart(painter, box, self.chart, self.session.theme, self.chosen)
            else:
                painter.setPen(QColor(self.session.theme.muted))
                painter.drawText(box, CENTRE | Qt.TextFlag.TextWordWrap, self.placeholder)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if found := self._at(event.position()):
            self.picked.emit(*found[1:])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        found = self._at(event.position())
        QToolTip.showText(event.globalPosition().toPoint(), tip(_details(*found[:2])) if found else "", self)

    def _at(self, spot: QPointF) -> tuple[PlotPainter, int, int] | None:
        return next(((plot, *found) for plot in self.plots if (found := plot.at(spot))), None)


def _details(painter: PlotPainter, slot: int) -> str:
    chart, plot = painter.chart, painter.plot
    show = "{:.1%}".format if plot.form == "share" else number
    lines = [f"{chart.axis} {chart.slots[slot]}".strip()]
    for series in plot.series:
        if isfinite(value := series.values[slot]):
            start = f"{show(series.lows[slot])} to " if series.lows else ""
            rows = f" ({counted(int(series.customers[slot]), 'customer')})" if series.customers else ""
            lines.append(f"{series.name or plot.title}: {start}{show(value)}{rows}")
    return "\n".join([*lines, without_flags(chart.failures.get(slot, ""))]).strip()
