"""A study's two tables: customers' own trips to sites, and vehicles' travel between all points."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from engine.problem import Distances
from engine.result import Obstacle
from geo.errors import InputError
from geo.layers import Kind, Layer, Matrix, Question
from geo.progress import Progress
from study.model import site_radii
from study.study import Benchmark, Study
from study.travel import access_profile, vehicle_profile
from study.wording import some

if TYPE_CHECKING:
    from study.road_tables import Way


@dataclass(frozen=True, eq=False)
class Trips:
    distances: Distances
    timed: bool = True  # else the durations are the distances over again
    notes: tuple[str, ...] = ()
    way: Way | None = None  # on roads


@dataclass(frozen=True, eq=False)
class Tables:
    """A table that the model has no use for is not measured. The keys hold all that each depends on."""

    access: Trips | None
    travel: Trips | None
    access_key: tuple[object, ...]
    travel_key: tuple[object, ...]

    def distances(self, study: Study) -> tuple[Distances, Distances | None]:
        no_way = np.full(tuple(map(len, study.layers())), np.inf, dtype=np.float32)
        access = self.access.distances if self.access else Distances(no_way, no_way)
        return access, self.travel.distances if self.travel else None

    @property
    def timed(self) -> bool:
        return all(trips.timed for trips in self._measured)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(note for trips in self._measured for note in trips.notes)

    @cached_property
    def off_road(self) -> dict[str, Obstacle]:
        """The customers who are too far from every road that could serve them."""
        ways = [trips.way.off_road if trips.way else {} for trips in self._measured]
        return {customer: why for way in ways[:1] for customer, why in way.items() if customer in ways[-1]}

    @property
    def _measured(self) -> list[Trips]:
        return [trips for trips in (self.travel, self.access) if trips]


def build_tables(study: Study, progress: Progress, known: Sequence[Tables] = ()) -> Tables:
    settings, measures = study.settings, {measure for radius, measure in site_radii(study) if radius > 0}
    places = [(layer.ids, layer.table[["lon", "lat"]].to_numpy().tobytes()) for layer in study.layers()]
    shared = (study.travel, *places, settings.snap_limit, settings.straight_speed, settings.detour)
    by_time = settings.access in ("drive", "bike") and "duration" in measures
    access_key = (
        *shared,
        study.access,
        settings.access,
        access_profile(study),
        settings.walking_speed,
        by_time,
    )
    profile = vehicle_profile(study) if study.roads and not settings.no_vehicles else None
    travel_key = (*shared, settings.route_by, settings.traffic, profile)
    access = next((old.access for old in known if old.access and old.access_key == access_key), None)
    travel = next((old.travel for old in known if old.travel and old.travel_key == travel_key), None)
    measure_access, measure_travel = _measures(study)
    # Tables are quick to look up, and their distances let a diagnosis say what radius would do.
    if access is None and (measures or settings.no_vehicles or not study.on_map):
        access = measure_access(study, by_time, progress)
    if travel is None and not settings.no_vehicles:
        travel = measure_travel(study, progress)
    return Tables(access, travel, access_key, travel_key)


def qualified_ids(kind: Kind, ids: Sequence[str]) -> list[str]:
    """How a table tells a site from a customer of the same id: `site 7` and `customer 7`."""
    return [f"{kind.removesuffix('s')} {name}" for name in ids]


def _measures(
    study: Study,
) -> tuple[Callable[[Study, bool, Progress], Trips], Callable[[Study, Progress], Trips]]:
    if not study.on_map:
        return _listed_access, _listed_travel
    from study.road_tables import map_access, map_travel

    return map_access, map_travel


def _listed_access(study: Study, by_time: bool, progress: Progress) -> Trips:
    matrix = study.access or _matrix(study)
    customers, sites = (_ids(matrix, layer) for layer in study.layers())
    return _trips(*matrix.access(customers, sites), *matrix.notes)


def _listed_travel(study: Study, progress: Progress) -> Trips:
    matrix = _matrix(study)
    customers, sites = (_ids(matrix, layer) for layer in study.layers())
    both = sorted(set(customers) & set(sites))
    note = (
        f"A customer and a site with one id ({some(both, 3)}) are one place in the table. "
        f"If they are not, name them 'customer {both[0]}' and 'site {both[0]}' there."
        if both
        else ""
    )
    distance, duration, notes = matrix.travel([*sites, *customers])
    duration = None if duration is None else duration * study.settings.traffic
    return _trips(distance, duration, notes, *matrix.notes, *filter(None, [note]))


def _matrix(study: Study) -> Matrix:
    matrix = study.travel.distances if isinstance(study.travel, Benchmark) else study.travel
    if not isinstance(matrix, Matrix):
        raise InputError("The study has no table of distances. Add one, or add roads.")
    return matrix


def _ids(matrix: Matrix, layer: Layer) -> list[str]:
    qualified = qualified_ids(layer.kind, layer.ids)
    if not matrix.missing(qualified):
        return qualified
    if len(matrix.missing(layer.ids)) == len(layer):
        _suggest_id_column(matrix, layer)
    return layer.ids


def _suggest_id_column(matrix: Matrix, layer: Layer) -> None:
    """Where the table knows the points by another of their columns, say which."""
    for name, values in [(layer.columns.get("name"), layer.table["name"]), *layer.extras.items()]:
        if values.is_unique and not matrix.missing(list(map(str, values))):
            raise Question(
                f"The table of distances knows the {layer.kind} by their column {name!r}, "
                f"not by ids such as {layer.ids[0]!r}. Choose it as their id.",
                f"{layer.kind.removesuffix('s')}_columns",
            )


def _trips(distance: np.ndarray, duration: np.ndarray | None, notes: tuple[str, ...], *more: str) -> Trips:
    timed = duration is not None
    return Trips(Distances(distance, distance if duration is None else duration), timed, (*more, *notes))
