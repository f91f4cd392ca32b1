"""A study's two tables: customers' own trips to sites, and vehicles' travel between all points."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from engine.problem import Distances
from geo.errors import InputError
from geo.layers import Matrix, Question
from geo.layers.matrices.matching import Matching
from geo.progress import Progress
from study.model import site_radii
from study.study import Study
from study.travel import access_profile, vehicle_profile
from study.units import access_factor, main_table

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
        return all(trips.timed for trips in self.measured)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(note for trips in self.measured for note in trips.notes)

    @property
    def measured(self) -> list[Trips]:
        return [trips for trips in (self.travel, self.access) if trips]


def build_tables(study: Study, progress: Progress, known: Sequence[Tables] = ()) -> Tables:
    settings, measures = study.settings, {measure for radius, measure in site_radii(study) if radius > 0}
    places: Sequence[object] = study.layers()  # any of their columns may find them in a table
    if study.on_map:
        places = [(layer.ids, layer.table[["lon", "lat"]].to_numpy().tobytes()) for layer in study.layers()]
    shared = (study.travel, *places, settings.snap_limit, settings.straight_speed, settings.detour)
    by_time = (settings.access in ("drive", "bike") or settings.ferries) and "duration" in measures
    access_key = (
        *shared,
        study.access,
        study.access and main_table(study),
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


def _measures(
    study: Study,
) -> tuple[Callable[[Study, bool, Progress], Trips], Callable[[Study, Progress], Trips]]:
    if not study.on_map:
        return _listed_access, _listed_travel
    from study.road_tables import map_access, map_travel

    return map_access, map_travel


def _listed_access(study: Study, by_time: bool, progress: Progress) -> Trips:
    try:
        distance, duration, notes = Matching(study.access or _matrix(study), *study.layers()).access()
    except Question as question:
        if study.access and question.option == "matrix_rows":
            question.option = "access_matrix_rows"
        raise
    if study.access:  # it has options of its own
        notes = tuple(note.replace("(--matrix-", "(--access-matrix-") for note in notes)
    distance *= access_factor(study, "distance")
    if duration is not None:
        duration *= access_factor(study, "duration")
    return _trips(distance, duration, notes)


def _listed_travel(study: Study, progress: Progress) -> Trips:
    distance, duration, notes = Matching(_matrix(study), *study.layers()).travel()
    if duration is not None:
        duration *= study.settings.traffic
    return _trips(distance, duration, notes)


def _matrix(study: Study) -> Matrix:
    if (matrix := main_table(study)) is None:
        raise InputError("The study has no table of distances. Add one, or add roads.")
    return matrix


def _trips(distance: np.ndarray, duration: np.ndarray | None, notes: tuple[str, ...]) -> Trips:
    return Trips(Distances(distance, distance if duration is None else duration), duration is not None, notes)
