"""A study from arrays, for callers who have their own distances."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from math import inf, nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geo.errors import InputError
from geo.layers import Kind, Layer, Matrix, SizeRow, VehicleRow, layer_from_points
from geo.layers.catalogues import parse_profile
from geo.layers.layer import numbered
from geo.layers.matrices.order import qualified_ids
from geo.layers.quantities import parse_dimension, parse_mass, parse_quantity
from study.prepared import check
from study.settings import Settings
from study.study import Study

_VEHICLE_TEXTS: dict[str, Callable[[str], Any]] = {
    "max_length": parse_quantity,
    "max_duration": parse_quantity,
    "profile": parse_profile,
    "height": parse_dimension,
    "width": parse_dimension,
    "mass": parse_mass,
}


def study_from_arrays(
    distance: ArrayLike,
    sites: int | Sequence[Any],
    customers: Sequence[Any] | None = None,
    *,
    duration: ArrayLike | None = None,
    access_distance: ArrayLike | None = None,
    demand: ArrayLike = 1.0,
    service_time: ArrayLike = 0.0,
    probability: ArrayLike = 1.0,
    cost: ArrayLike = 0.0,
    capacity: ArrayLike = inf,
    site_radius: ArrayLike = nan,
    status: str | Sequence[str] = "candidate",
    sizes: Mapping[Any, Iterable[tuple[float, float]]] | None = None,
    vehicles: Iterable[Mapping[str, Any]] = (),
    **settings: Any,
) -> Study:
    """A study in your own units. Tables run from row to column, and `inf` means no way.

    `distance` and `duration` are square, over the sites followed by the customers; with `no_vehicles=True`
    a row for each customer and a column for each site will do, which is also the shape of `access_distance`.
    `sites` is a count or their ids. The other arrays take one value for all, or one for each.
    `sizes` maps a site to its (capacity, extra cost) pairs, and `vehicles` holds the rows of a vehicle table.
    """
    distance = _table("distance", distance)
    site_ids = numbered("sites", int(sites)) if isinstance(sites, int | np.integer) else list(map(str, sites))
    square = distance.shape[1] != len(site_ids)
    count = len(distance) - square * len(site_ids)
    customer_ids = numbered("customers", count) if customers is None else list(map(str, customers))
    rows, columns = qualified_ids("customers", customer_ids), qualified_ids("sites", site_ids)
    ends = (columns + rows, columns + rows) if square else (rows, columns)
    study = Study(
        _layer("customers", customer_ids, demand=demand, service_time=service_time, probability=probability),
        _layer("sites", site_ids, cost=cost, capacity=capacity, radius=site_radius, status=status),
        _matrix("distance", *ends, distance, duration),
        tuple(_size(site, *size) for site, ways in (sizes or {}).items() for size in ways),
        tuple(map(_vehicle, vehicles)),
        Settings().changed(**settings),
        access=None
        if access_distance is None
        else _matrix("access_distance", rows, columns, access_distance),
    )
    check(study)
    return study


def _table(name: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        table = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not a table of numbers ({error}). Give rows of one length.") from error
    if table.ndim != 2 or not (table >= 0).all():
        raise InputError(f"{name} needs rows and columns of numbers from 0 up. Use inf for no way, not NaN.")
    return table


def _matrix(
    name: str, rows: list[str], columns: list[str], distance: ArrayLike, duration: ArrayLike | None = None
) -> Matrix:
    tables = {name: distance} | ({} if duration is None else {"duration": duration})
    cells = [_table(*table) for table in tables.items()]
    for table_name, table in zip(tables, cells, strict=True):
        if table.shape != (len(rows), len(columns)):
            raise InputError(
                f"{table_name} is {table.shape[0]} by {table.shape[1]}, but these sites and customers need "
                f"{len(rows)} by {len(columns)}. A square table holds the sites, then the customers."
            )
    return Matrix(tuple(rows), tuple(columns), cells[0], cells[1] if duration is not None else None)


def _layer(kind: Kind, ids: list[str], **roles: Any) -> Layer:
    if len(set(ids)) < len(ids):
        raise InputError(f"Some of the {kind} share an id. Give each its own.")
    for role, values in roles.items():
        if np.shape(values) not in ((), (len(ids),)):
            raise InputError(f"{role} needs one value, or one for each of the {len(ids)} {kind}.")
    nowhere = np.full(len(ids), nan)
    return layer_from_points(kind, nowhere, nowhere, ids=ids, **roles)


def _size(site: Any, capacity: float = inf, cost: float = 0.0) -> SizeRow:
    return SizeRow(str(site), float(capacity), float(cost))


def _vehicle(row: Mapping[str, Any]) -> VehicleRow:
    keys = [field.name for field in fields(VehicleRow) if field.compare]
    if "type" not in row or not set(row) <= set(keys):
        raise InputError(f"A vehicle needs a type, and its keys are {', '.join(keys)}; not {dict(row)}.")
    texts = {key: read(str(row[key])) for key, read in _VEHICLE_TEXTS.items() if row.get(key) is not None}
    return VehicleRow(**{key: value for key, value in {**row, **texts}.items() if value is not None})
