"""The published location-routing benchmark files: Akca, Prodhon, Barreto, Tuzun and Schneider."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.errors import ProblemError
from engine.problem import Customer, Distances, Problem, Site, Size, VehicleType, check_size

Numbers = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Instance:
    problem: Problem
    points: Numbers  # x and y of the sites, then of the customers


@dataclass(frozen=True, eq=False)
class _Contents:
    sites: Numbers  # x, y, cost, capacity
    customers: Numbers  # x, y, demand
    vehicle: VehicleType
    whole_hundredths: bool  # distances are 100 x Euclidean, rounded up


def read_instance(path: Path, scale_to: float | None = None) -> Instance:
    """Read a file of any of the five sets. Scaling makes the longest distance `scale_to`."""
    try:
        contents = _parse(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise ProblemError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    except (ValueError, KeyError, IndexError, TypeError) as error:
        raise ProblemError(
            f"{path} is not a whole benchmark file ({error}). Give a file in the Akca, Prodhon, Barreto, "
            "Tuzun or Schneider format, or give your own data as customers and sites."
        ) from error
    check_size(len(contents.customers), len(contents.sites))
    points = np.vstack([contents.sites[:, :2], contents.customers[:, :2]])
    distance = np.hypot(*(axis[:, None] - axis for axis in points.T))
    if contents.whole_hundredths:
        distance = np.ceil(100 * distance - 1e-9).clip(min=0)
    if scale_to is not None and distance.any():
        distance *= scale_to / distance.max()
    access = distance[len(contents.sites) :, : len(contents.sites)]
    problem = Problem(
        customers=tuple(Customer(f"C{i}", row[2]) for i, row in enumerate(contents.customers.tolist(), 1)),
        sites=tuple(
            Site(f"S{i}", row[2], (Size(row[3]),)) for i, row in enumerate(contents.sites.tolist(), 1)
        ),
        access=Distances(access, access),
        travel=Distances(distance, distance),
        vehicles=(contents.vehicle,),
    )
    return Instance(problem, points)


def _parse(text: str) -> _Contents:
    if text.lstrip().startswith("{"):
        return _schneider(json.loads(text))
    rows = [[float(word) for word in line.split()] for line in text.splitlines() if line.strip()]
    return _akca(rows) if len(rows[0]) == 5 else _prodhon(np.concatenate(rows))


def _table(rows: ArrayLike) -> Numbers:
    table = np.array(rows, dtype=float)
    if table.ndim != 2 or not np.isfinite(table).all():
        raise ValueError("a table is empty or holds something that is not a number")
    return table


def _schneider(data: dict) -> _Contents:
    return _Contents(
        _table([[site[key] for key in ("x", "y", "costs", "capacity")] for site in data["depots"]]),
        _table([[customer[key] for key in ("x", "y", "demand")] for customer in data["customers"]]),
        VehicleType(capacity=float(data["vehicle_capacity"]), cost=float(data["vehicle_costs"])),
        whole_hundredths=True,
    )


def _akca(rows: list[list[float]]) -> _Contents:
    customers, sites, capacity, route_cost, _ = rows[0]
    if len(rows) != 2 + customers + sites:
        raise ValueError(f"it has {len(rows)} rows where its first line promises {2 + customers + sites:g}")
    first_site = 2 + int(customers)
    return _Contents(
        _table(rows[first_site:])[:, [1, 2, 3, 4]],
        _table(rows[2:first_site])[:, [1, 2, 3]],
        VehicleType(capacity=capacity, cost=route_cost),
        whole_hundredths=False,
    )


def _prodhon(numbers: Numbers) -> _Contents:
    n, m = int(numbers[0]), int(numbers[1])
    # One of Barreto's files has four numbers for each site's position.
    width = {5 + 3 * n + 4 * m: 2, 5 + 3 * n + 6 * m: 4}.get(len(numbers))
    if width is None:
        raise ValueError(f"it has {len(numbers)} numbers where its start promises {5 + 3 * n + 4 * m}")
    sites, customers, capacity, capacities, demands, costs, (route_cost, flag) = np.split(
        numbers[2:], np.cumsum([width * m, 2 * n, 1, m, n, m])
    )
    return _Contents(
        _table(np.column_stack([sites.reshape(m, width)[:, :2], costs, capacities])),
        _table(np.column_stack([customers.reshape(n, 2), demands])),
        VehicleType(capacity=float(capacity[0]), cost=float(route_cost)),
        whole_hundredths=flag == 0,
    )
