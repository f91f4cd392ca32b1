"""Travel between a layer's points as a square table, in the form that `--matrix` reads."""

import csv
from collections.abc import Callable
from math import isfinite
from pathlib import Path

import numpy as np

from engine.problem import MAX_POINTS, Measure
from geo.errors import InputError
from geo.layers import Layer
from geo.progress import Progress, quietly
from geo.roads import Network
from geo.write import atomic
from geo.write.tables import csv_cell
from study.road_notes import placing_notes


def check_points(points: Layer) -> None:
    points.require_coordinates()
    if len(points) > MAX_POINTS:
        raise InputError(
            f"{len(points):,} points are more than the {MAX_POINTS:,} of one matrix. Split the layer."
        )


def write_matrix(
    network: Network,
    points: Layer,
    path: Path,
    measure: Measure,
    snap_limit: float,
    progress: Progress = quietly,
    note: Callable[[str], object] = str,
) -> list[str]:
    """Write shortest metres or fastest seconds. Returns the ids of the points that are off the roads."""
    places = network.snap(points.table[["lon", "lat"]].to_numpy(), limit=snap_limit)
    for text in placing_notes(network, places, points.ids):
        note(text)
    metres, seconds = network.matrix(places, places, by=measure, progress=progress)
    cells = metres if measure == "distance" else seconds
    np.fill_diagonal(cells, 0)
    encoding = "utf-8" if all(map(str.isascii, points.ids)) else "utf-8-sig"
    with atomic(path) as draft, draft.open("w", encoding=encoding, newline="") as file:
        writer, names = csv.writer(file), list(map(csv_cell, points.ids))
        writer.writerow(["id", *names])
        for index, (name, row) in enumerate(zip(names, cells, strict=True)):
            progress(f"Writing {path.name}", index / len(cells))
            writer.writerow([name, *(f"{cell:.2f}" if isfinite(cell) else "" for cell in row.tolist())])
    return [name for name, on_road in zip(points.ids, places.on_road, strict=True) if not on_road]
