"""Paints the names of places and streets, last of all, in the room that the plan leaves."""

from math import atan2, degrees, hypot

import numpy as np

from gui.drawing import font, text_width
from gui.map.backdrop import Backdrop, StreetNames
from gui.map.base_painter import Steps
from gui.map.labels import Labels
from gui.map.viewport import Viewport
from resources.palette import Palette

PLACE_RANGES = ((18, 3000), (8, 300), (3, 45), (1, 7))  # metres to a pixel, for each rank of place name
FARTHEST_STREET = 1.7  # metres to a pixel
MOST_NAMES = 45


def paint_names(labels: Labels, backdrop: Backdrop, palette: Palette, view: Viewport) -> Steps:
    yield from _places(labels, backdrop, palette, view)
    if view.metres_per_pixel < FARTHEST_STREET:
        yield from _streets(labels, backdrop.street_names, palette, view)


def _places(labels: Labels, backdrop: Backdrop, palette: Palette, view: Viewport) -> Steps:
    spots = view.to_pixels(backdrop.places)
    ranks = [rank for rank, (near, far) in enumerate(PLACE_RANGES) if near < view.metres_per_pixel < far]
    rows = [
        row for row in np.flatnonzero(view.shows(spots)).tolist() if backdrop.place_names[row][1] in ranks
    ]
    for row in rows[:MOST_NAMES]:
        (name, rank), (x, y) = backdrop.place_names[row], spots[row].tolist()
        labels.add(x, y, name, font(13 if rank < 2 else 11, bold=rank < 2), palette.place_name, margin=8)
        yield


def _streets(labels: Labels, streets: StreetNames, palette: Palette, view: Viewport) -> Steps:
    spots, face = view.to_pixels(streets.middles), font(10)
    written: set[str] = set()
    for row in np.flatnonzero(view.shows(spots, margin=-20))[: 8 * MOST_NAMES].tolist():
        name, (x, y), (east, north) = streets.names[row], spots[row].tolist(), streets.steps[row].tolist()
        if name not in written and text_width(name, face) < 1.15 * hypot(east, north) * view.scale:
            upright = (90 - degrees(atan2(north, east))) % 180 - 90
            if labels.add_along(x, y, upright, name, face, palette.place_name):
                written.add(name)
            yield
