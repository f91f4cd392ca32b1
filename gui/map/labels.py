"""Names on the map, each drawn only where it covers nothing that came before it."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QTransform

from gui.drawing import Colour, write_with_halo
from gui.map.viewport import XY, Viewport


class Labels:
    def __init__(self, painter: QPainter, view: Viewport, halo: Colour, taken: Iterable[QRectF] = ()) -> None:
        self._painter, self._halo = painter, halo
        self._sheet = QRectF(0, 0, view.width, view.height)
        self._taken = list(taken)
        self._dots: XY = np.empty((0, 2))

    def claim(self, box: QRectF) -> bool:
        """Take this room, if it is free."""
        x, y = self._dots.T
        dotted = (x > box.left()) & (x < box.right()) & (y > box.top()) & (y < box.bottom())
        if dotted.any() or any(map(box.intersects, self._taken)):
            return False
        self._taken.append(box)
        return True

    def keep_clear(self, x: float, y: float, reach: float) -> None:
        self._taken.append(QRectF(x - reach, y - reach, 2 * reach, 2 * reach))

    def avoid(self, dots: XY) -> None:
        self._dots = dots

    def add(
        self,
        x: float,
        y: float,
        text: str,
        face: QFont,
        colour: Colour,
        gap: float = 0,
        margin: float = 0,
        longest: float = 200,
    ) -> None:
        """Centred on the spot, or with a `gap` on whichever side has room. All sizes are pixels."""
        metrics = QFontMetricsF(face)
        # An id in brackets at the end tells equal names apart, so it stays.
        cut = Qt.TextElideMode.ElideMiddle if text.endswith(")") else Qt.TextElideMode.ElideRight
        text = metrics.elidedText(" ".join(text.split()), cut, longest)
        width, height = metrics.horizontalAdvance(text), metrics.height()
        across, down = gap + width / 2, gap + height / 2
        for right, below in ((across, 0), (-across, 0), (0, -down), (0, down)) if gap else ((0, 0),):
            box = QRectF(x + right - width / 2, y + below - height / 2, width, height)
            if self._sheet.contains(box) and self.claim(box.adjusted(-margin, -margin, margin, margin)):
                baseline = QPointF(box.left(), box.top() + metrics.ascent())
                write_with_halo(self._painter, baseline, text, face, colour, self._halo)
                return

    def add_along(self, x: float, y: float, degrees: float, text: str, face: QFont, colour: Colour) -> bool:
        """Centred on the spot and turned. Says whether there was room."""
        width, turned = (
            QFontMetricsF(face).horizontalAdvance(text),
            QTransform().translate(x, y).rotate(degrees),
        )
        if not self.claim(turned.mapRect(QRectF(-width / 2 - 4, -7, width + 8, 14))):
            return False
        self._painter.save()
        self._painter.setTransform(turned, combine=True)
        write_with_halo(self._painter, QPointF(-width / 2, 3.5), text, face, colour, self._halo)
        self._painter.restore()
        return True
