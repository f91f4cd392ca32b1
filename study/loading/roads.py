"""Giving a study its roads, and noticing from them that a layer lies in the wrong place."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from geo.errors import InputError
from geo.layers import Kind, Layer, ReadOptions, looks_swapped
from geo.progress import Progress, quietly
from geo.roads.kinds import Bounds
from study.model import quantity
from study.study import Study

_NEARBY_METRES = 5_000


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


def refuse_distant_roads(study: Study) -> None:
    """Roads of another town are a wrong file, rather than a plan in which nobody can be reached."""
    from geo.roads.earth import metres_between

    limit = quantity(study, "snap_limit")
    if study.roads is None or limit is None:
        return
    for layer in placed_layers(study):
        points, box = layer.table[["lon", "lat"]].to_numpy(), study.roads.bounds
        gap = float(metres_between(points, points.clip(box[:2], box[2:])).min())
        if gap > max(limit.value, _NEARBY_METRES):
            raise InputError(
                f"{study.roads.name} ends {gap / 1000:,.0f} km from the nearest point of "
                f"{Path(layer.source).name or f'the {layer.kind}'}. "
                "Give the roads of the same area, or check the layer's coordinates and their CRS."
            )


def placed_layers(study: Study) -> list[Layer]:
    return [layer for layer in (study.customers, study.sites) if layer is not None and layer.has_coordinates]


def joint_bounds(layers: Iterable[Layer]) -> Bounds | None:
    if not (boxes := [layer.bounds for layer in layers if layer.bounds]):
        return None
    west, south, east, north = zip(*boxes, strict=True)
    return min(west), min(south), max(east), max(north)
