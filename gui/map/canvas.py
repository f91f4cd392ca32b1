"""The map widget: shows frames, pans and zooms, and says what is under the pointer."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from gui.drawing import CENTRE, font, write
from gui.map import symbols
from gui.map.content import MapContent
from gui.map.details import details
from gui.map.frames import Frames, Request
from gui.map.furniture import paint_furniture
from gui.map.viewport import Box, Viewport, unproject
from gui.selection import Selection, Subject

DRAG_PIXELS = 4
KEY_PANS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (80, 0),
    Qt.Key.Key_Right: (-80, 0),
    Qt.Key.Key_Up: (0, 80),
    Qt.Key.Key_Down: (0, -80),
}


class MapCanvas(QWidget):
    moved = Signal()
    clicked = Signal(object, float, float, bool)  # a Selection, lon, lat, and whether Ctrl or Shift was held
    dropped = Signal(object, float, float)  # a Selection of one point, and where it was dragged to

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.content = MapContent()
        self.view = Viewport()
        self.frames = Frames(self)
        self.frames.ready.connect(self.update)
        self.placeholder = ""  # shown while there is nothing to draw
        self.drags_points = False
        self._fitted: Box | None = None  # stays in view through resizing, until the user moves the map
        self._pressed: QPointF | None = None
        self._pointer: QPointF | None = None  # set once a press has become a drag
        self._held = Selection()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(200, 140)
        self.setAccessibleName("Map")

    def show_content(self, **changes: Any) -> None:
        self.content = replace(self.content, **changes)
        self._refresh()

    def look_at(self, view: Viewport) -> None:
        self._fitted = None
        self._set_view(view)

    def fit(self, box: Box | None = None) -> None:
        """Zoom to a box, or to everything."""
        scene, backdrop = self.content.scene, self.content.backdrop
        self._fitted = box or (scene.box() if scene else None) or (backdrop.box if backdrop else None)
        if self._fitted:
            self._set_view(self.view.fitted(self._fitted))

    def zoom(self, factor: float) -> None:
        self.look_at(self.view.zoomed(factor))

    def reveal(self, selection: Selection) -> None:
        """Move just enough to bring the selection into view."""
        box = self.content.scene.box(selection) if self.content.scene and selection else None
        if box and not self.view.shows(self.view.to_pixels([box[:2], box[2:]]), margin=-10).all():
            fitted = self.view.fitted(box)
            self.look_at(replace(fitted, scale=min(fitted.scale, self.view.scale)))

    def at(self, position: QPointF) -> Selection:
        if not (found := self._pick(position)) or not self.content.scene:
            return Selection()
        subject, row = found
        return Selection(subject, (self.content.scene.features(subject)["id"][row],))

    def lon_lat(self, position: QPointF) -> tuple[float, float]:
        return unproject(*self.view.from_pixels(position.x(), position.y()))

    def _pick(self, position: QPointF) -> tuple[Subject, int] | None:
        order: tuple[Subject, ...] = ("sites", "customers", "routes")
        subjects = tuple(filter(self.content.shows, order))
        scene = self.content.scene
        return scene.pick(self.view, position.x(), position.y(), subjects) if scene else None

    def _set_view(self, view: Viewport) -> None:
        view = replace(view, width=self.width(), height=self.height())
        if view != self.view:
            self.view = view
            self._refresh()
            self.moved.emit()

    def _refresh(self) -> None:
        if self.isVisible():
            self.frames.request(Request(self.content, self.view, self.devicePixelRatioF()))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, sheet = self.content.palette, QRectF(self.rect())
        with QPainter(self) as painter:
            latest, widest = self.frames.latest, self.frames.widest
            if latest is None or not latest.place_in(self.view).contains(sheet.adjusted(1, 1, -1, -1)):
                painter.fillRect(sheet, QColor(palette.land))
                if widest and widest is not latest:
                    painter.drawImage(widest.place_in(self.view), widest.image)
            if latest and latest.request.view == self.view:
                painter.drawImage(0, 0, latest.image)
            elif latest:
                painter.drawImage(latest.place_in(self.view), latest.image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_furniture(painter, self.content, self.view)
            if self._held and self._pointer is not None:
                symbols.draw_ring(painter, self._pointer.x(), self._pointer.y(), 10, palette)
            write(
                painter, sheet.adjusted(20, 0, -20, 0), self.placeholder, font(14), palette.place_name, CENTRE
            )

    def resizeEvent(self, event: QResizeEvent) -> None:
        view = replace(self.view, width=self.width(), height=self.height())
        self._set_view(view.fitted(self._fitted) if self._fitted else view)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.frames.cancel()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._refresh()
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.look_at(self.view.zoomed(1 + event.value(), (event.position().x(), event.position().y())))
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        about = event.position().x(), event.position().y()
        self.look_at(self.view.zoomed(1.35 ** (event.angleDelta().y() / 120), about))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in KEY_PANS:
            self.look_at(self.view.panned(*KEY_PANS[event.key()]))
        elif event.text() in ("+", "=", "-"):
            self.zoom(0.5 if event.text() == "-" else 2)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._pressed, self._pointer = event.position(), None
            held = self.at(event.position())
            movable = self.drags_points and event.button() == Qt.MouseButton.LeftButton
            self._held = held if movable and held.subject != "routes" else Selection()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.look_at(self.view.zoomed(2, (event.position().x(), event.position().y())))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = event.position()
        if self._pressed is None:
            found, scene = self._pick(position), self.content.scene
            miles = self.content.miles
            text = details(scene.layers, *found, replace(scene.units, miles=miles)) if found and scene else ""
            QToolTip.showText(event.globalPosition().toPoint(), text, self)
        elif self._pointer is not None or (position - self._pressed).manhattanLength() > DRAG_PIXELS:
            step = position - (self._pressed if self._pointer is None else self._pointer)
            self._pointer = position
            if not self._held:
                self.look_at(self.view.panned(step.x(), step.y()))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, dragged, held = self._pressed is not None, self._pointer is not None, self._held
        self._pressed, self._pointer, self._held = None, None, Selection()
        if dragged and held:
            self.dropped.emit(held, *self.lon_lat(event.position()))
        elif pressed and not dragged and event.button() == Qt.MouseButton.LeftButton:
            keys = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
            adding = bool(event.modifiers() & keys)
            self.clicked.emit(self.at(event.position()), *self.lon_lat(event.position()), adding)
        self.update()
