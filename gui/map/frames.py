"""Renders the map into images a few milliseconds at a time, between the window's other events.

A thread would not help: Qt's painter holds Python's lock. While a frame is under way, the last one is shown
moved and scaled, so panning and zooming cost one image copy however much the map holds.
"""

import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from math import ceil

from PySide6.QtCore import QObject, QRectF, QTimer, Signal
from PySide6.QtGui import QImage, QPainter

from gui.map.base_painter import paint_base
from gui.map.content import MapContent
from gui.map.plan_painter import paint_plan, paint_selection
from gui.map.viewport import Viewport

SLICE_SECONDS = 0.008
SETTLE_MS = 70  # once the map has been still this long, a frame begun for an earlier view is given up

Paint = Callable[[QPainter, MapContent, Viewport], Iterator[None]]
PASSES: tuple[Paint, ...] = (paint_base, paint_plan, paint_selection)


@dataclass(frozen=True)
class Request:
    content: MapContent
    view: Viewport
    pixel_ratio: float

    def inputs(self) -> tuple[object, ...]:
        """For each pass, what its image depends on."""
        content = self.content
        ground = (content.backdrop, content.tiles, content.palette, content.shows("base"))
        base = (self.view, self.pixel_ratio, ground)
        plan = (base, content.scene, content.hidden, content.focus is None)
        return base, plan, (plan, content.selection)


@dataclass(frozen=True, eq=False)
class Frame:
    image: QImage
    request: Request

    def place_in(self, view: Viewport) -> QRectF:
        own = self.request.view
        left, top = view.to_pixels(own.from_pixels(0, 0)).tolist()
        size = self.image.deviceIndependentSize() * (view.scale / own.scale)
        return QRectF(left, top, size.width(), size.height())


class Frames(QObject):
    ready = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.latest: Frame | None = None
        self.widest: Frame | None = None  # fills the edges that a move uncovers
        self._wanted: Request | None = None
        self._begun: Request | None = None
        self._steps: Generator[None, None, None] | None = None
        self._passes: dict[int, tuple[object, QImage]] = {}
        self._ticker = QTimer(self, interval=0)
        self._ticker.timeout.connect(self._advance)
        self._settled = QTimer(self, interval=SETTLE_MS, singleShot=True)
        self._settled.timeout.connect(self._catch_up)

    @property
    def busy(self) -> bool:
        return self._ticker.isActive()

    def request(self, request: Request) -> None:
        if self._wanted and self._wanted.view != request.view:
            self._settled.start()
        self._wanted = request
        self._ticker.start()

    def cancel(self) -> None:
        self._give_up()
        self._ticker.stop()
        self._settled.stop()

    def _give_up(self) -> None:
        if self._steps:
            self._steps.close()
        self._steps = self._begun = None

    def _catch_up(self) -> None:
        if self._begun and self._wanted and self._begun.view != self._wanted.view:
            self._give_up()

    def _advance(self) -> None:
        if self._steps is None:
            if self._wanted is None or (self.latest and self.latest.request == self._wanted):
                self._ticker.stop()
                return
            self._begun, self._steps = self._wanted, self._render(self._wanted)
        deadline = time.perf_counter() + SLICE_SECONDS
        try:
            for _ in self._steps:
                if time.perf_counter() > deadline:
                    return
        except Exception:
            self.cancel()  # or the same fault would come round for ever
            raise
        self._steps = self._begun = None
        self.ready.emit()

    def _render(self, request: Request) -> Generator[None, None, None]:
        view, ratio = request.view, request.pixel_ratio
        image = QImage(ceil(view.width * ratio), ceil(view.height * ratio), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        for index, (paint, inputs) in enumerate(zip(PASSES, request.inputs(), strict=True)):
            if index not in self._passes or self._passes[index][0] != inputs:
                image = QImage(image)  # shares the pixels until they are painted on
                with QPainter(image) as painter:
                    painter.setRenderHints(QPainter.RenderHint.Antialiasing)
                    yield from paint(painter, request.content, view)
                self._passes[index] = inputs, image
            image = self._passes[index][1]
        self._keep(Frame(image, request))

    def _keep(self, frame: Frame) -> None:
        self.latest, new = frame, frame.request
        old = self.widest.request if self.widest else None
        if old is None or new.view.scale <= old.view.scale or new.content != old.content:
            self.widest = frame
