"""Which part of the world is in view. The map is drawn in Web Mercator, as online tiles are."""

from dataclasses import dataclass, replace
from math import cosh, pi

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS = 6_378_137.0
WORLD = 2 * pi * EARTH_RADIUS
MIN_SCALE, MAX_SCALE = 256 / WORLD, 12.0

XY = NDArray[np.float64]
Box = tuple[float, float, float, float]  # west, south, east, north


def project(lon_lat: ArrayLike) -> XY:
    degrees = np.asarray(lon_lat, dtype=float)
    north = np.arcsinh(np.tan(np.radians(np.clip(degrees[..., 1], -85, 85))))
    return EARTH_RADIUS * np.stack([np.radians(degrees[..., 0]), north], axis=-1)


def unproject(x: float, y: float) -> tuple[float, float]:
    return float(np.degrees(x / EARTH_RADIUS)), float(np.degrees(np.arctan(np.sinh(y / EARTH_RADIUS))))


def box_around(xy: XY) -> Box | None:
    xy = xy[np.isfinite(xy).all(axis=1)]
    if not len(xy):
        return None
    (west, south), (east, north) = xy.min(axis=0).tolist(), xy.max(axis=0).tolist()
    return west, south, east, north


@dataclass(frozen=True)
class Viewport:
    """The centre in projected metres, pixels to one such metre, and the size in device-independent pixels."""

    x: float = 0.0
    y: float = 0.0
    scale: float = MIN_SCALE
    width: float = 1.0
    height: float = 1.0

    @property
    def metres_per_pixel(self) -> float:
        """On the ground, at the centre."""
        return 1 / (self.scale * cosh(self.y / EARTH_RADIUS))

    def box(self, margin: float = 0) -> Box:
        across, up = (self.width / 2 + margin) / self.scale, (self.height / 2 + margin) / self.scale
        return self.x - across, self.y - up, self.x + across, self.y + up

    def to_pixels(self, xy: ArrayLike) -> XY:
        offsets = np.asarray(xy, dtype=float) - (self.x, self.y)
        return offsets * (self.scale, -self.scale) + (self.width / 2, self.height / 2)

    def from_pixels(self, x: float, y: float) -> tuple[float, float]:
        return self.x + (x - self.width / 2) / self.scale, self.y - (y - self.height / 2) / self.scale

    def shows(self, pixels: XY, margin: float = 12) -> NDArray[np.bool_]:
        x, y = pixels[:, 0], pixels[:, 1]
        return (x > -margin) & (x < self.width + margin) & (y > -margin) & (y < self.height + margin)

    def panned(self, right: float, down: float) -> "Viewport":
        """After dragging the map by so many pixels."""
        x, y = np.clip((self.x - right / self.scale, self.y + down / self.scale), -WORLD / 2, WORLD / 2)
        return replace(self, x=float(x), y=float(y))

    def zoomed(self, factor: float, about: tuple[float, float] | None = None) -> "Viewport":
        """The place under the pixel `about` stays there."""
        scale = min(max(self.scale * factor, MIN_SCALE), MAX_SCALE)
        x, y = self.from_pixels(*about) if about else (self.x, self.y)
        kept = self.scale / scale
        return replace(self, x=x + (self.x - x) * kept, y=y + (self.y - y) * kept, scale=scale)

    def fitted(self, box: Box, margin: float = 26) -> "Viewport":
        west, south, east, north = box
        room = max(self.width - 2 * margin, self.width / 2), max(self.height - 2 * margin, self.height / 2)
        extent = (east - west, north - south) if east > west or north > south else (500, 500)
        scale = min(side / max(length, 1e-9) for side, length in zip(room, extent, strict=True))
        scale = min(max(scale, MIN_SCALE), MAX_SCALE)
        return replace(self, x=(west + east) / 2, y=(south + north) / 2, scale=scale)
