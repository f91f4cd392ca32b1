"""Online map tiles: which ones a view needs, and where each goes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import floor, log2

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage

from gui.map.viewport import WORLD, Viewport

TILE_PIXELS = 256

Key = tuple[int, int, int]  # zoom, column and row


def keys_in(view: Viewport, max_zoom: int) -> list[Key]:
    """The tiles in view and no others, from the middle outwards."""
    zoom = min(max(round(log2(view.scale * WORLD / TILE_PIXELS)), 0), max_zoom)
    count, (west, south, east, north) = 2**zoom, view.box()

    def between(low: float, high: float) -> range:
        return range(
            max(floor((low / WORLD + 0.5) * count), 0), min(floor((high / WORLD + 0.5) * count) + 1, count)
        )

    keys = [(zoom, column, row) for column in between(west, east) for row in between(-north, -south)]
    middle = QPointF(view.width / 2, view.height / 2)
    return sorted(keys, key=lambda key: (place_of(key, view).center() - middle).manhattanLength())


def place_of(key: Key, view: Viewport) -> QRectF:
    zoom, column, row = key
    side = WORLD / 2**zoom
    left, top = view.to_pixels((column * side - WORLD / 2, WORLD / 2 - row * side)).tolist()
    return QRectF(left, top, side * view.scale, side * view.scale)


@dataclass(frozen=True, eq=False)
class TileSet:
    images: Mapping[Key, QImage]
    credit: str
    max_zoom: int

    def covers(self, view: Viewport) -> bool:
        return all(key in self.images for key in keys_in(view, self.max_zoom))

    def placed(self, view: Viewport) -> Iterator[tuple[QRectF, QImage]]:
        for key in keys_in(view, self.max_zoom):
            if key in self.images:
                yield place_of(key, view), self.images[key]
