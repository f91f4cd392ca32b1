"""The offline base map, projected and ready to draw. Built off the interface thread."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from geo.progress import Progress, quietly
from gui.map.shapes import Shapes
from gui.map.viewport import XY, Box, project

if TYPE_CHECKING:
    from geo.roads import Roads

SHORTEST_NAMED_METRES = 40
_NAMED_CLASSES = ("main", "street")


@dataclass(frozen=True, eq=False)
class StreetNames:
    """The straight stretches on which a name could be written, longest first."""

    names: Any
    middles: XY
    steps: XY  # from one end to the other

    @classmethod
    def of(cls, streets: list[tuple[Shapes, Any]]) -> StreetNames:
        names = np.concatenate([np.asarray(names, dtype=object)[shapes.owners] for shapes, names in streets])
        firsts = np.vstack([shapes.xy[shapes.starts[:-1]] for shapes, _ in streets])
        lasts = np.vstack([shapes.xy[shapes.starts[1:] - 1] for shapes, _ in streets])
        spans = np.hypot(*(lasts - firsts).T)
        straight = spans > 0.99 * np.concatenate([_lengths(shapes) for shapes, _ in streets])
        rows = np.flatnonzero(straight & (spans > SHORTEST_NAMED_METRES) & (names != ""))
        rows = rows[np.argsort(-spans[rows])]
        return cls(names[rows], (firsts + lasts)[rows] / 2, (lasts - firsts)[rows])


@dataclass(frozen=True, eq=False)
class Backdrop:
    box: Box
    areas: dict[str, Shapes]  # sea, parks, water and buildings
    lines: dict[str, Shapes]  # rivers, railways, and each class of street
    street_names: StreetNames
    place_names: list[tuple[str, int]]  # each with its rank, cities first
    places: XY


def backdrop_of(roads: Roads, progress: Progress = quietly) -> Backdrop:
    base = roads.base_map()
    lines, areas = {}, {}
    for name, geometries in {"rivers": base.rivers, "railways": base.railways, **base.streets}.items():
        progress("Drawing the base map", None)
        lines[name] = Shapes.lines(geometries)
    for name in ("sea", "parks", "water", "buildings"):
        progress("Drawing the base map", None)
        areas[name] = Shapes.polygons(getattr(base, name))
    labels = sorted(base.labels, key=lambda label: label[1])
    west, south, east, north = project(np.reshape(roads.bounds, (2, 2))).ravel().tolist()
    return Backdrop(
        (west, south, east, north),
        areas,
        lines,
        StreetNames.of([(lines[name], base.names[name]) for name in _NAMED_CLASSES]),
        [(name, rank) for name, rank, _, _ in labels],
        project(np.reshape([label[2:] for label in labels], (-1, 2))),
    )


def _lengths(lines: Shapes) -> XY:
    travelled = np.append(0, np.cumsum(np.hypot(*np.diff(lines.xy, axis=0).T)))
    return travelled[lines.starts[1:] - 1] - travelled[lines.starts[:-1]]
