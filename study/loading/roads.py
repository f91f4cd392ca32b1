"""Giving a study its roads, and noticing from them that a layer lies the wrong way round."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from geo.layers import Kind, Layer, ReadOptions, looks_swapped
from geo.progress import Progress, quietly
from study.study import Study

Bounds = tuple[float, float, float, float]


def read_study_roads(
    study: Study, path: Path | str, progress: Progress = quietly, options: ReadOptions | None = None
) -> Study:
    """A large extract is cut to the surroundings of the study's layers."""
    from geo.roads import read_roads

    around = joint_bounds(placed_layers(study))
    roads = read_roads(path, around=around, options=options or ReadOptions(), progress=progress)
    return replace(study, travel=roads, access=None)


def download_study_roads(
    study: Study, server: str | None = None, deadline: float | None = None, progress: Progress = quietly
) -> Study:
    from geo.download import area_around, download_roads

    extract = download_roads(area_around(study.customers, study.sites), server, deadline, progress)
    return read_study_roads(study, extract, progress)


def swapped_layers(study: Study) -> tuple[Kind, ...]:
    """The layers that lie far from the roads, and on them once x and y are swapped.

    Without roads, the sites are held against the customers, and either may be the one at fault.
    """
    layers = placed_layers(study)
    if study.roads:
        return tuple(layer.kind for layer in layers if looks_swapped(layer, study.roads.bounds))
    around_customers = joint_bounds(layers[:1])
    return tuple(
        layer.kind for layer in layers[1:] if around_customers and looks_swapped(layer, around_customers)
    )


def placed_layers(study: Study) -> list[Layer]:
    return [layer for layer in (study.customers, study.sites) if layer is not None and layer.has_coordinates]


def joint_bounds(layers: Iterable[Layer]) -> Bounds | None:
    if not (boxes := [layer.bounds for layer in layers if layer.bounds]):
        return None
    west, south, east, north = zip(*boxes, strict=True)
    return min(west), min(south), max(east), max(north)
