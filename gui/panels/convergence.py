"""A small chart of a solve as it goes: the best plan so far, and the bound closing in on it."""

import time
from itertools import pairwise
from math import isclose, isfinite

from PySide6.QtCore import QPointF, QRectF, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from gui.drawing import NO_PEN, RIGHT, faded, font, pen, text_width, write
from gui.findings import objective_text
from gui.session import Session
from study.outcome import Outcome

Trail = list[tuple[float, float]]  # seconds, and the value from then on


class Convergence(QWidget):
    """Shown only beside the plan that it led to."""

    def __init__(self, session: Session) -> None:
        super().__init__(accessibleName="Progress of the solver")
        self.session = session
        self.best: Trail = []
        self.bound: Trail = []
        self._last: Outcome | None = None
        self._began, self._seconds = 0.0, 0.0  # the solve's start on the monotonic clock, and its length
        self._clock = QTimer(self, interval=250)  # the lines run on while nothing improves
        self._clock.timeout.connect(self._tick)
        self.setFixedHeight(84)
        self.hide()
        session.improved.connect(self._add)
        session.presenter.shown.connect(self._refresh)

    def _add(self, outcome: Outcome | None) -> None:
        self._last = outcome
        if outcome is None:
            self.best, self.bound = [], []
        elif outcome.figures:
            result, value = outcome.result, outcome.figures.objective
            self._began, self._seconds = time.monotonic() - result.seconds, result.seconds
            self._clock.start()
            self.best.append((result.seconds, value))
            bound = value if outcome.status == "optimal" else result.bound
            if bound is not None and isfinite(bound):
                self.bound.append((result.seconds, bound))
        self._refresh()

    def _tick(self) -> None:
        if self.session.solving:
            self._seconds = time.monotonic() - self._began
            self.update()
        else:
            self._clock.stop()

    def _refresh(self) -> None:
        current = self.session.solving or self._last is self.session.outcome
        values = [value for _, value in self.best + self.bound]
        moved = bool(values) and not isclose(min(values), max(values), rel_tol=1e-6)
        self.setVisible(moved and current and self.session.previewed is None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (self.best and self._last):
            return
        theme, face = self.session.theme, font(11)
        area = QRectF(self.rect()).adjusted(1, 4, -1, -20)
        values = [value for _, value in self.best + self.bound]
        low, span = min(values), max(values) - min(values)
        start, end = self.best[0][0], self._seconds

        def steps(trail: Trail) -> list[QPointF]:
            corners = [(at, value) for (a, value), (b, _) in pairwise([*trail, (end, 0)]) for at in (a, b)]
            return [
                QPointF(
                    area.left() + area.width() * (at - start) / (end - start or 1),
                    area.bottom() - 3 - (area.height() - 3) * ((value - low) / span if span else 0.5),
                )
                for at, value in corners
            ]

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(theme.line))
            painter.drawLine(area.bottomLeft(), area.bottomRight())
            best, bound = steps(self.best), steps(self.bound)
            if bound:
                painter.setPen(NO_PEN)
                painter.setBrush(faded(theme.accent_text, 0.1))
                painter.drawPolygon(
                    QPolygonF([spot for spot in best if spot.x() >= bound[0].x()] + bound[::-1])
                )
            first = objective_text(self._last, self.best[0][1], self.session.units)
            key = QRectF(0, area.bottom() + 3, self.width(), 16)
            write(painter, key, f"{end:.1f} s", face, theme.muted, RIGHT)
            for name, line, colour in (
                ("Best plan" if bound else f"Best plan, from {first}", best, theme.accent_text),
                ("Bound", bound, theme.good),
            ):
                if line:
                    painter.setPen(pen(colour, 1.8))
                    painter.drawPolyline(QPolygonF(line))
                    write(painter, key, name, face, QColor(colour))
                    key.translate(text_width(name, face) + 12, 0)
