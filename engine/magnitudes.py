"""Figures too large or too small for any solver's arithmetic are refused by name. A limit may be any size."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.errors import ProblemError
from engine.problem import Matrix, Measure, Problem

LARGEST, SMALLEST = 1e18, 1e-18
WIDEST_SPAN = 1e14  # of trips: beyond it, a short leg vanishes when it is added to a long one
_SAMPLE = 100  # rows and columns
_MEASURES: tuple[Measure, ...] = ("distance", "duration")


class _Figure(NamedTuple):
    value: float
    subject: str


def check_magnitudes(problem: Problem) -> None:
    service = [_Figure(c.service_time, f"Customer {c.label}: the service time") for c in problem.customers]
    trips = {measure: _longest_trips(problem, measure) for measure in _MEASURES}
    _check("demands", [_Figure(c.demand, f"Customer {c.label}: the demand") for c in problem.customers])
    _check("distances", trips["distance"])
    _check("times", [*trips["duration"], *service])
    longest_stop = max((figure.value for figure in service), default=0)
    length, time = (max((trip.value for trip in trips[measure][1:]), default=0) for measure in _MEASURES)
    _check("costs and weights", [*_costs(problem, length, time + longest_stop), _dearest_walk(problem)])


def _check(kind: str, figures: list[_Figure]) -> None:
    """A tiny figure does no harm beside ordinary ones, so only the largest of its kind counts."""
    value, subject = max(figures, default=_Figure(0, ""))
    if value > LARGEST:
        raise ProblemError(
            f"{subject} is {value:g}, and the most that can be planned with is {LARGEST:g}. "
            f"Correct it, or give the {kind} in a larger unit."
        )
    if 0 < value < SMALLEST:
        raise ProblemError(
            f"{subject} is {value:g}, and no other is larger. The least that can be planned with is "
            f"{SMALLEST:g}, so give the {kind} in a smaller unit."
        )


def _costs(problem: Problem, length: float, time: float) -> Iterator[_Figure]:
    """As the solvers see them. `length` and `time` are those of the longest leg."""
    weights = problem.weights
    for site in problem.sites:
        if site.status != "excluded":
            cost = site.cost + max(size.cost for size in site.sizes)
            yield _weighted(cost, weights.sites, f"Site {site.label}: the cost")
            yield _weighted(
                max(site.fleet_costs, default=0), weights.sites, f"Site {site.label}: the fleet cost"
            )
    for vehicle in problem.vehicles:
        owner, leg = f"Vehicle type {vehicle.name}", vehicle.distance_cost * length + vehicle.time_cost * time
        yield _weighted(vehicle.cost, weights.routing, f"{owner}: the cost")
        yield _weighted(leg, weights.routing, f"{owner}: the cost of driving the longest leg")


def _weighted(cost: float, weight: float, subject: str) -> _Figure:
    return _Figure(cost * weight, subject if weight == 1 else f"{subject}, times its weight of {weight:g},")


def _dearest_walk(problem: Problem) -> _Figure:
    with np.errstate(over="ignore", invalid="ignore"):
        costs = np.where(problem.within_radius, problem.cover_costs, 0)
    if not costs.size:
        return _Figure(0, "")
    row, column = np.unravel_index(costs.argmax(), costs.shape)
    customer, site = problem.customers[row].label, problem.sites[column].label
    return _Figure(costs[row, column], f"Customer {customer}: the weighted cost of coming to site {site}")


def _longest_trips(problem: Problem, measure: Measure) -> list[_Figure]:
    """That of customers, and that of vehicles where there are any."""
    sites = [f"site {site.label}" for site in problem.sites]
    customers = [f"customer {customer.label}" for customer in problem.customers]
    tables = [(problem.access, customers, sites)] if customers else []
    if problem.vehicles and problem.travel and customers:
        tables.append((problem.travel, points := sites + customers, points))
    found = []
    for table, origins, destinations in tables:
        matrix = table.measured_in(measure)
        value, row, column = _largest_finite(matrix, square=origins is destinations)
        found.append(trip := _Figure(value, f"The {measure} from {origins[row]} to {destinations[column]}"))
        _check_span(trip, matrix)
    return found


def _largest_finite(matrix: Matrix, square: bool) -> tuple[float, int, int]:
    """With its row and column. No route goes from a place to itself, so a square's diagonal is left out."""

    def in_row(row: int) -> tuple[float, int, int]:
        cells = np.where(matrix[row] < np.inf, matrix[row], 0)
        if square:
            cells[row] = 0
        return float(cells.max()), row, int(cells.argmax())

    most = matrix.max(axis=1)
    plain = (most < np.inf) & (most > matrix.diagonal() if square else True)
    return max(map(in_row, [int(np.where(plain, most, 0).argmax()), *np.flatnonzero(~plain).tolist()]))


def _check_span(longest: _Figure, matrix: Matrix) -> None:
    sample = matrix[:: -(-len(matrix) // _SAMPLE), :: -(-matrix.shape[1] // _SAMPLE)]
    real = sample[(sample > 0) & (sample < np.inf)]
    if len(real) and longest.value > WIDEST_SPAN * (short := float(np.quantile(real, 0.25, method="lower"))):
        raise ProblemError(
            f"{longest.subject} is {longest.value:g}, which is too large to add to trips of {short:g}. "
            "If it stands for no way, leave its cell empty."
        )
